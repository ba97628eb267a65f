import type { ClientSuite } from 'tcp-conformance';
import { checks } from './client-checks.js';
import { server } from './client-server.js';

export const client: ClientSuite = { server, checks, pushes: [{ hash: 0, status: 200, data: 'news' }] };
