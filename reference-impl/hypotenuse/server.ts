import { type Server, type ServerOptions, startServer } from 'tcp-conformance/reference';
import { answerWith, type HypotenuseHandler, refuse } from './answer.js';
import { wire } from './wire.js';

export interface HypotenuseServerOptions extends ServerOptions {
  /** More operations, by number. */
  readonly handlers?: Readonly<Record<number, HypotenuseHandler>>;
}

export function serve(options: HypotenuseServerOptions = {}): Promise<Server> {
  return startServer({ wire, handle: answerWith(options.handlers), refuse }, options);
}
