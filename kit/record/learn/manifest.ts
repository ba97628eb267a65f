import { sameValue, valueAt, withValueAt, writeJson } from '../../base/index.js';
import { type Names, requirementId } from '../../project/draft/names.js';
import type { Step } from '../../spec/types.js';
import { expectationOf } from './echoes.js';
import { ERROR_SCHEMA, type Expectations, replySchemaOf } from './expectations.js';
import type { Issue } from './flows.js';
import { type Generations, narrowingOf } from './generation.js';
import type { Learned, Operation } from './learned.js';
import type { Exchange } from './pairing.js';
import { StepMaker, waitMsOf } from './steps.js';
import type { Leaf } from './traffic.js';
import type { Unasked } from './unasked.js';

const FAULTS = ['malformed', 'notAnObject', 'unknownOperation', 'missingMember', 'wrongType', 'invalidValue'];
/** A server that was built for one client's ids may keep them in a short. */
const ID_RANGE = '1..32767';
/** Most operations have only a few requests to draw from. */
const RUNS = 20;

const UNSEEN = {
  'COM-SURVIVE': 'no client that leaves badly or sends nonsense',
  'COM-SIZE': 'no limit of size',
  'COM-SIZE-LARGE': 'no limit of size',
  'COM-LATE-READER': 'no client that lets replies pile up',
  'COM-HALF-CLOSE': 'no client that relies on a half-close',
  'COM-JSON-UNKNOWN': 'no member that the server does not know',
  'COM-JSON-INTEGER': 'no integer that is spelt as a fraction',
  'COM-CONCURRENT': 'no two connections that were served at once',
  'COM-CLOSE': 'no close that followed the close of a client',
};

export const requestSchemaOf = ({ name }: Operation): string => `${name}-request.json`;

export const variableOf = ({ id }: Names, option: string): string =>
  `${id}_${option}`.toUpperCase().replaceAll('-', '_');

export interface ManifestContext {
  readonly names: Names;
  readonly learned: Learned;
  readonly generations: Generations;
  readonly expectations: Expectations;
  readonly unasked: Unasked;
  requirementOf(exchange: Exchange): string;
}

function waiversOf({ conversations, wire, isConcurrent }: Learned): Record<string, string> {
  const isShown: Partial<Record<string, boolean>> = {
    'COM-CONCURRENT': isConcurrent,
    'COM-CLOSE': conversations.some(
      ({ closedAt: { client, server } }) => client !== undefined && server !== undefined && client < server,
    ),
  };
  const isJson = [wire.client, wire.server].some(({ codec }) => codec === 'json');
  const waived = Object.entries(UNSEEN).filter(([id]) => !isShown[id] && (isJson || !id.includes('-JSON-')));
  return Object.fromEntries(waived.map(([id, unseen]) => [id, `The traffic showed ${unseen}.`]));
}

function wireOf({ wire: { client, server } }: Learned): object {
  const shared = (['framing', 'codec'] as const).filter((part) => sameValue(client[part], server[part]));
  const partsOf = (format: object, areShared: boolean): object =>
    Object.fromEntries(Object.entries(format).filter(([part]) => shared.includes(part as never) === areShared));
  return {
    ...partsOf(client, true),
    ...(shared.length < 2 && { client: partsOf(client, false), server: partsOf(server, false) }),
  };
}

function operationOf(operation: Operation, { names, learned, generations }: ManifestContext, maker: StepMaker): object {
  const generation = generations.byOperation.get(operation);
  const [first] = generation?.basis ?? [];
  const given = first ? generations.givenMembers(first) : [];
  return {
    request: requestSchemaOf(operation),
    reply: operation.hasReply ? replySchemaOf(operation) : undefined,
    expect: expectationOf(operation.echoes),
    requirement: requirementId(names, operation.name),
    closes: operation.closes || undefined,
    waitMs: waitMsOf(operation.served),
    refusals: generation?.mayBeRefused && operation.hasReply ? [{ if: 'true', mayServe: true }] : undefined,
    with:
      first && given.length > 0
        ? Object.fromEntries(given.map((name) => [name, valueAt(maker.template(first), [name])]))
        : undefined,
    generate: generation ? narrowingOf(generation, learned, given) : false,
  };
}

/** Clients that were there together under different names may have had to differ, so each of the kit's gets its own. */
function loginSteps(exchange: Exchange, { learned, requirementOf }: ManifestContext, maker: StepMaker): Step[] {
  const { flows, isConcurrent } = learned;
  const operation = learned.operationOf(exchange);
  const [send, expect] = [maker.send(exchange), maker.expect(exchange, [])];
  const given = flows.argumentsOf(exchange);
  const isOwn = ({ pointer, value }: Leaf): boolean =>
    typeof value === 'string' &&
    new Set(operation?.served.map(({ request }) => valueAt(request.value, pointer))).size > 1;
  const isFree =
    isConcurrent &&
    !given.some(({ value }) => flows.holdsSecret(value)) &&
    !writeJson(expect ?? {}).includes('$capture');
  const name = isFree ? given.find(isOwn) : undefined;
  const steps =
    operation && name
      ? [
          { send: withValueAt(send?.send, name.pointer, { $text: '{unique}' }) },
          expect && { expect: { $schema: replySchemaOf(operation) } },
        ]
      : [send, expect];
  return steps.flatMap((step) =>
    step && 'expect' in step ? { ...step, requirement: requirementOf(exchange) } : (step ?? []),
  );
}

/** From `summary` on, but for `error`. */
export function manifestOf(context: ManifestContext): object {
  const { names, learned, generations, expectations, unasked } = context;
  const { handshake, byOperation } = generations;
  const { ids, secrets, endings } = learned;
  const inHandshake = (issue: Issue): Exchange =>
    handshake.find(({ label }) => label === issue.exchange.label) ?? issue.exchange;
  const maker = new StepMaker(
    learned,
    expectations,
    [...handshake, ...[...byOperation.values()].flatMap(({ basis }) => basis.slice(0, 1))],
    inHandshake,
  );
  const login = handshake.flatMap((each) => loginSteps(each, context, maker));
  const options = secrets.flatMap(({ option, standIn }) => {
    const range = typeof standIn === 'number' ? `0..${Number.MAX_SAFE_INTEGER}` : undefined;
    return option
      ? [
          [
            option,
            { description: 'A secret that the client sent.', secret: true, env: variableOf(names, option), range },
          ],
        ]
      : [];
  });
  // A request belongs to the first operation that takes it, and the kit repeats the first that it generates.
  const isNarrow = ({ closes, label }: Operation): boolean => closes && label !== 'line';
  const ordered = new Set([...learned.operations.filter(isNarrow), ...byOperation.keys(), ...learned.operations]);
  return {
    wire: wireOf(learned),
    options: options.length > 0 ? Object.fromEntries(options) : undefined,
    greeting: unasked.greeting && { schema: 'greeting.json', requirement: requirementId(names, 'greeting') },
    handshake: login.length > 0 ? login : undefined,
    ids: ids && { ...ids, range: ID_RANGE },
    oneRequestPerConnection: endings.isOneRequestEach || undefined,
    operations: Object.fromEntries([...ordered].map((each) => [each.name, operationOf(each, context, maker)])),
    pushes: unasked.pushes.size > 0 ? [...unasked.pushes.keys()] : undefined,
    farewell: unasked.farewell && 'farewell.json',
    error: ERROR_SCHEMA,
    faults: Object.fromEntries(FAULTS.map((kind) => [kind, [{ send: false }]])),
    waive: waiversOf(learned),
    budget: { runs: RUNS, connections: learned.isConcurrent ? undefined : 1 },
  };
}
