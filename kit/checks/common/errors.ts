import { isObject } from '../../base/index.js';
import type { SendOptions } from '../../session/outcome.js';
import { type FaultKind, idsOfOperation } from '../../spec/messages.js';
import { COMMON } from '../../spec/requirements.js';
import { mergeCases } from '../../values/cases.js';
import type { Mutation } from '../../values/index.js';
import type { LayoutFaultKind } from '../../wire/layout/spoil.js';
import { check, forAll } from '../check.js';
import type { Peer, VerifyOptions } from '../peer.js';
import { ANY_REPLY, CLOSED, FREE, IGNORED, type Rule, rule } from '../rule.js';
import type { CaseSetup, Check, CheckOptions, PreparedProtocol } from '../types.js';
import {
  type BadCases,
  faultOf,
  lenientJson,
  malformed,
  mutations,
  notObjects,
  spoiled,
  unknownOperations,
} from './bad-input.js';
import { isImpossibleLength, keepsStep, playOutOfStep } from './spoiled.js';

/** Each case takes a follow-up request, and may cost its connection. */
const BAD_INPUT = { share: 0.06, cap: 200, withoutCases: 'The server offers no operation to which it applies.' };

const ERRORS: CheckOptions = { stage: 'errors' };
/** What a server that trusts its input dies of. */
const HOSTILE: CheckOptions = { stage: 'hostile' };

interface BadInputCheck {
  readonly id: string;
  readonly cases: (setup: CaseSetup) => BadCases;
  readonly options: CheckOptions;
  /** By default, those of the rules for its edges. */
  readonly requirements?: readonly string[];
  /** By default the model judges. */
  readonly judging?: (latencyMs: number) => VerifyOptions;
  /** In place of that. */
  readonly play?: (peer: Peer, request: unknown, sending: SendOptions, prepared: PreparedProtocol) => Promise<void>;
}

/** With a `state`, each case begins there. `everything` is then the protocol as it is in that state. */
function badInputCheck(everything: CaseSetup, given: BadInputCheck, state?: string): Check[] {
  const { id, cases, options, requirements, judging, play } = given;
  const { prepared } = everything;
  const { errorForm, staysOpen, everyReply = [] } = prepared.manifest;
  const all = cases(everything);
  if (all.edges.length === 0) return [];
  const ruled = all.edges.flatMap(([input, name]) => {
    const ids = prepared.rules(input.value, faultOf(prepared, input, name)).map(({ requirement }) => requirement);
    return keepsStep(prepared, input) ? ids : [...ids.filter((id) => id !== FREE.requirement), COMMON.survive];
  });
  const judgedElsewhere = [errorForm, staysOpen, ...everyReply.map(({ requirement }) => requirement)];
  const cited = new Set(ruled.filter((id) => !judgedElsewhere.includes(id)));
  const property = forAll(
    (setup) => (state !== undefined || String(setup.operations) === String(everything.operations) ? all : cases(setup)),
    async (peer, [input, name]) => {
      if (state !== undefined) await peer.reach(state);
      const sending = { fault: faultOf(prepared, input, name), ...('write' in input && { write: input.write }) };
      if (play) return play(peer, input.value, sending, prepared);
      if (!keepsStep(prepared, input))
        return playOutOfStep(peer, input, sending, prepared.rules(input.value, sending.fault));
      return peer.verify(input.value, { ...judging?.(peer.latencyMs), ...sending });
    },
    state === undefined ? BAD_INPUT : { share: 0.02, cap: 50 },
  );
  // Where any answer is allowed, a server that is known to go deaf could only show it again, a timeout each.
  const showsOnlyDeafness = !requirements && String([...cited]) === FREE.requirement;
  const assumes = showsOnlyDeafness ? [FREE.requirement] : (options.assumes ?? []);
  return [check(id, requirements ?? [...cited], property, { ...options, assumes })];
}

function unknownOf({ prepared, operations: [first = ''] }: CaseSetup): BadCases {
  return prepared.once(`unknown operations ${first}`, () => unknownOperations(prepared, first));
}

function missingMembers(prepared: PreparedProtocol, name: string): BadCases {
  return prepared.once(`missing members ${name}`, () => mutations(prepared, [name], 'missingMember'));
}

