import type { Answer, Answerer, ClientSuite, ProtocolOptions } from 'tcp-conformance';
import type { Register } from '../../generated/reaper/types.js';
import { checks, NOTICE } from './client-checks.js';

/** Above the ids of the pings that a check sends. */
const HEARTBEAT_ID = 100;

const respond = (id: number, data: object, close = false): Answer => ({
  send: [{ type: 'response', data: { id, ...data } }],
  close,
});

/** With the option `identifier` the server has that one connection class, and without it none. */
function register({ id, data }: Register, known: string | undefined): Answer {
  const identifier = data?.identifier;
  if (known === undefined || identifier === known)
    return respond(id, { status: 200, ...(identifier !== undefined && { identifier }) });
  return respond(id, { status: identifier === undefined ? 400 : 404 }, true);
}

function server({ identifier }: ProtocolOptions): Answerer {
  return (request, { operation, fault }) => {
    const { id, type } = Object(request) as { id: number; type?: unknown };
    if (fault) return Number.isSafeInteger(id) && id >= 0 && type !== 'response' ? respond(id, { status: 400 }) : {};
    if (operation === 'register') return register(request as Register, identifier);
    if (operation === 'stop') return respond(id, { status: 200, bye: true }, true);
    return operation === 'promising' ? respond(id, { status: 404 }) : undefined;
  };
}

export const client: ClientSuite = {
  server,
  checks,
  opening: 'register',
  pushes: [NOTICE],
  heartbeat: { send: { type: 'ping', id: HEARTBEAT_ID }, expect: { type: 'response', data: { id: HEARTBEAT_ID } } },
};
