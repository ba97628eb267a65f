import type { OperationSpec } from '../../../generated/kit/manifest.js';
import { didYouMean, messageOf, readJson, UsageError } from '../../base/index.js';
import type { ConfiguredProtocol } from '../../spec/configured-protocol.js';
import type { ProtocolSpec } from '../../spec/types.js';
import { simplestValue } from '../../values/index.js';
import { capabilitiesOf } from '../../wire/codecs/capabilities.js';
import { encodeText, openSession, type Wire, WireError } from '../../wire/index.js';

/** The first example of an operation's request, or else a small value that fits its schema. */
export async function exampleOf({ schemas }: ProtocolSpec, { request: name }: OperationSpec): Promise<unknown> {
  const schema = schemas.documents[name];
  const examples = typeof schema === 'object' ? schema.examples : undefined;
  if (Array.isArray(examples) && examples.length > 0) return examples[0];
  return simplestValue({ schemas, name });
}

/** Text as it travels, with or without what ends a message. */
function fromWireText(wire: Wire, text: string): unknown {
  const { codec, framing } = wire.client;
  const bytes = encodeText(text, codec.charset);
  if (framing.headerLength(bytes.length) === 0) {
    const session = openSession({ ...wire, client: { codec, framing } }, bytes.length);
    session.feed('client', bytes);
    const framed = session.next('client');
    if (framed?.kind === 'message' && session.unfinished('client').length === 0) return framed.value;
  }
  return codec.decode(bytes);
}

/** The request that a user means: an operation's name, JSON, or the wire's own text. Throws `UsageError`. */
export async function parseRequest(configured: ConfiguredProtocol, text: string): Promise<unknown> {
  const { protocol, wire } = configured;
  const { codec } = wire.client;
  const { operations } = protocol.manifest;
  const { plainText } = capabilitiesOf(codec);
  const name = text.trim();
  const named = Object.hasOwn(operations, name) ? operations[name] : undefined;
  // Where requests are plain text, a word that is a request stands for itself.
  if (named && !(plainText && configured.specOf(text))) return exampleOf(protocol, named);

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
