// How a server says no.

import { escapeRegExp, identity, isObject, pointerParts, valueAt } from '../../base/index.js';
import { hasWord } from '../../project/draft/names.js';
import type { Schema } from './infer-schema.js';
import { type Conversation, depthOf, isNumeral, type Leaf, leavesOf, type Message, sentBy } from './traffic.js';

const ERROR_NAMES = /^(err|errors?|error_?(code|message|msg)|fault|failure|exception|fehler|erreur|errore|erro)$/i;
const FLAG_NAMES = /^(ok|success|successful|succeeded|erfolg|exito|succes)$/i;
const STATUS_NAMES = /^(status|status_?code|code|type|kind|result|name|response|reply|outcome|op|event)$/i;
const BAD_WORDS = 'err error fail failed failure denied invalid refused rejected unauthorized forbidden nack';
const BAD_LINE =
  /^(-[A-Z]+\b|<\w+ status="(error|fail)|[45]\d\d(?= \D)|(\w*err(or)?|fail(ed|ure)?|bad|denied|invalid|unknown|not[_ ]?found|no such|nack|sorry)\b)/i;

/** What marks a message as a refusal. */
interface Mark {
  readonly pointer: string;
  readonly schema: Schema;
  test(value: unknown): boolean;
}

const isSet = (value: unknown): boolean =>
  ![undefined, null, false, ''].includes(value as never) && identity(value) !== '[]';

function isBadStatus({ name, value }: Leaf): boolean {
  if (FLAG_NAMES.test(name)) return String(value) === 'false';
  if (!STATUS_NAMES.test(name))
    return /^(error|failed)$/i.test(String(value)) && !/level|severity|text|mess|data/i.test(name);
  if (isNumeral(value))
    return /status|code/i.test(name) && (Number(value) < 0 || (Number(value) >= 400 && Number(value) < 600));
  return (
    typeof value === 'string' && /^[\w.-]+$/.test(value) && (hasWord(value, BAD_WORDS) || /not.?found/i.test(value))
  );
}

/** An XML message has one more level, for its root. */
const topOf = (value: unknown): string[] => {
  const [only, other] = isObject(value) ? Object.keys(value) : [];
  return only !== undefined && other === undefined && isObject(valueAt(value, [only])) ? ['', `/${only}`] : [''];
};

function marksIn(replies: readonly Message[]): Mark[] {
  const members = new Set(
    replies.flatMap(({ value }) =>
      topOf(value).flatMap((top) => {
        const holder = valueAt(value, top);
        return Object.keys(isObject(holder) ? holder : {}).flatMap((name) =>
          ERROR_NAMES.test(name) ? `${top}/${name}` : [],
        );
      }),
    ),
  );
  const byMember = [...members].map((pointer): Mark => {
    // Where every reply has the member, 0 is the code of a success.
    const isAlways = replies.every(({ value }) => valueAt(value, pointer) !== undefined);
    const harmless = [null, false, '', [], ...(isAlways ? [0, '0'] : [])];
    const test = (value: unknown): boolean => isSet(value) && !harmless.includes(value as never);
    const seen = replies.map(({ value }) => valueAt(value, pointer));
    return {
      pointer,
      test,
      schema: seen.some((each) => each !== undefined && !test(each)) ? { not: { enum: harmless } } : {},
    };
  });
  const bad = replies.flatMap((reply) =>
    leavesOf(reply).filter((leaf) => depthOf(leaf) <= topOf(reply.value).length && !leaf.isInList && isBadStatus(leaf)),
  );
  const byStatus = [...new Set(bad.map(({ pointer }) => pointer))].map((pointer): Mark => {
    const values = [...new Set(bad.filter((leaf) => leaf.pointer === pointer).map(({ value }) => value))];
    const isCode = values.every((value) => typeof value === 'number' && value >= 400);
    const schema = isCode
      ? { type: 'integer', minimum: 400 }
      : values.length === 1
        ? { const: values[0] }
        : { enum: values };
    return { pointer, schema, test: (value) => values.includes(value) };
  });
  return [...byStatus, ...byMember];
}

function requiring(pointer: string, schema: Schema): Schema {
  return pointerParts(pointer).reduceRight(
    (inner, name) => ({ type: 'object', required: [name], properties: { [name]: inner } }),
    schema,
  );
}

export class Refusals {
  readonly #marks: readonly Mark[];
  readonly #replies: readonly Message[];
  /** A line that the client has sent may come back, however it begins. */
  readonly #sent: ReadonlySet<unknown>;

  constructor(conversations: readonly Conversation[]) {
    this.#replies = sentBy('server', conversations);
    this.#marks = marksIn(this.#replies.filter(({ value }) => typeof value !== 'string'));
    this.#sent = new Set(sentBy('client', conversations).map(({ value }) => value));
  }

  has({ value }: Message): boolean {
    if (typeof value === 'string') return BAD_LINE.test(value) && !this.#sent.has(value);
    return this.markOf(value) !== undefined;
  }

  markOf(value: unknown): Mark | undefined {
    return this.#marks.find(({ pointer, test }) => test(valueAt(value, pointer)));
  }

  /** The beginnings of these lines. A code stands for its hundred. */
  static patternOf(lines: readonly string[]): string {
    const heads = lines.map((line) =>
      escapeRegExp(BAD_LINE.exec(line)?.[0] ?? '').replace(/^([45])\d\d$/, '$1\\d\\d '),
    );
    const [first, ...others] = new Set(heads);
    return others.length > 0 ? `^(${[first, ...others].join('|')})` : `^${first}`;
  }

  /** The form that a refusal would likely have, where none was seen. */
  get presumed(): Schema {
    const [first] = this.#replies;
    if (typeof first?.value === 'string')
      return { type: 'string', pattern: '^(-[A-Z]|[45]\\d\\d [A-Za-z]|ERR|Err|err|FAIL|NOT)' };
    const isShared = ({ pointer }: Leaf): boolean =>
      this.#replies.every(({ value }) => valueAt(value, pointer) !== undefined);
    const flag = (first ? leavesOf(first) : []).find(
      (leaf) => (FLAG_NAMES.test(leaf.name) || /^status$/i.test(leaf.name)) && isShared(leaf),
    );
    if (!flag) return requiring('/error', { not: { enum: [null, false, '', 0] } });
    const seen = new Set(this.#replies.map(({ value }) => valueAt(value, flag.pointer)));
    return requiring(flag.pointer, { type: typeof flag.value, not: { enum: [...seen] } });
  }
}
