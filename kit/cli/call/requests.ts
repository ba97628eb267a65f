import type { OperationSpec } from '../../../generated/kit/manifest.js';
import {
  catching,
  didYouMean,
  isObject,
  messageOf,
  readJson,
  UsageError,
  valueAt,
  withValueAt,
} from '../../base/index.js';
import type { ConfiguredProtocol } from '../../spec/configured-protocol.js';
import { fillMessage } from '../../spec/pattern/index.js';
import type { ProtocolSpec } from '../../spec/types.js';
import { UniqueNames } from '../../spec/unique-names.js';
import { simplestValue } from '../../values/index.js';
import { capabilitiesOf } from '../../wire/codecs/capabilities.js';
import { encodeText, openSession, type Wire, WireError } from '../../wire/index.js';
import { layoutOf } from '../../wire/layout/format.js';

/** The first example of an operation's request, or else a small value that fits its schema. */
export async function exampleOf({ schemas }: ProtocolSpec, { request: name }: OperationSpec): Promise<unknown> {
  const schema = schemas.documents[name];
  const examples = typeof schema === 'object' ? schema.examples : undefined;
  if (Array.isArray(examples) && examples.length > 0) return examples[0];
  return simplestValue({ schemas, name });
}

/** The request with an ending that no other has at each of these places, as far as its schema allows. */
export function withEndings(view: ConfiguredProtocol, request: unknown, pointers: readonly string[]): unknown {
  return pointers.reduce((filled, pointer) => {
    const text = valueAt(filled, pointer);
    const ended = typeof text === 'string' ? withValueAt(filled, pointer, text + new UniqueNames().next()) : filled;
    return view.specOf(ended) ? ended : filled;
  }, request);
}

/** An operation's example, with what its `with` gives where that is known. */
async function usualRequest(
  view: ConfiguredProtocol,
  operation: OperationSpec,
  variables?: Map<string, unknown>,
): Promise<unknown> {
  const example = await exampleOf(view.protocol, operation);
  if (!isObject(example) || !(operation.with || operation.unique)) return example;
  const given = catching(UsageError, () => fillMessage(operation.with ?? {}, view.scope(undefined, variables)));
  return withEndings(view, { ...example, ...(isObject(given) && given) }, operation.unique ?? []);
}

/** The client's message, if these bytes are one and no more. */
function wholeMessage(wire: Wire, bytes: Buffer): { value: unknown } | undefined {
  const session = openSession(wire, bytes.length);
  session.feed('client', bytes);
  const read = session.next('client');
  return read?.kind === 'message' && session.unfinished('client').length === 0 ? read : undefined;
}

/** The message that these lines make on the wire, with either line end. Undefined while it is not whole. */
export function fromLines(wire: Wire, lines: readonly string[]): { value: unknown } | undefined {
  const endedBy = (end: string): Buffer =>
    encodeText(lines.map((line) => line + end).join(''), wire.client.codec.charset);
  return wholeMessage(wire, endedBy('\n')) ?? wholeMessage(wire, endedBy('\r\n'));
}

/** Text as it travels, with or without what ends a message. */
function fromWireText(wire: Wire, text: string): unknown {
  const { codec, framing } = wire.client;
  const bytes = encodeText(text, codec.charset);
  if (framing.headerLength(bytes.length) === 0) {
    const framed = wholeMessage({ ...wire, client: { codec, framing } }, bytes);
    if (framed) return framed.value;
  }
  // A layout with no framing holds its own line end.
  const line = layoutOf(codec)?.isFramed === false ? fromLines(wire, text.split(/\r?\n/)) : undefined;
  return line ? line.value : codec.decode(bytes);
}

/** The request that a user means: an operation's name, JSON, or the wire's own text. Throws `UsageError`. */
export async function parseRequest(
  configured: ConfiguredProtocol,
  text: string,
  variables?: Map<string, unknown>,
): Promise<unknown> {
  const { protocol, wire } = configured;
  const { codec } = wire.client;
  const { operations } = protocol.manifest;
  const { plainText } = capabilitiesOf(codec);
  const name = text.trim();
  const named = Object.hasOwn(operations, name) ? operations[name] : undefined;
  // Where requests are plain text, a word that is a request stands for itself.
  if (named && !(plainText && configured.specOf(text))) return usualRequest(configured, named, variables);

  let reason = '';
  try {
    const value: unknown = readJson(text);
    if (!plainText || typeof value === 'string') return value;
  } catch (error) {
    reason = `not JSON: ${messageOf(error)}`;
  }
  if (codec.charset !== undefined && !configured.isJson) {
    try {
      return fromWireText(wire, text);
    } catch (error) {
      if (!(error instanceof WireError)) throw error;
      if (!name.startsWith('{')) reason = error.message;
    }
  }
  const names = Object.keys(operations);
  const mend = didYouMean(name, names) || ` The operations are: ${names.join(', ')}.`;
  // A parser's complaint about a single word would only distract.
  if (/^[\w-]{1,40}$/.test(name)) throw new UsageError(`"${name}" is no operation of ${protocol.id}.${mend}`);
  throw new UsageError(`The message is no operation of ${protocol.id} and no request (${reason}).${mend}`);
}
