import { type Server, type ServerOptions, startServer } from 'tcp-conformance/reference';
import { answerWith, type Call, refuse, unimplemented, type Worker } from './answer.js';
import { type TextForms, wireWith } from './wire.js';

export interface JrrServerOptions extends ServerOptions, Pick<TextForms, 'parseRequest' | 'buildResponse'> {
  /** Workers by method. */
  readonly methods?: Readonly<Record<string, Worker>>;
  /** Gets every other call. By default it answers `UnImplementedValue`. */
  readonly worker?: Worker;
}

export function serve(options: JrrServerOptions = {}): Promise<Server> {
  const answer = answerWith(options.methods, options.worker ?? unimplemented);
  return startServer(
    {
      wire: wireWith(options),
      unordered: true,
      handle: (call, connection) => answer(call as Call, connection),
      refuse,
    },
    options,
  );
}
