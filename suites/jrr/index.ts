import { defineSuite } from 'tcp-conformance';
import { CALL, checks } from './checks.js';
import { client } from './client.js';
import { model } from './model.js';

export default defineSuite({ client, model, checks, nonAsciiRequest: { ...CALL, method: 'kit.é€' } });
