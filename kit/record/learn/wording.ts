// What was inferred, in sentences: for the draft spec, and for the user.
import { count, identity, quoted } from '../../base/index.js';
import { describeFraming } from '../../project/draft/describe-wire.js';
import { code, type Section } from '../../project/draft/draft.js';
import { requirementId } from '../../project/draft/names.js';
import { ERROR_SCHEMA, replySchemaOf } from './expectations.js';
import { type Format, isStructured } from './find-wire.js';
import type { Learned, Operation } from './learned.js';
import { type ManifestContext, requestSchemaOf } from './manifest.js';
import { isChanging } from './roles.js';

const NO_PROBE =
  'A run needs one request that gets a reply on a new connection, and none was seen. Learn again with such a request, or give an operation a "generate" that makes one.';

const member = (pointer: string): string => code(pointer.slice(1).replaceAll('/', '.'));

function describeFormat({ framing, codec }: Format): string {
  const name = codec === 'json' ? 'JSON' : codec === 'xml' ? 'XML' : codec === 'text' ? 'text' : 'Latin-1 text';
  return `is ${name}, and ${describeFraming(framing)}`;
}

function wireSentences({ wire: { client, server }, tagging, ids, endings }: Learned): string[] {
  const isText = !isStructured(client);
  return [
    ...(identity(client) === identity(server)
      ? [`Each message ${describeFormat(client)}.`]
      : [
          `Each message of the client ${describeFormat(client)}.`,
          `Each message of the server ${describeFormat(server)}.`,
        ]),
    ...(tagging.pointer
      ? [`${isText ? 'The first word' : `The member ${member(tagging.pointer)}`} names the operation.`]
      : []),
    ids
      ? `A reply repeats its request's ${member(ids.request)}${ids.request === ids.reply ? '' : ` as ${member(ids.reply)}`}, and replies may come in any order.`
      : 'Replies come in order.',
    ...(endings.isOneRequestEach ? ['A connection takes one request.'] : []),
  ];
}

function sentenceOf(operation: Operation, mayBeRefused: boolean): string {
  const { hasReply, closes, echoes } = operation;
  const request = `a request that fits ${code(requestSchemaOf(operation))}`;
  if (!hasReply)
    return closes ? `A server MUST close the connection after ${request}.` : `A server MUST NOT answer ${request}.`;
  const repeated = echoes.map(({ from }) => (from === '' ? 'the request' : `its ${member(from)}`));
  const repeating = repeated.length > 0 ? ` and repeats ${[...new Set(repeated)].join(' and ')}` : '';
  const reply = `a reply that fits ${code(replySchemaOf(operation))}${repeating}`;
  return `A server MUST answer ${request} with ${reply}${mayBeRefused ? ', or with an error' : ''}${closes ? ', and then close the connection' : ''}.`;
}

/** `cited` are the requirements that some transcript tests. */
export function sectionsOf(context: ManifestContext, cited: ReadonlySet<string>): Section[] {
  const { names, learned, generations, unasked } = context;
  const inferred = (slug: string, sentence: string, isChecked = false) => {
    const id = requirementId(names, slug);
    return [
      {
        id,
        sentence,
        isInferred: true,
        unchecked: isChecked || cited.has(id) ? undefined : 'the traffic shows too little of it.',
      },
    ];
  };
  const operations = learned.operations.map((operation): Section => {
    const generation = generations.byOperation.get(operation);
    const mayBeRefused = operation.refused.length > 0 || (generation?.mayBeRefused ?? isChanging(operation.role));
    return {
      title: code(operation.name),
      text: generations.handshake.some(({ label }) => label === operation.label)
        ? 'A connection begins with this.'
        : undefined,
      examples: [requestSchemaOf(operation), replySchemaOf(operation)],
      requirements: inferred(operation.name, sentenceOf(operation, mayBeRefused), generation !== undefined),
    };
  });
  const greets = `A server MUST begin each connection with a message that fits ${code('greeting.json')}.`;
  const refuses = `A server MUST refuse the requests that it was seen to refuse, with a reply that fits ${code(ERROR_SCHEMA)}.`;
  return [
    { title: 'Wire', text: wireSentences(learned).join(' ') },
    ...(unasked.greeting
      ? [{ title: 'Greeting', examples: ['greeting.json'], requirements: inferred('greeting', greets, true) }]
      : []),
    ...operations,
    ...(unasked.pushes.size > 0
      ? [{ title: 'Pushes', text: 'A server may send these at any time.', examples: [...unasked.pushes.keys()] }]
      : []),
    ...(unasked.farewell
      ? [{ title: 'Farewell', text: 'A server may send this before it closes.', examples: ['farewell.json'] }]
      : []),
    ...(cited.has(requirementId(names, 'error'))
      ? [{ title: 'Errors', examples: [ERROR_SCHEMA], requirements: inferred('error', refuses) }]
      : []),
  ];
}

