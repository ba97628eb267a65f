import { prepareProtocol } from '../../kit/checks/prepare.js';
import type { Check, PreparedProtocol, Suite } from '../../kit/checks/types.js';
import { toFailure } from '../../kit/engine/server/blame/failure.js';
import { createContext } from '../../kit/engine/server/create-context.js';
import { Scheduler } from '../../kit/engine/server/scheduler.js';
import { findProtocol } from '../../kit/project/find.js';
import { DEMO_MANIFEST, DEMO_SPEC, scratchProject } from '../scratch-project.js';
import { VirtualClock } from './clock.js';
import { type Behaviour, FakeServer } from './server.js';

export const TIMEOUT_MS = 2000;

export const ping = (text: string, id?: number) => ({ type: 'ping', text, ...(id !== undefined && { id }) });

/** A ping gets a pong with its text, and `news` may come at any time. With `ids`, replies come in any order. */
export async function pingProtocol({ ids = false, mostId, waive, suite }: Simulation = {}): Promise<PreparedProtocol> {
  const message = (type: string) => ({
    type: 'object',
    required: ['type', 'text'],
    properties: {
      type: { const: type },
      text: { type: 'string' },
      id: { type: 'integer', minimum: 0, maximum: mostId },
    },
    examples: [{ type, text: 'hello', ...(ids && { id: 1 }) }],
  });
  const folder = scratchProject({
    'spec/demo/protocol.json': {
      ...DEMO_MANIFEST,
      operations: { ping: { ...DEMO_MANIFEST.operations.ping, expect: { text: { $request: '/text' } } } },
      pushes: ['news.json'],
      waive,
      ...(ids && { ids: { request: '/id', reply: '/id' } }),
    },
    'spec/demo/spec.md': `${DEMO_SPEC}- **DEM-OTHER** It MUST do more.\n- **DEM-NICE** It SHOULD be nice.\n`,
    ...Object.fromEntries(['ping', 'pong', 'news'].map((type) => [`schemas/demo/${type}.json`, message(type)])),
  });
  return prepareProtocol(await findProtocol(folder), {}, suite);
}

export interface Simulation extends Behaviour {
  readonly ids?: boolean;
  readonly mostId?: number;
  readonly waive?: Record<string, string>;
  readonly suite?: Suite;
  readonly runs?: number;
  readonly provesEdges?: boolean;
  readonly concurrency?: number;
  readonly strategies?: ConstructorParameters<typeof Scheduler>[2];
}

/** Plays the checks against a server in memory, on a virtual clock. */
export async function simulate(checks: readonly Check[], simulation: Simulation = {}) {
  const clock = new VirtualClock();
  const server = new FakeServer(clock, simulation);
  const settings = {
    seed: 1,
    runs: simulation.runs,
    provesEdges: simulation.provesEdges,
    concurrency: simulation.concurrency,
    timeoutMs: TIMEOUT_MS,
  };
  const run = createContext(await pingProtocol(simulation), checks, settings, server, clock, (error) => {
    throw error;
  });
  const endedEarly = await new Scheduler(run, checks, simulation.strategies).play();
  await run.pool.end();
  const { records } = run.findings;
  return {
    server,
    endedEarly,
    tookMs: clock.now(),
    /** For each check, the requirement that it blames, or else its status. */
    outcomes: Object.fromEntries(
      records.map((each) => [each.check.id, each.defects[0]?.finding.facts.requirement ?? each.status ?? 'not-run']),
    ),
    failures: records.flatMap(({ defects }) => defects.map((defect) => toFailure(run, defect))),
    unjudged: records.flatMap(({ check, unjudged }) => (unjudged ? check.id : [])),
  };
}
