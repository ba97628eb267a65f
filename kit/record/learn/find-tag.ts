// What tells one operation from another.
import { groupBy, identity, isObject, valueAt } from '../../base/index.js';
import type { Ids } from './find-ids.js';
import type { Refusals } from './refusals.js';
import { type Conversation, countOf, depthOf, leavesOf, type Message, sentBy, shapeOf } from './traffic.js';

/** The likeliest first. */
const TAG_NAMES = [
  'method',
  'op',
  'operation',
  'cmd',
  'command',
  'action',
  'verb',
  'opcode',
  'type',
  'request',
  'kind',
  'function',
  'fn',
];
const VERB = /^\/?[A-Za-z][\w.-]*(?=$|[\s|:,;(])/;

export interface Tagging {
  /** The member that names the operation, if one does. For lines it is `/0`, the first word. */
  readonly pointer?: string | undefined;
  /** The name of a request's operation, as the traffic has it. Undefined for one that cannot be read. */
  labelOf(request: Message): string | undefined;
}

interface Sample {
  readonly request: Message;
  /** The next thing that the server said. It is not always the reply, but pairing needs the operations first. */
  readonly reply?: Message | undefined;
}

export const isTagValue = (value: unknown): boolean =>
  Number.isInteger(value) || (typeof value === 'string' && /^[A-Za-z$/][\w./:$-]{0,63}$/.test(value));

/** How far the member's value foretells what the request and its reply look like. Above 0 it is a tag. */
function scoreOf(pointer: string, samples: readonly Sample[]): number {
  const tagged = samples.filter(({ request }) => isTagValue(valueAt(request.value, pointer)));
  if (tagged.length < 0.8 * samples.length) return 0;
  const groups = [...groupBy(tagged, ({ request }) => identity(valueAt(request.value, pointer))).values()];
  const formOf = ({ request, reply }: Sample): string => shapeOf(request.value) + shapeOf(reply?.value);
  const forms = countOf(tagged, formOf);
  const mixed = groups.reduce((sum, group) => sum + countOf(group, formOf) - 1, 0);
  const foretells = groups.length > 1 && groups.length <= forms + 1 && mixed < forms - 1 ? 1 - mixed / forms : 0;
  const name = pointer.slice(pointer.lastIndexOf('/') + 1).toLowerCase();
  const rank = TAG_NAMES.indexOf(
    name === '0' && pointer === '/0' && !Number.isInteger(valueAt(tagged[0]?.request.value, pointer)) ? 'fn' : name,
  );
  const isWord = typeof valueAt(tagged[0]?.request.value, pointer) === 'string';
  return (rank < 0 ? 0 : (groups.length > 1 ? 2 : 0.5) - rank / 100) + foretells * (isWord ? 1 : 0.4);
}

/** `{ "get": {…} }` and an XML element go by their one name, and anything else by all its members. */
function labelByShape(value: unknown, ids: Ids | undefined): string {
  if (!isObject(value)) return Array.isArray(value) ? 'list' : 'value';
  return (
    Object.keys(value)
      .filter((key) => `/${key}` !== ids?.request)
      .sort()
      .join(' ') || 'empty'
  );
}

function byMember(samples: readonly Sample[], ids: Ids | undefined): Tagging {
  const places = samples.flatMap(({ request }) =>
    leavesOf(request).filter((leaf) => depthOf(leaf) <= 3 && (!leaf.isInList || leaf.pointer === '/0')),
  );
  const scored = [...new Set(places.map(({ pointer }) => pointer))]
    .slice(0, 200)
    .map((pointer) => ({ pointer, score: pointer === ids?.request ? 0 : scoreOf(pointer, samples) }));
  const { pointer } = scored.filter(({ score }) => score > 0).sort((left, right) => right.score - left.score)[0] ?? {};
  return {
    pointer,
    labelOf({ value }) {
      const tag = pointer === undefined ? undefined : valueAt(value, pointer);
      return value === undefined ? undefined : isTagValue(tag) ? String(tag) : labelByShape(value, ids);
    },
  };
}

/** A server that says every line back does not care for its first word. */
function byVerb(samples: readonly Sample[], replies: readonly Message[]): Tagging {
  const lines = samples.map(({ request }) => String(request.value)).filter(Boolean);
  const said = replies.map(({ value }) => String(value).toLowerCase()).join('\n');
  const isEchoed = lines.filter((line) => said.includes(line.toLowerCase())).length > 0.6 * lines.length;
  const hasVerbs = lines.filter((line) => VERB.test(line)).length >= 0.8 * lines.length;
  const isShouted = lines.every((line) => /^[A-Z]{2,}\b/.test(line));
  if (!hasVerbs || (isEchoed && !isShouted)) return { labelOf: () => 'line' };
  return { pointer: '/0', labelOf: ({ value }) => VERB.exec(String(value))?.[0] ?? 'line' };
}

export function findTag(conversations: readonly Conversation[], refusals: Refusals, ids: Ids | undefined): Tagging {
  const all = conversations.flatMap(({ messages }) =>
    messages.flatMap((request, at) => {
      const reply = messages[at + 1]?.from === 'server' ? messages[at + 1] : undefined;
      return request.from === 'client' && request.value !== undefined ? { request, reply } : [];
    }),
  );
  const samples = all.filter(({ reply }) => !reply || !refusals.has(reply));
  const isText = all.every(({ request }) => typeof request.value === 'string');
  return isText ? byVerb(samples, sentBy('server', conversations)) : byMember(samples, ids);
}
