import { dataFolder, type Server, type ServerOptions, safeLog, startServer } from 'tcp-conformance/reference';
import { answerWith, refuse, type ServiceHandler } from './answer.js';
import { openBoard } from './board-file.js';
import { wire } from './wire.js';

export interface ServicesServerOptions extends ServerOptions {
  /** The folder of the storyboard. `.conformance-data/services` by default. */
  readonly data?: string;
  /** More services, by `type`. */
  readonly handlers?: Readonly<Record<string, ServiceHandler>>;
}

/** Rejects with `UsageError` if the storyboard is damaged, or another server has its folder. */
export async function serve(options: ServicesServerOptions = {}): Promise<Server> {
  const board = await openBoard(dataFolder('services', options.data), safeLog(options.log));
  const handle = answerWith(board, options.handlers);
  return startServer({ wire, handle, refuse, release: () => board.close() }, options);
}
