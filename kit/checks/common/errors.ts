import { isObject } from '../../base/pointer.js';
import { firstEdges, mergeCases } from '../../values/cases.js';
import type { Mutation } from '../../values/index.js';
import { type Check, type CheckOptions, check, forAll, type Setup } from '../check.js';
import type { VerifyOptions } from '../peer.js';
import type { Material } from '../prepare.js';
import { CLOSED, FREE, IGNORED, type Rule, rule } from '../rule.js';
import { type BadCases, faultOf, lenientJson, malformed, mutations, notObjects } from './bad-input.js';

/** Each case takes a follow-up request, and may cost its connection. */
const BAD_INPUT = { share: 0.06, cap: 200, withoutCases: 'The server offers no operation to which it applies.' };

const ERRORS: CheckOptions = { stage: 'errors' };
/** What a server that trusts its input dies of. */
const HOSTILE: CheckOptions = { stage: 'hostile' };

interface BadInputCheck {
  readonly id: string;
  readonly cases: (setup: Setup) => BadCases;
  readonly options: CheckOptions;
  /** By default, those of the rules for its edges. */
  readonly requirements?: readonly string[];
  /** By default the model judges. */
  readonly judging?: (latencyMs: number) => VerifyOptions;
}

function badInputCheck(everything: Setup, { id, cases, options, requirements, judging }: BadInputCheck): Check[] {
  const { material } = everything;
  const { errorForm, staysOpen } = material.manifest;
  const all = cases(everything);
  if (all.edges.length === 0) return [];
  const ruled = all.edges.flatMap(([input, name]) => material.rules(input.value, faultOf(material, input, name)));
  const cited = new Set(
    ruled.map(({ requirement }) => requirement).filter((each) => each !== errorForm && each !== staysOpen),
  );
  const property = forAll(
    (setup) => (String(setup.operations) === String(everything.operations) ? all : cases(setup)),
    (peer, [input, name]) =>
      peer.verify(input.value, { ...judging?.(peer.latencyMs), fault: faultOf(material, input, name) }),
    BAD_INPUT,
  );
  // Where any answer is allowed, a server that is known to go deaf could only show it again, a timeout each.
  const showsOnlyDeafness = !requirements && String([...cited]) === FREE.requirement;
  const assumes = showsOnlyDeafness ? [FREE.requirement] : [];
  return [check(id, requirements ?? [...cited], property, { ...options, assumes })];
}

function unknownOperations({ material, operations }: Setup): BadCases {
  // The other value of a boolean is some other request with members missing.
  return material.once(`unknown operations ${operations[0]}`, () =>
    mutations(material, operations.slice(0, 1), 'unknownOperation', ({ wanted }) => !wanted.includes('boolean')),
  );
}

function missingMembers(material: Material, name: string): BadCases {
  return material.once(`missing members ${name}`, () => mutations(material, [name], 'missingMember'));
}

/** One each of the faults that servers usually expect. */
function mildFaults(setup: Setup): BadCases {
  const { material, operations, sample } = setup;
  const missing = missingMembers(material, operations[0] ?? '');
  const kinds = [unknownOperations(setup), { edges: missing.edges.slice(-1) }, malformed(material, sample)];
  const { edges } = mergeCases(kinds.map((kind) => firstEdges(kind, 1)));
  return { edges: edges.length > 0 ? edges : mutations(material, operations, 'invalidValue').edges.slice(0, 1) };
}

/** What every refusal has in common, whatever the fault. These come first, so that one such defect fails one check. */
function refusalChecks({ manifest, declared }: Material): BadInputCheck[] {
  const { errorForm, staysOpen, oneRequestPerConnection } = manifest;
  const ifRefused = (rules: Rule[]) => (latencyMs: number) => ({ rules, waitMs: 150 + 4 * latencyMs });
  const about = (id: string, requirement: string | undefined, judging: BadInputCheck['judging']): BadInputCheck[] =>
    requirement === undefined ? [] : [{ id, requirements: [requirement], cases: mildFaults, options: ERRORS, judging }];
  return [
    ...about('errors/not-deaf', oneRequestPerConnection ? undefined : 'COM-NOT-DEAF', () => ({ rules: [FREE] })),
    ...about('errors/stays-open', staysOpen, ifRefused([])),
    ...about('errors/form', errorForm, ifRefused(declared.errorForm())),
  ];
}

