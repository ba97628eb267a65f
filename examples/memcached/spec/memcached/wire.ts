import type { WireModule } from 'tcp-conformance';
import { replies } from './replies.js';
import { requests } from './requests.js';

const wire: WireModule = () => ({ client: requests, server: replies });

export default wire;
