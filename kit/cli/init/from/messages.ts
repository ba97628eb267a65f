// Operations from messages that a document names, but does not always tie together.
import { hasWord, Slugs, wordsIn } from '../../../project/draft/names.js';
import { about, type Outline, type OutlinedOperation } from './outline.js';
import type { Part } from './source.js';

export interface Message {
  readonly label: string;
  /** What the manifest names. */
  readonly part: Part;
  readonly schema: Part;
  /** Where it holds the id that ties a reply to its request, if the document says so. */
  readonly idAt?: string | undefined;
}

export interface Exchange {
  readonly label: string;
  readonly request: Message;
  /** Empty where the document does not say. */
  readonly replies: readonly Message[];
}

export const REQUEST_WORDS = 'request req command cmd query call';
const REPLY_WORDS = ['response', 'reply', 'resp', 'res', 'answer', 'result', 'ack', 'conf', 'confirmation'];
const ROLE_WORDS = [...REQUEST_WORDS.split(' '), ...REPLY_WORDS, 'message'];
const IDS = ['id', 'requestId', 'request_id', 'correlationId', 'correlation_id', 'seq', 'tag'];

export const stemOf = (label: string): string =>
  wordsIn(label)
    .filter((word) => !ROLE_WORDS.includes(word))
    .join('-');

export const isReply = ({ label }: Message): boolean => hasWord(label, `${REPLY_WORDS.join(' ')} pong`);
export const isError = ({ label }: Message): boolean => /(^|-)(error|failure|fault)$/.test(stemOf(label));

/** `QuoteResponse` for `QuoteRequest` or `Quote`, and `Pong` for `Ping`. */
export function replyByName(request: Message, candidates: readonly Message[]): Message | undefined {
  const stems = [stemOf(request.label), stemOf(request.label).replace(/\bping\b/, 'pong')];
  const rank = ({ label }: Message): number => REPLY_WORDS.findIndex((word) => hasWord(label, word)) >>> 0;
  const named = candidates.filter(
    (each) => each !== request && stems.includes(stemOf(each.label).replace(/^send-/, '')),
  );
  return named.sort((left, right) => rank(left) - rank(right))[0];
}

/** Those that a schema lists itself, or through `allOf`. */
export function membersOf(schema: Part, depth = 0): Part[] {
  const parts = depth < 8 ? schema.at('allOf').parts : [];
  return [...schema.at('properties').parts, ...parts.flatMap((part) => membersOf(part, depth + 1))];
}

/** The members that hold the one value by which a message is known. */
export const tagsOf = ({ schema }: Message): Part[] =>
  membersOf(schema).filter(
    (member) => member.member('const').value !== undefined || member.at('enum').parts.length === 1,
  );

const hasMember = (schema: Part, name: string): boolean => membersOf(schema).some(({ key }) => key === name);

/** With one operation, a member `id` may as well say what the request is about. */
function idsOf(answered: readonly Exchange[], guesses: string[]): { request: string; reply: string } | undefined {
  const [first] = answered;
  const [request, reply] = [first?.request.idAt, first?.replies[0]?.idAt];
  if (request && reply) return { request, reply };
  const pairs = IDS.flatMap((name) => [`request_${name}`, name].map((other) => [name, other] as const));
  const shared = pairs.find(
    ([own, other]) =>
      answered.length > (own === 'id' ? 1 : 0) &&
      answered.every(
        (each) => hasMember(each.request.schema, own) && each.replies.every(({ schema }) => hasMember(schema, other)),
      ),
  );
  if (!shared)
    return void guesses.push(
      'Replies come in the order of the requests. If they carry an id, give "ids" in the manifest.',
    );
  guesses.push(`A reply names its request by repeating "${shared[0]}" in "${shared[1]}".`);
  return { request: `/${shared[0]}`, reply: `/${shared[1]}` };
}

/** `fromServer` are the messages that a server may send, as replies or unasked. */
export function outlineOf(given: readonly Exchange[], fromServer: readonly Message[], guesses: string[]): Outline {
  const errors = fromServer.filter(isError);
  const exchanges = given.map((each) => {
    const replies = each.replies.filter((reply) => !isError(reply) && reply.part.name !== each.request.part.name);
    const named = replies.length === 0 ? replyByName(each.request, fromServer) : undefined;
    return {
      ...each,
      replies: named ? [named] : replies,
      isGuessed: named !== undefined,
      mayFail: each.replies.some(isError),
    };
  });
  const answers = new Set(
    [...errors, ...exchanges.flatMap(({ request, replies }) => [request, ...replies])].map(({ part }) => part.name),
  );
  const pushes = fromServer.filter(({ part }) => !answers.has(part.name));
  const slugs = new Slugs();
  const schemas: Record<string, object> = {};
  const anyOf = (messages: readonly Message[], name: string): string | undefined => {
    if (messages.length < 2) return messages[0]?.part.name;
    schemas[name] = { anyOf: messages.map(({ schema }) => schema.ref) };
    return name;
  };
  const operations = exchanges.map(({ label, request, replies, mayFail }): [string, OutlinedOperation] => {
    const name = slugs.take(label, 'request');
    // A tag with a default is seldom required, and a server cannot do without it.
    const required = tagsOf(request).flatMap((tag) => (tag.member('default').value === undefined ? [] : tag.key));
    const reply = anyOf(replies, `${name}-reply.json`);
    const refusals = mayFail && reply ? [{ if: 'true', mayServe: true }] : undefined;
    return [
      name,
      { label, request: request.part.name, reply, refusals, generate: required.length > 0 ? { required } : undefined },
    ];
  });
  const labels = (messages: readonly { label: string }[]): string[] => messages.map(({ label }) => label);
  const paired = exchanges.filter(({ isGuessed }) => isGuessed);
  guesses.push(
    ...about(
      paired.map(({ request, replies }) => `${replies[0]?.label} answers ${request.label}`),
      (list) => `By their names, ${list}.`,
    ),
    ...about(
      labels(exchanges.filter(({ replies }) => replies.length === 0)),
      (list) => `No reply was found for ${list}, so a server has to stay silent. Otherwise give each a "reply".`,
    ),
    ...about(labels(pushes), (list) => `A server may send these at any time: ${list}.`),
    ...about(labels(errors), (list) => `A refusal has the form of ${list}.`),
  );
  const ids = idsOf(
    exchanges.filter(({ replies }) => replies.length > 0),
    guesses,
  );
  const names = [...new Set(pushes.map(({ part }) => part.name))];
  return {
    operations: new Map(operations),
    pushes: names,
    error: anyOf(errors, 'any-error.json'),
    manifest: { ids },
    schemas,
    guesses,
  };
}