function wrongTypes(id: string, keep: (mutation: Mutation) => boolean): BadInputCheck {
  return {
    id,
    options: HOSTILE,
    cases: ({ material, operations }) => withoutRepeats(material, mutations(material, operations, 'wrongType', keep)),
  };
}

/** The id, and the member that names the operation, are read before any operation's own code. One will do for them. */
function withoutRepeats(material: Material, { edges, arbitrary }: BadCases): BadCases {
  const naming = material.once('naming members', () =>
    material.invalid(material.repeatable[0] ?? '', 'unknownOperation').edges.map(({ member }) => member),
  );
  const owners = new Map<string, string | undefined>();
  const isFirst = ([input, name]: BadCases['edges'][number]): boolean => {
    const member = 'member' in input ? input.member : '';
    if (!naming.includes(member) && member !== material.manifest.ids?.request) return true;
    if (!owners.has(member)) owners.set(member, name);
    return owners.get(member) === name;
  };
  return { edges: edges.filter(isFirst), arbitrary };
}

function isStructural({ sent, wanted }: Mutation): boolean {
  return [sent, ...wanted].some((type) => type === 'array' || type === 'object');
}

function lenientJsonCheck({ manifest, repeatable, declared }: Material): BadInputCheck {
  const served = declared.forOperation(repeatable[0] ?? '').flatMap(({ allow }) => allow);
  const success = manifest.operations[repeatable[0] ?? '']?.reply;
  const refusal = manifest.error
    ? { $schema: manifest.error }
    : { $not: success ? { $schema: success } : { $oneOf: served } };
  return {
    id: 'errors/lenient-json',
    requirements: ['COM-JSON-STRICT'],
    cases: ({ material, sample }) => (material.isJson ? lenientJson(material, sample) : { edges: [] }),
    options: HOSTILE,
    judging: () => ({ rules: [FREE, rule('COM-JSON-STRICT', refusal, IGNORED, CLOSED)] }),
  };
}

/** Requests that are wrong in one way each. */
export function errorChecks(material: Material): Check[] {
  const [first] = material.repeatable;
  if (first === undefined) return [];
  const everything: Setup = { material, operations: material.repeatable, sample: material.sample(first) };
  const takesObjects = material.isJson && isObject(everything.sample);
  const naming = new Set(
    unknownOperations(everything).edges.flatMap(([input]) => ('member' in input ? input.member : [])),
  );
  const isOperand = ({ member }: Mutation): boolean => !naming.has(member);
  const checks: BadInputCheck[] = [
    ...refusalChecks(material),
    { id: 'errors/malformed', cases: ({ sample }) => malformed(material, sample), options: ERRORS },
    { id: 'errors/unknown-operation', cases: unknownOperations, options: ERRORS },
    ...material.generated.map((name) => ({
      id: `errors/missing-member/${name}`,
      cases: () => missingMembers(material, name),
      options: { ...ERRORS, needs: [name] },
    })),
    lenientJsonCheck(material),
    {
      id: 'errors/invalid-value',
      cases: ({ operations }) => mutations(material, operations, 'invalidValue'),
      options: HOSTILE,
    },
    wrongTypes('errors/wrong-scalar-type', (each) => isOperand(each) && each.sent !== 'null' && !isStructural(each)),
    wrongTypes('errors/wrong-type', (each) => isOperand(each) && each.sent !== 'null' && isStructural(each)),
    wrongTypes('errors/null-member', (each) => isOperand(each) && each.sent === 'null'),
    // Apart, because a check ends at its first failure, and this member is read by other code than the rest.
    ...(naming.size > 0 ? [wrongTypes('errors/operation-type', (each) => !isOperand(each))] : []),
    {
      id: 'errors/not-an-object',
      cases: () => (takesObjects ? notObjects(material) : { edges: [] }),
      options: HOSTILE,
    },
  ];
  return checks.flatMap((each) => badInputCheck(everything, each));
}