export interface Findings {
  /** What the protocol looks like. */
  readonly found: readonly string[];
  /** Where the user knows better. */
  readonly doubts: readonly string[];
  /** Why no run can use the project as it is. */
  readonly obstacles: readonly string[];
}

export function findingsOf({ learned, generations, unasked, expectations }: ManifestContext): Findings {
  const { operations, exchanges, conversations, pairing } = learned;
  const names = (some: readonly Operation[]): string => some.map(({ name }) => name).join(', ');
  const replayed = operations.filter(
    (each) => !generations.byOperation.has(each) && !each.closes && each.role !== 'logs in',
  );
  const [probe] = generations.byOperation.keys();
  const refused = exchanges.filter(({ isRefused }) => isRefused).length;
  const waitsForClose = exchanges.every(
    ({ reply, conversation }) => !reply || reply.at >= (conversation.closedAt.client ?? Number.POSITIVE_INFINITY),
  );
  const found = [
    `${count(exchanges.length, 'request')} came on ${count(conversations.length, 'connection')}, and ${refused || 'none'} of them got an error.`,
    ...wireSentences(learned),
    unasked.greeting && 'The server speaks first, with a greeting.',
    `The operations are: ${names(operations)}.`,
    generations.handshake.length > 0 &&
      `Each connection begins with ${generations.handshake.map((each) => learned.operationOf(each)?.name).join(' and ')}.`,
    unasked.pushes.size > 0 &&
      `The server sends unasked: ${[...unasked.pushes.keys()].map((name) => name.replace(/\.json$/, '')).join(', ')}.`,
  ];
  const doubts = [
    ...learned.wire.notes,
    replayed.length > 0 && `These seem to change or need some state, so they are only replayed: ${names(replayed)}.`,
    probe &&
      isChanging(probe.role) &&
      `The kit has to repeat one request many times, and ${probe.name} seemed to do the least harm.`,
    expectations.kept.size > 0 &&
      `The transcripts demand the results of ${[...expectations.kept].join(', ')}, which came twice alike. Put a matcher where one may change.`,
    expectations.seenOnce.size > 0 &&
      `Some results of ${[...expectations.seenOnce].join(', ')} were seen once, so only their types are checked. Send a request twice to have its result kept.`,
    pairing.strays.length > 0 &&
      `${count(pairing.strays.length, 'message')} of the server could not be explained, such as ${quoted(pairing.strays[0]?.value)}. A run fails if one comes again.`,
    typeof [...unasked.pushes.values()][0]?.[0]?.value === 'string' &&
      'If those pushes are further lines of a reply, describe the protocol with a layout.',
    waitsForClose &&
      probe?.hasReply &&
      'Every reply came after the client had closed its sending half. If the server waits for that, no run will pass.',
  ];
  const isSaid = (each: unknown): each is string => typeof each === 'string';
  return { found: found.filter(isSaid), doubts: doubts.filter(isSaid), obstacles: probe?.hasReply ? [] : [NO_PROBE] };
}
