// What a replay may demand of each reply.
import { below, identity, isObject, memberOf, memo, valueAt, withValueAt } from '../../base/index.js';
import { hasWord } from '../../project/draft/names.js';
import type { Pattern } from '../../spec/pattern/index.js';
import { isMatcherName } from '../../spec/pattern/pattern.js';
import { literal } from '../spelling.js';
import { looseTypeOf } from './infer-schema.js';
import type { Learned, Operation } from './learned.js';
import type { Exchange } from './pairing.js';
import type { Replay } from './replay.js';
import { isStateful } from './roles.js';
import { constantIn } from './schemas.js';
import { countOf, leavesIn, leavesOf } from './traffic.js';

const PASSING_WORDS = `time timestamp ts at date now uptime elapsed took duration ms expires pid host hostname port session
  connection worker version random rand roll dice flip nonce uuid sensor temp temperature reading load weather`;
const LOOKS_LIKE_A_TIME = /\d:\d\d|\d{4}-\d\d|\b1\d{9}/;
const CODE_NAMES = /^(error|code|status|error_?code)$/i;

export const ERROR_SCHEMA = 'error.json';
export const replySchemaOf = ({ name }: Operation): string => `${name}-reply.json`;

const repliesAt = (exchanges: readonly Exchange[], pointer: string): unknown[] =>
  exchanges.map(({ reply }) => valueAt(reply?.value, pointer));
const differAt = (exchanges: readonly Exchange[], pointer: string): boolean =>
  countOf(repliesAt(exchanges, pointer), identity) > 1;

export class Expectations {
  /** Operations with a value that would be demanded if its request had been seen twice. */
  readonly seenOnce = new Set<string>();

  /** Those with one that is. */
  readonly kept = new Set<string>();

  constructor(private readonly learned: Learned) {}

  /** The reply as it was, but for what may be otherwise next time. Without `mayKeep`, no result is demanded. */
  ofSuccess(exchange: Exchange, operation: Operation, replay: Replay, mayKeep: boolean): Pattern {
    const { learned } = this;
    const isXml = learned.wire.server.codec === 'xml';
    const isSteady = !isStateful(operation.role);
    const alike = isSteady ? learned.servedLike(exchange) : operation.served;
    const isKnown = (pointer: string, value: unknown): boolean =>
      pointer === learned.ids?.reply ||
      (operation.echoes.some(({ at }) => at === pointer) && !learned.flows.holdsSecret(identity(value))) ||
      constantIn(learned, operation, pointer) !== undefined ||
      (mayKeep && (replay.recalls(value) || this.#isResult(exchange, operation, pointer)));

    const patternAt = (value: unknown, pointer: string): Pattern => {
      const others = repliesAt(alike, pointer);
      if (others.includes(undefined)) return undefined;
      // An element that may be repeated may also come once.
      if (isXml && repliesAt(operation.served, pointer).some(Array.isArray)) return { $any: true };
      // What a server has stored may have other members next time.
      const isOpened = (isSteady || isXml || pointer === '') && isObject(value) && others.every(isObject);
      if (isOpened && !Object.keys(value).some(isMatcherName)) {
        const members = Object.keys(value).map((name) => [
          name,
          patternAt(memberOf(value, name), below(pointer, name)),
        ]);
        return Object.fromEntries(members.filter(([, each]) => each !== undefined));
      }
      if (isKnown(pointer, value)) return literal(value);
      const isSure = countOf(others, looseTypeOf) === 1 && (isSteady || (value !== null && !isXml));
      return isSure && pointer !== '' ? { $type: looseTypeOf(value) } : pointer === '' ? {} : { $any: true };
    };
    const pattern = patternAt(exchange.reply?.value, '');
    return isObject(pattern) && !('$literal' in pattern) ? { $schema: replySchemaOf(operation), ...pattern } : pattern;
  }

  /** A code is demanded, and wording never. */
  ofRefusal(exchange: Exchange): Pattern {
    const { learned } = this;
    const { reply } = exchange;
    const leaves = reply && typeof reply.value !== 'string' ? leavesOf(reply) : [];
    let pattern: Pattern = { $schema: ERROR_SCHEMA };
    for (const { pointer, name, value } of leaves.filter((leaf) => !leaf.isInList && !leaf.pointer.includes('/$'))) {
      const isCode = CODE_NAMES.test(name) && /^-?\w+$/.test(String(value)) && !isStateful(learned.roleOf(exchange));
      const isKept = isCode || value === false || pointer === learned.ids?.reply;
      pattern = withValueAt(pattern, pointer, isKept ? value : { $type: looseTypeOf(value) });
    }
    return pattern;
  }

  /** Whether the request alone decides this value, as far as its repetitions show. */
  #isResult(exchange: Exchange, operation: Operation, pointer: string): boolean {
    const { flows } = this.learned;
    const text = identity(valueAt(exchange.reply?.value, pointer));
    const isPassing =
      hasWord(`${operation.label} ${pointer}`, PASSING_WORDS) ||
      LOOKS_LIKE_A_TIME.test(text) ||
      flows.holdsSecret(text);
    // A fraction beside a time is likely a measurement.
    const isMeasured = /\.\d/.test(text) && LOOKS_LIKE_A_TIME.test(identity(exchange.reply?.value));
    const hasVaried = this.#varying(operation).some((each) => `${each}/`.startsWith(`${pointer}/`));
    // Without arguments, a reply tells of the machine or of the moment.
    if (operation.role !== 'answers' || flows.isBare(exchange) || isPassing || isMeasured || hasVaried) return false;
    const alike = this.learned.servedLike(exchange);
    if (alike.length === 1) this.seenOnce.add(operation.name);
    const isKept = alike.length > 1 && !differAt(alike, pointer);
    if (isKept) this.kept.add(operation.name);
    return isKept;
  }

  /** The places at which one request has got different replies. A whole line is one place. */
  readonly #varying = memo(({ served }: Operation): string[] =>
    [...new Set(served.map((each) => this.learned.servedLike(each)))].flatMap((alike) => {
      const value = alike[0]?.reply?.value;
      const pointers = typeof value === 'string' ? [''] : leavesIn(value).map(({ pointer }) => pointer);
      return alike.length > 1 ? pointers.filter((pointer) => differAt(alike, pointer)) : [];
    }),
  );
}
