import { pointerParts } from '../../../base/index.js';
import { hasWord } from '../../../project/draft/names.js';
import { isCollection } from '../../../spec/schemas/keywords.js';
import { definitionsIn } from '../../../spec/schemas/walk.js';
import { isError, isReply, type Message, outlineOf, REQUEST_WORDS, replyByName, stemOf, tagsOf } from './messages.js';
import { about, type Outline } from './outline.js';
import type { Part } from './source.js';

/** A file that only lists schemas. Their names are all that tells a request from a reply. */
export function fromDefinitions(top: Part): Outline {
  const listed = [...definitionsIn(top.value).values()].map((at) =>
    pointerParts(at).reduce((part, key) => part.member(key), top),
  );
  const parts =
    listed.length === 0 && isCollection(top.value)
      ? Object.keys(top.value as object).map((key) => top.member(key))
      : listed;
  // `Request` by itself is what the others have in common, and a union only lists them.
  const named = parts
    .map((part): Message => ({ label: part.key, part, schema: part.resolved() }))
    .filter(
      (each) => isError(each) || !(each.schema.at('anyOf').value || each.schema.at('oneOf').value) || isReply(each),
    );
  const isTypeOfOthers = ({ label }: Message): boolean =>
    /^(json-?rpc|base|event|notification)?(-notification)?$/.test(stemOf(label));
  const own = named.filter((each) => !isTypeOfOthers(each));
  const messages = own.some(isReply) ? own : named;
  const replies = messages.filter(isReply);
  const candidates = messages.filter((each) => !isReply(each) && !isError(each));
  // Beside `SourceRequest`, `Source` is a mere part. Beside requests with a tag, one without is what they extend.
  const marked = candidates.filter((each) => endsWith(each, REQUEST_WORDS));
  const likely = [
    ...marked,
    ...candidates.filter((each) => !marked.includes(each) && replyByName(each, replies) && !replyByName(each, marked)),
  ];
  const requests = likely.some(hasTag) ? likely.filter(hasTag) : likely;
  const pushes = messages.filter((each) => endsWith(each, 'event notification push'));
  // Beside `ErrorResponse`, `Error` is a mere part.
  const errors = named.filter(isError);
  const fromServer = [
    ...(errors.some(isReply) ? errors.filter(isReply) : errors),
    ...requests.flatMap((each) => replyByName(each, replies) ?? []),
    ...pushes,
  ];
  const unused = replies.filter((each) => !fromServer.includes(each)).map(({ label }) => label);
  const guesses = [
    'Each definition is a whole message on the wire, and its name tells who sends it.',
    ...about(unused, (list) => `No request was found for ${list}.`),
  ];
  const exchanges = requests.map((request) => ({
    label: stemOf(request.label) || request.label,
    request,
    replies: [],
  }));
  return outlineOf(exchanges, fromServer, guesses);
}

const hasTag = (message: Message): boolean => tagsOf(message).some(({ key }) => !/^(jsonrpc|version)$/.test(key));

const endsWith = ({ label }: Message, words: string): boolean =>
  hasWord(/[A-Z]?[a-z]+$|[A-Z]+$/.exec(label)?.[0] ?? '', words);