/** One each of the faults that servers usually expect. */
function mildFaults(setup: CaseSetup): BadCases {
  const { prepared, operations, sample } = setup;
  const missing = missingMembers(prepared, operations[0] ?? '');
  const kinds = [unknownOf(setup), { edges: missing.edges.slice(-1) }, malformed(prepared, sample)];
  const first = ({ edges }: BadCases): BadCases => ({
    edges: edges.filter(([input]) => keepsStep(prepared, input)).slice(0, 1),
  });
  const { edges } = mergeCases(kinds.map(first));
  return edges.length > 0 ? { edges } : first(mutations(prepared, operations, 'invalidValue'));
}

/** Both go in one write, so that the outcome does not depend on how soon the server refuses. */
const answersBehind: BadInputCheck['play'] = async (peer, request, sending, prepared) => {
  const outcomes = await peer.askAll([request, peer.sample], (at) => (at === 0 ? sending : {}));
  // Without ids, the answer stands first if the bad request gets none.
  const isServed = outcomes.some((outcome) => outcome.kind === 'reply' && !prepared.isError(outcome.value));
  if (!isServed && outcomes[1]) peer.expect(outcomes[1], ANY_REPLY, CLOSED);
  await peer.leave('fin');
};

/** What every refusal has in common, whatever the fault. These come first, so that one such defect fails one check. */
function refusalChecks({ manifest, declared }: PreparedProtocol): BadInputCheck[] {
  const { errorForm, staysOpen, behindFault, oneRequestPerConnection } = manifest;
  const ifRefused = (rules: Rule[]) => (latencyMs: number) => ({ rules, waitMs: 150 + 4 * latencyMs });
  const about = (id: string, requirement: string | undefined, judging?: BadInputCheck['judging']): BadInputCheck[] =>
    requirement === undefined ? [] : [{ id, requirements: [requirement], cases: mildFaults, options: ERRORS, judging }];
  const joined = { ...ERRORS, assumes: ['COM-JOINED', 'COM-KEEP-OPEN', 'COM-NO-EXTRA'] };
  return [
    ...about('errors/not-deaf', oneRequestPerConnection ? undefined : 'COM-NOT-DEAF', () => ({
      // Without a rule that allows silence, the follow-up request waits for the refusal.
      rules: behindFault ? [] : [FREE],
    })),
    ...about('errors/request-behind', behindFault).map((each) => ({ ...each, options: joined, play: answersBehind })),
    ...about('errors/stays-open', staysOpen, ifRefused([])),
    ...about('errors/form', errorForm, ifRefused(declared.errorForm())),
  ];
}

const hostile = (id: string, cases: BadInputCheck['cases']): BadInputCheck => ({ id, cases, options: HOSTILE });

const LAYOUT_CHECKS: Readonly<Record<LayoutFaultKind, string>> = {
  wrongConstant: 'errors/wrong-constant',
  reservedBit: 'errors/reserved-bit',
  badChecksum: 'errors/bad-checksum',
  illFormedText: 'errors/ill-formed-text',
  wrongLength: 'errors/wrong-length',
  truncated: 'errors/truncated',
};

function layoutCheck(id: string, kind: LayoutFaultKind): BadInputCheck {
  const cases = ({ prepared, operations }: CaseSetup): BadCases =>
    spoiled(prepared, operations, kind, (each) => !isImpossibleLength(each));
  return { id, cases, options: { ...HOSTILE, exclusive: true } };
}

function wrongTypes(id: string, keep: (mutation: Mutation) => boolean): BadInputCheck {
  return hostile(id, ({ prepared, operations }) =>
    withoutRepeats(prepared, mutations(prepared, operations, 'wrongType', keep)),
  );
}

/** The id, and the member that names the operation, are read before any operation's own code. One will do for them. */
function withoutRepeats(prepared: PreparedProtocol, { edges, arbitrary }: BadCases): BadCases {
  const naming = prepared.once('naming members', () =>
    prepared.invalid(prepared.repeatable[0] ?? '', 'unknownOperation').edges.map(({ member }) => member),
  );
  const owners = new Map<string, string | undefined>();
  const isFirst = ([input, name]: BadCases['edges'][number]): boolean => {
    const member = 'member' in input ? input.member : '';
    if (!naming.includes(member) && member !== idsOfOperation(prepared.manifest, name)?.request) return true;
    if (!owners.has(member)) owners.set(member, name);
    return owners.get(member) === name;
  };
  return { edges: edges.filter(isFirst), arbitrary };
}

