import { constantFrom } from 'fast-check';
import type { OperationSpec } from '../../../generated/kit/manifest.js';
import { isObject, sameValue, typeOf, valueAt, writeJson } from '../../base/index.js';
import type { Fault, FaultKind } from '../../spec/messages.js';
import { type Cases, mergeCases } from '../../values/cases.js';
import { type Mutation, type MutationKind, simplestValue } from '../../values/index.js';
import { capabilitiesOf } from '../../wire/codecs/capabilities.js';
import { Payload } from '../../wire/index.js';
import type { PreparedProtocol } from '../types.js';
import { type Spoiled, spoiledRequests, withUnknownTags } from './spoiled.js';

const MALFORMED_EDGES = 4;

/** A request that is wrong on purpose. */
export type BadInput = { readonly value: unknown } & (Mutation | Spoiled | { readonly kind: FaultKind });

export function faultOf(prepared: PreparedProtocol, given: BadInput, operation?: string): Fault {
  if ('write' in given) return { ...given.fault, operation };
  const { value: _, ...input } = given;
  const isConstant =
    input.kind === 'unknownOperation' &&
    'member' in input &&
    !prepared.manifest.unassigned &&
    !tellsOperationsApart(prepared, input.member);
  return { ...input, operation, ...(isConstant && { kind: 'invalidValue' }) };
}

/** A constant that every operation shares, such as a version, names none of them. */
function tellsOperationsApart(prepared: PreparedProtocol, member: string): boolean {
  const { schemas } = prepared.protocol;
  const valueOfEach = ({ request }: OperationSpec): unknown =>
    valueAt(simplestValue({ schemas, name: request }), member);
  const values = prepared.once(`values at ${member}`, () =>
    Object.values(prepared.manifest.operations).map(valueOfEach),
  );
  return values.length === 1 || values.some((value) => !sameValue(value, values[0]));
}

/** Mutations, each beside the operation that it was made from. */
export type BadCases = Cases<[BadInput, string | undefined]>;

export function mutations(
  prepared: PreparedProtocol,
  names: readonly string[],
  kind: MutationKind,
  keep?: (mutation: Mutation) => boolean,
): BadCases {
  const isKept = ({ value, fault }: Spoiled): boolean => keep?.({ wanted: [], ...fault, kind, value }) ?? true;
  return mergeCases([
    ...names.map((name) => from(name, prepared.invalid(name, kind, keep))),
    spoiled(prepared, names, kind, isKept),
  ]);
}

/** Requests whose bytes the layout spoils in this way. */
export function spoiled(
  prepared: PreparedProtocol,
  names: readonly string[],
  kind: FaultKind,
  keep: (each: Spoiled) => boolean = () => true,
): BadCases {
  const edgesOf = (name: string): Spoiled[] =>
    spoiledRequests(prepared, name).filter(
      (each) => each.kind === kind && (!each.isShared || name === names[0]) && keep(each),
    );
  return mergeCases(names.map((name) => from(name, { edges: edgesOf(name) })));
}

/** Requests of one operation, with a tag that no operation has. */
export function unknownOperations(prepared: PreparedProtocol, name: string): BadCases {
  const edges = withUnknownTags(prepared, name);
  if (edges.length > 0 || prepared.manifest.unassigned) return from(name, { edges });
  // The other value of a boolean is some other request with members missing.
  return mutations(prepared, [name], 'unknownOperation', ({ wanted }) => !wanted.includes('boolean'));
}

function from(operation: string | undefined, { edges, arbitrary }: Cases<BadInput>): BadCases {
  const pair = (input: BadInput): [BadInput, string | undefined] => [input, operation];
  const unpair = (paired: unknown): BadInput => {
    const [input, name] = paired as [BadInput, string | undefined];
    if (name !== operation) throw new Error('It belongs to another operation.');
    return input;
  };
  return { edges: edges.map(pair), arbitrary: arbitrary?.map(pair, unpair) };
}

/** Those of the payloads that the framing can carry, in the order given. Each shrinks to an earlier one. */
export function payloads(
  prepared: PreparedProtocol,
  kind: FaultKind,
  contents: readonly (string | Buffer)[],
  edgeCount = contents.length,
): BadCases {
  const inputs = contents
    .map((content) => ({ kind, value: new Payload(content) }))
    .filter(({ value }) => prepared.bytesOf(value) && !prepared.declared.withholds({ kind }, value));
  const arbitrary = inputs.length > edgeCount ? constantFrom(...inputs) : undefined;
  return from(undefined, { edges: inputs.slice(0, edgeCount), arbitrary });
}

/** Payloads that the codec cannot read, however lenient its parser. */
export function malformed(prepared: PreparedProtocol, value: unknown): BadCases {
  const { codec } = prepared.wire.client;
  const capabilities = capabilitiesOf(codec);
  const text = prepared.payloadOf(value).toString();
  const guesses = codec.charset === undefined ? [] : ['kit garbage', text.slice(0, text.length >> 1), `${text}x`];
  const isUnreadable = (each: string): boolean => prepared.decoded(new Payload(each))?.kind === 'bad-payload';
  // Without a length or a delimiter, a message that is cut off has simply not ended yet.
  const truncated = payloads(prepared, 'malformed', capabilities.truncated?.({ value, text }) ?? [], MALFORMED_EDGES);
  if (truncated.edges.length > 0) return truncated;
  return payloads(prepared, 'malformed', capabilities.malformed?.({ value, text }) ?? guesses.filter(isUnreadable));
}

/** What only lenient parsers take for the sample. */
export function lenientJson(prepared: PreparedProtocol, sample: unknown): BadCases {
  const json = writeJson(sample);
  if (!isObject(sample)) return { edges: [] };
  const withMember = (text: string): string => `${json.slice(0, -1)},"note":${text}}`;
  const [head = '', tail = ''] = withMember('"?"').split(/\?(?="\}$)/);
  const badByte = Buffer.concat([prepared.payloadOf(new Payload(head)), Buffer.of(0xff), Buffer.from(tail)]);
  return payloads(prepared, 'malformed', [
    json.replace(/"(\w+)":/g, '$1:').replace(json, withMember('{a:1}')),
    withMember("'single'"),
    `${json.slice(0, -1)},}`,
    `${json} x`,
    `{/* comment */${json.slice(1)}`,
    withMember('NaN'),
    ...(prepared.wire.client.codec.charset === 'latin1' ? [] : [badByte]),
  ]);
}

export function notObjects(prepared: PreparedProtocol): BadCases {
  // Where an array is a request, as a batch is, one that does not fit has some other fault.
  const { schemas } = prepared.protocol;
  const operations = Object.values(prepared.manifest.operations);
  const taken = operations.flatMap(({ request }) => valueAt(schemas.documents[request], '/type'));
  const texts = [5, 'text', null, true, [], [1, 2]]
    .filter((value) => prepared.operationOf(value) === undefined && !taken.includes(typeOf(value)))
    .map((value) => JSON.stringify(value));
  return payloads(prepared, 'notAnObject', texts);
}
