import type { ClientCheck } from '../../checks/client/check.js';
import type { Material } from '../../checks/prepare.js';
import type { Listener } from '../../transport/listener.js';
import type { ClientOptions } from './options.js';
import type { Scores } from './scoreboard.js';

/** What both ways of judging a client work with. */
export interface Bench {
  readonly material: Material;
  /** Selected or not. */
  readonly checks: readonly ClientCheck[];
  readonly listener: Listener;
  readonly scores: Scores;
  readonly options: ClientOptions;
}