function isStructural({ sent, wanted }: Mutation): boolean {
  return [sent, ...wanted].some((type) => type === 'array' || type === 'object');
}

function lenientJsonCheck({ manifest, repeatable, declared }: PreparedProtocol): BadInputCheck {
  const served = declared.forOperation(repeatable[0] ?? '').flatMap(({ allow }) => allow);
  const success = manifest.operations[repeatable[0] ?? '']?.reply;
  const refusal = manifest.error
    ? { $schema: manifest.error }
    : { $not: success ? { $schema: success } : { $oneOf: served } };
  return {
    id: 'errors/lenient-json',
    requirements: ['COM-JSON-STRICT'],
    cases: ({ prepared, sample }) => (prepared.isJson ? lenientJson(prepared, sample) : { edges: [] }),
    options: HOSTILE,
    judging: () => ({ rules: [FREE, rule('COM-JSON-STRICT', refusal, IGNORED, CLOSED)] }),
  };
}

/** One operation's bad requests in a state: all of them in the nearest that allows it, and else one of each kind. */
export function stateErrorChecks(
  view: PreparedProtocol,
  name: string,
  nearest: PreparedProtocol,
  options: CheckOptions,
): Check[] {
  const byKind = nearest.once(`bad requests ${name}`, () => [
    ...(['missingMember', 'invalidValue', 'wrongType'] as const).map((kind) => mutations(nearest, [name], kind)),
    ...['malformed', ...Object.keys(LAYOUT_CHECKS)].map((kind) =>
      spoiled(nearest, [name], kind as FaultKind, (each) => !isImpossibleLength(each)),
    ),
  ]);
  const firstOf = ({ edges }: BadCases): BadCases => ({
    edges: edges.filter(([input]) => !view.declared.withholds(faultOf(view, input, name), input.value)).slice(0, 1),
  });
  const isAlike = view.machine?.sharesWire(view.state ?? '', nearest.state ?? '');
  const cases = (): BadCases => mergeCases(view === nearest ? byKind : isAlike ? byKind.map(firstOf) : []);
  const given = { id: `states/${view.state}/${name}/errors`, cases, options: { ...options, ...HOSTILE } };
  return badInputCheck({ prepared: view, operations: [name], sample: view.sample(name) }, given, view.state);
}

/** Requests that are wrong in one way each. */
export function errorChecks(prepared: PreparedProtocol): Check[] {
  const [first] = prepared.repeatable;
  if (first === undefined) return [];
  const everything: CaseSetup = { prepared, operations: prepared.repeatable, sample: prepared.sample(first) };
  const takesObjects = prepared.isJson && isObject(everything.sample);
  const naming = unknownOf(everything).edges.flatMap(([input]) => ('member' in input ? input.member : []));
  const isOperand = ({ member }: Mutation): boolean => !naming.includes(member);
  const checks: BadInputCheck[] = [
    ...refusalChecks(prepared),
    {
      id: 'errors/malformed',
      cases: ({ sample, operations }) =>
        mergeCases([malformed(prepared, sample), spoiled(prepared, operations, 'malformed')]),
      options: ERRORS,
    },
    { id: 'errors/unknown-operation', cases: unknownOf, options: ERRORS },
    ...prepared.generated.map((name) => ({
      id: `errors/missing-member/${name}`,
      cases: () => missingMembers(prepared, name),
      options: { ...ERRORS, needs: [name] },
    })),
    lenientJsonCheck(prepared),
    hostile('errors/invalid-value', ({ operations }) => mutations(prepared, operations, 'invalidValue')),
    wrongTypes('errors/wrong-scalar-type', (each) => isOperand(each) && each.sent !== 'null' && !isStructural(each)),
    wrongTypes('errors/wrong-type', (each) => isOperand(each) && each.sent !== 'null' && isStructural(each)),
    wrongTypes('errors/null-member', (each) => isOperand(each) && each.sent === 'null'),
    // Apart, because this member is read by other code than the rest.
    ...(naming.length > 0 ? [wrongTypes('errors/operation-type', (each) => !isOperand(each))] : []),
    hostile('errors/not-an-object', () => (takesObjects ? notObjects(prepared) : { edges: [] })),
    ...Object.entries(LAYOUT_CHECKS).map(([kind, id]) => layoutCheck(id, kind as LayoutFaultKind)),
  ];
  return checks.flatMap((each) => badInputCheck(everything, each));
}
