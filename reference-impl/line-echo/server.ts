import { type Server, type ServerOptions, startServer } from 'tcp-conformance/reference';
import { answer, greet, type LineHandler, refuse } from './answer.js';
import { wire } from './wire.js';

export interface LineServerOptions extends ServerOptions {
  /** Replaces the echo. It may hand a line on to `answer`. */
  readonly handler?: LineHandler;
}

export function serve(options: LineServerOptions = {}): Promise<Server> {
  const { handler = answer } = options;
  return startServer({ wire, greet, refuse, handle: (line, connection) => handler(String(line), connection) }, options);
}
