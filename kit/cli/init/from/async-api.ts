import { isObject, pointerParts } from '../../../base/index.js';
import { type Exchange, type Message, outlineOf, replyByName, stemOf, tagsOf } from './messages.js';
import { about, type Outline } from './outline.js';
import type { Part } from './source.js';

/** One operation of the document, in the same terms for versions 2 and 3. */
interface Flow {
  readonly isReceived: boolean;
  readonly channel: string;
  readonly messages: readonly Part[];
  readonly replies: readonly Part[];
}

const choicesOf = (message: Part): Part[] => (message.at('oneOf').value ? message.at('oneOf').parts : [message]);

/** In version 2 a client publishes what the application receives. */
function flowsOfVersion2(top: Part): Flow[] {
  return top.at('channels').parts.flatMap((channel) =>
    ['publish', 'subscribe'].flatMap((verb) => {
      const message = channel.at(verb, 'message');
      const replies = choicesOf(message.at('x-response')).filter(({ value }) => value);
      return message.value
        ? { isReceived: verb === 'publish', channel: channel.key, messages: choicesOf(message), replies }
        : [];
    }),
  );
}

function flowsOfVersion3(top: Part): Flow[] {
  const messagesOf = (holder: Part): Part[] =>
    (holder.at('messages').value ? holder.at('messages') : holder.at('channel', 'messages')).parts;
  return top.at('operations').parts.map((operation) => ({
    isReceived: operation.text('action') === 'receive',
    channel: operation.at('channel').name,
    messages: messagesOf(operation),
    replies: messagesOf(operation.at('reply')),
  }));
}

/** One without a name goes by its key, or else by its channel. */
function labelOf(message: Part): string {
  const key = pointerParts(message.pointer.replace(/\/(publish|subscribe)\/message(\/.*)?$/, '')).at(-1);
  return message.text('name') ?? message.text('messageId') ?? key ?? message.key;
}

/** Undefined for one whose payload is not described by a JSON Schema. */
function messageOf(part: Part): Message | undefined {
  const payload = part.at('payload');
  const format = payload.text('schemaFormat') ?? part.text('schemaFormat') ?? 'json-schema';
  const schema = payload.text('schemaFormat') ? payload.at('schema') : payload;
  if (!isObject(schema.value) || !/asyncapi|openapi|json-schema|schema\+(json|yaml)/.test(format)) return undefined;
  const idAt = /^\$message\.payload#(\/.+)/.exec(part.at('correlationId').text('location') ?? '')?.[1];
  return { label: labelOf(part), part, schema, idAt };
}

/** A payload that is a choice of messages, each with a tag, stands for those. */
function branchesOf(message: Message): Message[] {
  const { schema } = message;
  const branches = [...schema.at('oneOf').parts, ...schema.at('anyOf').parts].map((part) => ({
    ...message,
    part,
    schema: part,
  }));
  if (branches.length === 0 || schema.at('properties').value || branches.some((each) => tagsOf(each).length === 0))
    return [message];
  return branches.map((each) => {
    const key = pointerParts(each.part.pointer).at(-1) ?? '';
    const tag = tagsOf(each).at(-1);
    return {
      ...each,
      label: /^\d+$/.test(key) ? String(tag?.member('const').value ?? tag?.at('enum', '0').value) : key,
    };
  });
}

export function fromAsyncApi(top: Part): Outline {
  const flows = /^[12]\./.test(String(top.at('asyncapi').value)) ? flowsOfVersion2(top) : flowsOfVersion3(top);
  const asks = (isReceived: boolean): boolean =>
    flows.some((each) => each.isReceived === isReceived && each.replies.length > 0);
  const isServer = asks(true) || (!asks(false) && flows.some(({ isReceived }) => isReceived));
  const requests = flows.filter(({ isReceived }) => isReceived === isServer);
  const others = flows.filter(({ isReceived }) => isReceived !== isServer);
  const read = (parts: readonly Part[]): Message[] =>
    [...new Map(parts.map((part) => [part.name, part])).values()]
      .flatMap((part) => messageOf(part) ?? [])
      .flatMap(branchesOf);
  const unasked = others.flatMap(({ messages }) => messages);
  const allReplies = flows.flatMap(({ replies }) => replies);
  const fromServer = read([...unasked, ...allReplies]);
  const leftOut = flows
    .flatMap(({ messages, replies }) => [...messages, ...replies])
    .filter((part) => !messageOf(part));
  const guesses = [
    `The document describes the ${isServer ? 'server, so what it receives' : 'client, so what it sends'} are the requests.`,
    'A message on the wire is its payload. Channels, headers and bindings are left out.',
    ...about(
      [...new Set(leftOut.map(labelOf))],
      (list) => `These have no JSON Schema for a payload, and are left out: ${list}.`,
    ),
  ];

  const sent = read(unasked).map(({ part }) => part.name);
  const twofold = read(allReplies).filter(({ part }) => sent.includes(part.name));
  guesses.push(
    ...about(
      twofold.map(({ label }) => label),
      (list) => `These come only as replies, since a push could not be told from one: ${list}.`,
    ),
  );

  const exchanges = new Map<string, Exchange>();
  for (const { channel, messages, replies } of requests) {
    const back = read(others.flatMap((other) => (other.channel === channel ? other.messages : [])));
    const [asked, listed] = [read(messages), read(replies)];
    for (const request of asked) {
      const isOnlyPair =
        replies.length === 0 && asked.length === 1 && back.length === 1 && !replyByName(request, fromServer);
      if (isOnlyPair) guesses.push(`${back[0]?.label} answers ${request.label}, since the two share a channel.`);
      const named = asked.length > 1 ? replyByName(request, listed) : undefined;
      const answers = isOnlyPair ? back : named ? [named] : listed;
      exchanges.set(request.part.name, { label: stemOf(request.label) || request.label, request, replies: answers });
    }
  }
  return outlineOf([...exchanges.values()], fromServer, guesses);
}
