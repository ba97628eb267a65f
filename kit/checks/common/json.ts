import { below, isObject, valueAt, withBigInts, withPlainNumbers, withValueAt, writeJson } from '../../base/index.js';
import type { SendOptions } from '../../session/outcome.js';
import { REQUIRED_SIZE } from '../../spec/configured-protocol.js';
import { type Cases, firstEdges, mergeCases, tagCases } from '../../values/cases.js';
import { integerMembers, withUnknownMembers } from '../../values/index.js';
import { Payload } from '../../wire/index.js';
import { check, eachRequest } from '../check.js';
import type { CaseSetup, Check, PreparedProtocol } from '../types.js';
import { NUMBER_FORMS, STRING_FORMS, type Style, spell } from './spell.js';

/** Makes the style for one request. */
type Styler = (request: unknown) => Style;

interface Spelling {
  readonly id: string;
  readonly requirement: string;
  readonly stylers: readonly Styler[];
  /** The spelling meets the values, so every edge of the first operation is worth sending. */
  readonly everyEdge?: boolean;
}

const FEW_EDGES = 2;
const UNKNOWN_MEMBER_EDGES = 3;

function numberStylers(prepared: PreparedProtocol, ofIntegers: boolean): Styler[] {
  return NUMBER_FORMS.map((form) => (request) => {
    const integers = new Set(integerMembers(prepared.source(prepared.operationOf(request) ?? ''), request));
    // An id comes back as it was sent, and an integer that is one may be all that a server can repeat.
    const isInteger = (pointer: string): boolean =>
      integers.has(pointer) || pointer === prepared.idsOf(request)?.request;
    return { number: (value, pointer) => (isInteger(pointer) === ofIntegers ? form(value) : JSON.stringify(value)) };
  });
}

function spellings(prepared: PreparedProtocol): Spelling[] {
  const requirement = 'COM-JSON-SPELLING';
  const carried = (gap: string): boolean =>
    prepared.bytesOf(new Payload(spell({ a: 1 }, { gap }).trim())) !== undefined;
  // Where a line is a message, a CR is too much like its end.
  const gaps = carried('\r\n') ? [' ', '\n  ', '\t', '\r\n'] : [' ', '\t'];
  const orders = [(keys: string[]) => keys.reverse(), (keys: string[]) => [...keys.slice(1), ...keys.slice(0, 1)]];
  return [
    { id: 'json/member-order', requirement, stylers: orders.map((order) => () => ({ order })) },
    { id: 'json/whitespace', requirement, stylers: gaps.map((gap) => () => ({ gap })) },
    { id: 'json/escapes', requirement, stylers: STRING_FORMS.map((string) => () => ({ string })), everyEdge: true },
    { id: 'json/number-forms', requirement, stylers: numberStylers(prepared, false), everyEdge: true },
    { id: 'json/integer-forms', requirement: 'COM-JSON-INTEGER', stylers: numberStylers(prepared, true) },
  ];
}

function spellingCheck(prepared: PreparedProtocol, { id, requirement, stylers, everyEdge }: Spelling): Check[] {
  const changes = (request: unknown): boolean =>
    stylers.some((styler) => spell(request, styler(request)) !== writeJson(request));
  const affected = prepared.repeatable.filter((name) => prepared.valid(name).edges.slice(0, 8).some(changes));
  if (affected.length === 0) return [];
  const cases = ({ operations }: CaseSetup): Cases<[unknown, Styler]> => {
    const parts = operations.filter((name) => affected.includes(name)).map((name) => prepared.valid(name));
    const chosen = parts.map((part, at) => (everyEdge && at === 0 ? part : firstEdges(part, FEW_EDGES)));
    return tagCases(mergeCases(chosen), stylers);
  };
  const { framing, codec } = prepared.wire.client;
  // A frame with a length carries any text.
  const isCounted = framing.headerLength(1) > 0 && framing.maxPayload >= REQUIRED_SIZE && codec.charset !== 'latin1';
  const written = (request: unknown, styler: Styler): string => {
    const text = spell(request, styler(request));
    if (isCounted && text.length < REQUIRED_SIZE / 8) return text;
    const fits = (each: string): boolean => (prepared.bytesOf(new Payload(each))?.length ?? Infinity) <= REQUIRED_SIZE;
    return [text, text.trim()].find(fits) ?? writeJson(request);
  };
  const respelt = ([request, styler]: [unknown, Styler]): { request: unknown; options: SendOptions } => {
    return { request, options: { as: requirement, spell: (stamped) => written(stamped, styler) } };
  };
  return [check(id, [requirement], eachRequest(cases, respelt, { share: 0.15 }))];
}

/** The request without every member that it can do without. */
function bare(prepared: PreparedProtocol, request: unknown): unknown {
  const operation = prepared.operationOf(request);
  let smallest = request;
  const visit = (pointer: string): void => {
    const holder = valueAt(smallest, pointer);
    if (typeof holder !== 'object' || holder === null) return;
    for (const key of Object.keys(holder)) {
      const current = valueAt(smallest, pointer);
      const { [key]: _, ...rest } = isObject(current) ? withBigInts(current) : {};
      const without = isObject(current) ? withPlainNumbers(withValueAt(smallest, pointer, rest)) : undefined;
      if (without !== undefined && prepared.operationOf(without) === operation) smallest = without;
      else visit(below(pointer, key));
    }
  };
  visit('');
  return smallest;
}

function unknownMembersCheck(prepared: PreparedProtocol): Check {
  const cases = ({ operations }: CaseSetup): Cases<unknown> => {
    const parts = operations.map((name) => withUnknownMembers(prepared.source(name)));
    return mergeCases(parts.map((part, at) => (at === 0 ? part : firstEdges(part, UNKNOWN_MEMBER_EDGES))));
  };
  const property = eachRequest(
    cases,
    (request) => ({ request, options: { as: 'COM-JSON-UNKNOWN', plain: () => bare(prepared, request) } }),
    { share: 0.3, withoutCases: 'The schemas allow no unknown members.' },
  );
  return check('json/unknown-members', ['COM-JSON-UNKNOWN'], property);
}

/** The same requests, written in the other ways that JSON allows. */
export function jsonChecks(prepared: PreparedProtocol): Check[] {
  if (!prepared.isJson) return [];
  const spelt = spellings(prepared).flatMap((spelling) => spellingCheck(prepared, spelling));
  return [...spelt, unknownMembersCheck(prepared)];
}
