// The schema of each kind of message, with real ones as its examples.
import { escapeRegExp, groupBy, identity, isObject, pointerParts, valueAt } from '../../base/index.js';
import { hasWord, wordsIn } from '../../project/draft/names.js';
import { isTagValue } from './find-tag.js';
import type { Generation } from './generation.js';
import { constantOf, type Inference, inferSchema, type Schema } from './infer-schema.js';
import type { Learned, Operation } from './learned.js';
import { type LineInference, linePattern } from './line-pattern.js';
import { kindLeaves } from './pairing.js';
import { Refusals } from './refusals.js';
import { isStateful } from './roles.js';
import { leavesOf, type Message, sentBy } from './traffic.js';

const MOST_EXAMPLES = 3;
const LONGEST_EXAMPLE = 2000;
const FIXED_NAMES = /\/(ok|success|status|jsonrpc|type|kind|op|event|method|cmd|command|action|operation|Name)$/;

const valuesOf = (messages: readonly Message[]): unknown[] => messages.map(({ value }) => value);

/** A long message stands only where there is no other. */
function examplesOf(messages: readonly Message[]): unknown[] {
  const distinct = [...groupBy(valuesOf(messages), identity)];
  const short = distinct.filter(([text]) => text.length <= LONGEST_EXAMPLE);
  return (short.length > 0 ? short : distinct.slice(0, 1)).slice(0, MOST_EXAMPLES).map(([, [value]]) => value);
}

export const titleOf = (name: string): string =>
  wordsIn(name.replace(/\.json$/, ''))
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join('');

/** The value that an operation's replies always have at this place, if it says what they are and not what they hold. */
export function constantIn({ wire }: Learned, { served, label, role }: Operation, pointer: string): Schema | undefined {
  // `type` inside a result is data.
  if (!FIXED_NAMES.test(pointer) || pointerParts(pointer).length > (wire.server.codec === 'xml' ? 2 : 1))
    return undefined;
  const values = served.map(({ reply }) => valueAt(reply?.value, pointer));
  const isUsual = /^(true|2\.0|ok|success|ack|result|response|reply)$/i.test(String(values[0]));
  // What was `created` may be `updated` next time.
  const isSafe = !isStateful(role) || hasWord(String(values[0]), wordsIn(label).join(' '));
  const isName = isTagValue(values[0]) && isSafe && (!pointer.endsWith('/status') || typeof values[0] === 'number');
  return isUsual || isName ? constantOf(values) : undefined;
}

export class Schemas {
  /** Every word and value that a client has sent, in small letters. */
  readonly #sent: ReadonlySet<string>;
  readonly #isData = (word: string): boolean => this.#sent.has(word.toLowerCase());

