import { defineSuite } from 'tcp-conformance';
import { client } from './client.js';
import { answerPush, handshake } from './handshake.js';
import { features, registerChecks } from './register.js';
import { requestChecks } from './requests.js';

export default defineSuite({ client, handshake, answerPush, features, checks: [...registerChecks, ...requestChecks] });
