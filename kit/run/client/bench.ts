import type { ClientCheck } from '../../checks/client/check.js';
import type { Material } from '../../checks/material.js';
import type { Listener } from './listener.js';
import type { ClientOptions } from './options.js';
import type { Scores } from './scores.js';

/** What both ways of judging a client work with. */
export interface Bench {
  readonly material: Material;
  /** Selected or not. */
  readonly checks: readonly ClientCheck[];
  readonly listener: Listener;
  readonly scores: Scores;
  readonly options: ClientOptions;
}