  constructor(private readonly learned: Learned) {
    this.#sent = new Set(
      learned.exchanges.flatMap((each) =>
        learned.flows.argumentsOf(each).map(({ value }) => String(value).toLowerCase()),
      ),
    );
  }

  request({ label, served, closes }: Operation): Schema {
    const { tagging, ids } = this.learned;
    const requests = served.map(({ request }) => request);
    const examples = examplesOf(requests);
    if (typeof examples[0] !== 'string') {
      const known: Inference['known'] = (pointer, values) =>
        pointer === tagging.pointer || pointer === '/jsonrpc'
          ? constantOf(values)
          : pointer === ids?.request
            ? idSchemaOf(values)
            : undefined;
      const schema = inferSchema(valuesOf(requests), { known });
      const verb =
        tagging.pointer === '/0' && Array.isArray(examples[0])
          ? { minItems: 1, items: [{ const: examples[0][0] }] }
          : {};
      // Known by its members alone, it would also take the requests of an operation that has more.
      const isUntagged =
        schema.type === 'object' && !(tagging.pointer && isTagValue(valueAt(examples[0], tagging.pointer)));
      return { ...schema, ...verb, ...(isUntagged && { additionalProperties: false }), examples };
    }
    if (label === 'line')
      return { type: 'string', enum: tagging.pointer && [...new Set(valuesOf(requests))], examples };
    const isWhole = tagging.pointer === undefined && closes;
    return {
      type: 'string',
      ...(isWhole ? { const: label } : { pattern: `^${escapeRegExp(label)}($|[^\\w.-])` }),
      examples,
    };
  }

  reply(operation: Operation, generation: Generation | undefined): Schema {
    const { served, role } = operation;
    const { ids } = this.learned;
    const replies = served.flatMap(({ reply }) => reply ?? []);
    const isLoose = isStateful(role) || Boolean(generation?.free.size);
    const mayBeEmpty =
      role === 'reads' && generation !== undefined && generation.basis[0] !== this.learned.exchanges[0];
    const known: Inference['known'] = (pointer, values) =>
      pointer === ids?.reply ? idSchemaOf(values) : constantIn(this.learned, operation, pointer);
    return this.#ofServer(replies, { known, isLoose, mayBeEmpty }, { isLoose: isStateful(role) });
  }

  error(messages: readonly Message[]): Schema {
    const { refusals, ids } = this.learned;
    const examples = examplesOf(messages);
    if (messages.length === 0)
      return { description: 'No refusal was seen. This is the form that one would likely have.', ...refusals.presumed };
    if (typeof examples[0] === 'string')
      return { type: 'string', pattern: Refusals.patternOf(valuesOf(messages) as string[]), examples };
    const forms = [...groupBy(valuesOf(messages), (value) => refusals.markOf(value))].map(([mark, values]) => {
      const known: Inference['known'] = (pointer) =>
        pointer === mark?.pointer
          ? mark.schema
          : pointer === ids?.reply
            ? { type: ['number', 'string', 'null'] }
            : undefined;
      return withOnly(inferSchema(values, { known, isXml: this.#isXml }), mark?.pointer ?? '');
    });
    return { ...(forms.length === 1 ? forms[0] : { anyOf: forms }), examples };
  }

  /** A greeting, a push or a farewell. No reply may fit it, or it would never be seen. */
  unasked(messages: readonly Message[]): Schema {
    const { ids, exchanges } = this.learned;
    const [first] = messages as [Message];
    const replies = exchanges.flatMap(({ reply }) => reply ?? []);
    const tags = [...kindLeaves(first).map(({ pointer }) => pointer), ids?.reply];
    const known: Inference['known'] = (pointer, values) => (tags.includes(pointer) ? constantOf(values) : undefined);
    const schema = this.#ofServer(messages, { known, isLoose: true }, { isLoose: true, hasHead: true });
    if (typeof first.value === 'string') {
      const isTooWide = replies.some(({ value }) => new RegExp(String(schema.pattern ?? ''), 'u').test(String(value)));
      const isFirst = this.learned.conversations.some((each) => sentBy('server', [each])[0] === first);
      return isTooWide && !isFirst ? { enum: [...new Set(valuesOf(messages))], examples: schema.examples } : schema;
    }
    const resembles = (reply: Message): boolean =>
      leavesOf(first).every(({ pointer, value }) =>
        tags.includes(pointer)
          ? valueAt(reply.value, pointer) === value
          : valueAt(reply.value, pointerParts(pointer).slice(0, 1)) !== undefined,
      );
    const { examples, ...rest } = schema;
    return replies.some(resembles) && rest.properties ? { ...rest, additionalProperties: false, examples } : schema;
  }

  get #isXml(): boolean {
    return this.learned.wire.server.codec === 'xml';
  }

  #ofServer(messages: readonly Message[], how: Inference, ofLines: Omit<LineInference, 'isData'>): Schema {
    const [values, examples] = [valuesOf(messages), examplesOf(messages)];
    if (values.every((value) => typeof value === 'string') && this.learned.wire.server.codec !== 'json') {
      return { type: 'string', pattern: linePattern(values, { ...ofLines, isData: this.#isData }), examples };
    }
    const isKey = (name: string): boolean => Boolean(how.isLoose) && (this.#isData(name) || /^\d+$/.test(name));
    return { ...inferSchema(values, { ...how, isKey, isXml: this.#isXml }), examples };
  }
}

/** The kit chooses ids of its own, so nothing more than their type may be asked. */
function idSchemaOf(values: readonly unknown[]): Schema {
  const types = [...new Set(values.map((value) => (typeof value === 'string' ? 'string' : 'integer')))];
  return { type: types.length === 1 ? types[0] : types };
}

/** Other refusals may have other members, so only the one that marks them is required. */
function withOnly(schema: Schema, pointer: string): Schema {
  const [name] = pointerParts(pointer);
  if (Array.isArray(schema.anyOf)) return { anyOf: schema.anyOf.map((form) => withOnly(form, pointer)) };
  if (name === undefined || !isObject(schema.properties)) return schema;
  const inner = withOnly(schema.properties[name] as Schema, pointer.replace(/^\/[^/]*/, ''));
  return { ...schema, required: [name], properties: { ...schema.properties, [name]: inner } };
}
