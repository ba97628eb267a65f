import type { RunningServer, ServeOptions } from 'tcp-conformance';
import { type Fault, startServer } from 'tcp-conformance/reference';
import type { EchoReply, ErrorReply } from '../../generated/shop/types.js';
import { isEchoRequest } from '../../generated/shop/validators.js';

function handle(request: unknown): EchoReply | ErrorReply {
  if (isEchoRequest(request)) return { text: request.text };
  const { type } = (request ?? {}) as { type?: unknown };
  if (typeof type === 'string' && type !== 'echo') return { error: 'unknown', message: 'No such type' };
  return { error: 'invalid', message: 'A member is missing or has the wrong type' };
}

function refuse({ kind, message }: Fault): ErrorReply {
  return { error: kind === 'malformed' ? 'malformed' : 'failed', message };
}

export function serve({ wire, host, port, log }: ServeOptions): Promise<RunningServer> {
  return startServer({ wire, handle, refuse }, { host, port, log });
}
