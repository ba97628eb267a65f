import { type Clock, either, getOrAdd, UsageError } from '../../base/index.js';
import { placesOfOperations } from '../../checks/routes.js';
import type { Check, PreparedProtocol } from '../../checks/types.js';
import { RequestIds } from '../../session/request-ids.js';
import { optionsLacking } from '../../spec/narrowing.js';
import { howToGive, whyBarred } from '../../spec/options.js';
import { UniqueNames } from '../../spec/unique-names.js';
import type { Target } from '../../transport/target.js';
import { Concurrency } from './conversation/concurrency.js';
import { Admission } from './state/admission.js';
import { Budget } from './state/budget.js';
import { Capabilities } from './state/capabilities.js';
import type { RunContext, RunSettings } from './state/context.js';
import { Coverage } from './state/coverage.js';
import { Crashes } from './state/crashes.js';
import { Findings } from './state/findings.js';
import { ServerHealth } from './state/health.js';
import { ConnectionPool } from './state/pool.js';
import { Probe } from './state/probe.js';
import { Timing } from './state/timing.js';

/** To skip such an operation would turn a job green whose password is unset. `onlyWith` says that skipping is meant. */
function refuseLackingOptions(prepared: PreparedProtocol): void {
  for (const [name, operation] of Object.entries(prepared.manifest.operations)) {
    if (operation.generate === false || whyBarred(operation.onlyWith, prepared)) continue;
    const [option] = optionsLacking(operation, prepared.scope());
    if (option !== undefined)
      throw new UsageError(`The operation ${name} needs ${howToGive(prepared.manifest, option)}.`);
  }
}

/** The engine gets its transport and its clock from here, and from nowhere else. */
export function createContext(
  prepared: PreparedProtocol,
  checks: readonly Check[],
  settings: RunSettings,
  target: Target,
  clock: Clock,
  abort: RunContext['abort'],
): RunContext {
  const [first] = prepared.repeatable;
  if (first === undefined) {
    const why = 'the kit sends it to see that a server still serves';
    throw new UsageError(
      `The protocol ${prepared.protocol.id} needs an operation that has a "reply" and may be generated: ${why}.`,
    );
  }
  refuseLackingOptions(prepared);
  if (prepared.repeatable.every((name) => prepared.barred.has(name))) {
    const names = either(prepared.repeatable);
    throw new UsageError(`The options leave none of ${names}. The kit needs one, to see that the server still serves.`);
  }
  const findings = new Findings(prepared, checks);
  const capabilities = new Capabilities(prepared, findings);
  const timing = new Timing(settings.timeoutMs, findings);
  const pool = new ConnectionPool(prepared, target, timing, clock, settings.signal);
  const shared = new Map<unknown, unknown>();
  const run: RunContext = {
    prepared,
    settings,
    target,
    clock,
    pool,
    timing,
    findings,
    capabilities,
    ids: new RequestIds(prepared, (operation) =>
      prepared.sample(operation !== undefined && placesOfOperations(prepared).has(operation) ? operation : first),
    ),
    names: new UniqueNames(),
    coverage: new Coverage(prepared.machine),
    admission: new Admission(clock),
    health: new ServerHealth(),
    crashes: new Crashes(prepared),
    probe: new Probe(prepared, first),
    budget: new Budget(prepared.manifest, prepared.suite, settings.runs, { pool, timing, capabilities }),
    connectionsUpTo: (wanted, check) => concurrency.upTo(wanted, check),
    shared: <T>(make: () => T) => getOrAdd(shared, make, make) as T,
    abort,
    sleep: (ms) => clock.sleep(ms, settings.signal),
  };
  const concurrency = new Concurrency(run);
  return run;
}
