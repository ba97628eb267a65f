import { randomInt } from 'node:crypto';
import { type Connection, type Fault, isObject, type Members, Operations } from 'tcp-conformance/reference';
import type { HostnameReply, MemoryReply, RandomReply } from '../../generated/sysinfo/types.js';
import { machineMemory, machineName } from './machine.js';

/** Gets the elements of a `Request`, and returns the whole reply: `{ Response: { Name, … } }`. */
export type SysinfoHandler = (request: Members, connection: Connection) => unknown;

/** Clients read the number into a signed 32-bit integer. */
const RANDOM_BOUND = 2 ** 31;

const builtIn: Record<string, SysinfoHandler> = {
  GetHostname: (): HostnameReply => ({ Response: { Name: 'HostnameResponse', Hostname: machineName() } }),
  GetMemory: (): MemoryReply => ({ Response: { Name: 'MemoryResponse', TotalPhysicalMemory: machineMemory() } }),
  GetRandomNumber: (): RandomReply => ({
    Response: { Name: 'RandomNumberResponse', Number: String(randomInt(RANDOM_BOUND)) },
  }),
};

export const ERROR_NAME = 'ErrorResponse';

function failure(message: string): unknown {
  return { Response: { Name: ERROR_NAME, Message: message } };
}

export function answerWith(handlers?: Readonly<Record<string, SysinfoHandler>>) {
  const operations = new Operations(builtIn, handlers);
  return (message: unknown, connection: Connection): unknown => {
    const request = isObject(message) ? message.Request : undefined;
    if (!isObject(request)) return failure('A request is a Request element with a Name');
    const handler = operations.find(request.Name);
    return handler ? handler(request, connection) : failure('Unknown request name');
  };
}

export function refuse({ kind, message }: Fault): unknown {
  // The parser's own words may quote characters that XML cannot carry.
  return failure(kind === 'malformed' ? 'The request is not well-formed XML' : message);
}
