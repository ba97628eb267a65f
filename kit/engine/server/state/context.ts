import type { Clock } from '../../../base/index.js';
import type { Check, PreparedProtocol } from '../../../checks/types.js';
import type { RequestIds } from '../../../session/request-ids.js';
import type { UniqueNames } from '../../../spec/unique-names.js';
import type { Target } from '../../../transport/target.js';
import type { Admission } from './admission.js';
import type { Budget } from './budget.js';
import type { Capabilities } from './capabilities.js';
import type { Coverage } from './coverage.js';
import type { Crashes } from './crashes.js';
import type { Findings } from './findings.js';
import type { ServerHealth } from './health.js';
import type { ConnectionPool } from './pool.js';
import type { Probe } from './probe.js';
import type { Timing } from './timing.js';

export interface RunSettings {
  readonly seed: number;
  /** Random cases a property, where the user has chosen. */
  readonly runs?: number | undefined;
  readonly timeoutMs: number;
  readonly startTimeoutMs?: number;
  readonly concurrency?: number | undefined;
  /** Each edge case that meets a known silence gets the whole timeout too. */
  readonly provesEdges?: boolean;
  readonly signal?: AbortSignal | undefined;
}

/** What the checks of one run share. Each fact about the server has one owner here, and only that owner changes it. */
export interface RunContext {
  readonly prepared: PreparedProtocol;
  readonly settings: RunSettings;
  readonly target: Target;
  readonly clock: Clock;
  readonly ids: RequestIds;
  readonly names: UniqueNames;
  readonly coverage: Coverage;
  readonly pool: ConnectionPool;
  readonly admission: Admission;
  readonly health: ServerHealth;
  readonly crashes: Crashes;
  readonly probe: Probe;
  readonly timing: Timing;
  readonly budget: Budget;
  readonly findings: Findings;
  readonly capabilities: Capabilities;
  /** How many connections the server serves at once, up to `wanted`. Finding out counts as requests of the check. */
  connectionsUpTo(wanted: number, check: Check): Promise<number>;
  /** One value a run for each maker. */
  shared<T>(make: () => T): T;
  /** Ends the run with this error, from outside any case. It throws if the run is over. */
  abort(error: Error): void;
  /** Rejects when the run is interrupted. */
  sleep(ms: number): Promise<void>;
}
