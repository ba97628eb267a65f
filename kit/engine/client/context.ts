import type { ClientCheck } from '../../checks/client/check.js';
import type { PreparedProtocol } from '../../checks/types.js';
import type { Listener } from '../../transport/listener.js';
import type { ClientOptions } from './options.js';
import type { Scoreboard } from './scoreboard.js';

/** What both ways of judging a client work with. */
export interface ClientContext {
  readonly prepared: PreparedProtocol;
  /** Selected or not. */
  readonly checks: readonly ClientCheck[];
  readonly listener: Listener;
  readonly scores: Scoreboard;
  readonly options: ClientOptions;
}
