import { constantFrom } from 'fast-check';
import { isObject, valueAt } from '../../base/pointer.js';
import { sameValue, typeOf } from '../../spec/pattern/index.js';
import { type Cases, mergeCases } from '../../values/cases.js';
import { type Mutation, type MutationKind, simplestValue } from '../../values/index.js';
import { Payload } from '../peer.js';
import type { Material } from '../prepare.js';
import type { Fault, FaultKind } from '../rule.js';

/** A request that is wrong on purpose. */
export type BadInput = { readonly value: unknown } & (Mutation | { readonly kind: FaultKind });

export function faultOf(material: Material, { value: _, ...input }: BadInput, operation?: string): Fault {
  const isConstant =
    input.kind === 'unknownOperation' && 'member' in input && !tellsOperationsApart(material, input.member);
  return { ...input, operation, ...(isConstant && { kind: 'invalidValue' }) };
}

/** A constant that every operation shares, such as a version, names none of them. */
function tellsOperationsApart(material: Material, member: string): boolean {
  const { schemas } = material.protocol;
  const values = material.once(`values at ${member}`, () =>
    Object.values(material.manifest.operations).map(({ request }) =>
      valueAt(simplestValue({ schemas, name: request }), member),
    ),
  );
  return values.length === 1 || values.some((value) => !sameValue(value, values[0]));
}

/** Mutations, each beside the operation that it was made from. */
export type BadCases = Cases<[BadInput, string | undefined]>;

export function mutations(
  material: Material,
  operations: readonly string[],
  kind: MutationKind,
  keep?: (mutation: Mutation) => boolean,
): BadCases {
  return mergeCases(operations.map((name) => from(name, material.invalid(name, kind, keep))));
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
  material: Material,
  kind: FaultKind,
  contents: readonly (string | Buffer)[],
  edgeCount = contents.length,
): BadCases {
  const inputs = contents
    .map((content) => ({ kind, value: new Payload(content) }))
    .filter(({ value }) => material.bytesOf(value));
  return from(undefined, {
    edges: inputs.slice(0, edgeCount),
    arbitrary: inputs.length > edgeCount ? constantFrom(...inputs) : undefined,
  });
}

/** Payloads that the codec cannot read, however lenient its parser. */
export function malformed(material: Material, sample: unknown): BadCases {
  const { codec } = material.wire.client;
  if (codec.charset === undefined) return { edges: [] };
  const text = material.payloadOf(sample).toString();
  if (codec.name === 'xml')
    return payloads(material, 'malformed', [text.replace(/<\/[^>]*>/, ''), text.replace(/>(?=[^<])/, '>&<')]);
  if (codec.name !== 'json') {
    const unreadable = ['kit garbage', text.slice(0, text.length >> 1), `${text}x`].filter(
      (each) => material.decoded(new Payload(each))?.kind === 'bad-payload',
    );
    return payloads(material, 'malformed', unreadable);
  }
  // An object cut off outside any array: bare words pass some parsers, and a bare `[` overflows others.
  const json = isObject(sample) ? JSON.stringify(sample) : '{"key":"value"}';
  const end = json.includes('[') ? json.indexOf('[') : json.length - 1;
  const lengths = new Set([end, json.indexOf(':') + 1, 3, 1, ...Array.from({ length: end }, (_, at) => at + 1)]);
  const cutOff = [...lengths]
    .filter((length) => length > 0 && length <= end)
    .map((length) => json.slice(0, length).replace(/[\ud800-\udbff]$/, ''));
  // Without a length or a delimiter, a message that is cut off has simply not ended yet.
  return payloads(
    material,
    'malformed',
    [...cutOff, '{"key":}'].slice(0, material.bytesOf(new Payload('{')) ? cutOff.length : undefined),
    4,
  );
}

/** What only lenient parsers take for the sample. */
export function lenientJson(material: Material, sample: unknown): BadCases {
  const json = JSON.stringify(sample);
  if (!isObject(sample)) return { edges: [] };
  const withMember = (text: string): string => `${json.slice(0, -1)},"note":${text}}`;
  const [head = '', tail = ''] = withMember('"?"').split(/\?(?="\}$)/);
  const badByte = Buffer.concat([material.payloadOf(new Payload(head)), Buffer.of(0xff), Buffer.from(tail)]);
  return payloads(material, 'malformed', [
    json.replace(/"(\w+)":/g, '$1:').replace(json, withMember('{a:1}')),
    withMember("'single'"),
    `${json.slice(0, -1)},}`,
    `${json} x`,
    `{/* comment */${json.slice(1)}`,
    withMember('NaN'),
    ...(material.wire.client.codec.charset === 'latin1' ? [] : [badByte]),
  ]);
}

export function notObjects(material: Material): BadCases {
  // Where an array is a request, as a batch is, one that does not fit has some other fault.
  const { schemas } = material.protocol;
  const taken = Object.values(material.manifest.operations).map(({ request }) =>
    valueAt(schemas.documents[request], '/type'),
  );
  const values = [5, 'text', null, true, [], [1, 2]].filter(
    (value) => material.operationOf(value) === undefined && !taken.flat().includes(typeOf(value)),
  );
  return payloads(
    material,
    'notAnObject',
    values.map((value) => JSON.stringify(value)),
  );
}
