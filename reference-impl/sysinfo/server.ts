import { type Server, type ServerOptions, startServer } from 'tcp-conformance/reference';
import { answerWith, refuse, type SysinfoHandler } from './answer.js';
import { wire } from './wire.js';

export interface SysinfoServerOptions extends ServerOptions {
  /** More requests, by `Name`. */
  readonly handlers?: Readonly<Record<string, SysinfoHandler>>;
}

export function serve(options: SysinfoServerOptions = {}): Promise<Server> {
  return startServer({ wire, handle: answerWith(options.handlers), refuse }, options);
}
