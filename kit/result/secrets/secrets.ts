import { quote } from '../../base/index.js';
import type { OptionSources } from '../../spec/options.js';
import type { ProtocolSpec } from '../../spec/types.js';
import { exactSpans, Finder, type TextKind } from './finder.js';
import { type Span, utf8Bytes } from './readings.js';

export interface Secret {
  /** The option's name. */
  readonly key: string;
  readonly value: string;
  /** The environment variable from which a printed command takes it. */
  readonly variable: string;
}

const STAR = 0x2a;

/** The secret options of one run, and the means to keep their values out of what the kit prints and saves. */
export class Secrets {
  readonly #finders: Finder[];
  readonly #words: ReadonlySet<string>;

  /** `vocabulary` is prose of the kind that reports are written in. */
  constructor(
    readonly all: readonly Secret[] = [],
    vocabulary = '',
  ) {
    this.#words = new Set(all.length > 0 ? vocabulary.toLowerCase().match(/[a-z]+/g) : []);
    const spellings = all.flatMap(({ value }) => [
      utf8Bytes(value),
      ...(/^[^\u0100-\uffff]*$/.test(value) ? [value] : []),
    ]);
    this.#finders = [...new Set(spellings)].map((bytes) => new Finder(bytes, (text) => this.#isCommon(text)));
  }

  /**
   * Those that the manifest calls secret, and those that `optionEnv` names. `options` has every value by now. While the
   * protocol is unknown, any option may be one.
   */
  static of(protocol: ProtocolSpec | undefined, { options = {}, optionEnv = {} }: OptionSources): Secrets {
    const all = Object.entries(options).flatMap(([key, given]) => {
      const [value, spec] = [String(given), protocol?.manifest.options?.[key]];
      const named = Object.hasOwn(optionEnv, key) ? optionEnv[key] : undefined;
      if (named !== undefined && process.env[named] === value && value !== '') return { key, value, variable: named };
      const isSecret = protocol ? named !== undefined || (spec?.secret && value !== spec.default) : value.length > 3;
      const variable = spec?.env ?? `CONFORMANCE_${key.toUpperCase().replace(/\W/g, '_')}`;
      return isSecret && value !== '' ? { key, value, variable } : [];
    });
    const sentences = all.length > 0 ? [...(protocol?.requirements.values() ?? [])].map(({ text }) => text) : [];
    return new Secrets(all, [...sentences, ...Object.keys(options)].join(' '));
  }

  get isEmpty(): boolean {
    return this.all.length === 0;
  }

  /** The text with `***` for each secret, or a star for each of its hex digits. */
  hide(text: string, kind: TextKind): string {
    if (this.isEmpty) return text;
    const bytes = utf8Bytes(text);
    const marked = this.#marks(bytes, kind);
    if (!marked.includes(1)) return text;
    let shown = '';
    for (let at = 0, end = 1; at < bytes.length; at = end++) {
      while (end < bytes.length && marked[end] === marked[at]) end++;
      const part = bytes.slice(at, end);
      shown += marked[at] ? (/^[\da-f]{2}$/i.test(part) ? '**' : '***') : part;
    }
    return Buffer.from(shown, 'latin1').toString();
  }

  /** As many bytes, with a star for each that spells a secret. */
  hideBytes(bytes: Buffer): Buffer {
    if (this.isEmpty) return bytes;
    const marked = this.#marks(bytes.toString('latin1'), 'data');
    return Buffer.from(bytes.map((byte, at) => (marked[at] ? STAR : byte)));
  }

  /** The text in parts: what is no secret, and each secret that stands in it as it is. */
  split(text: string, spell = (value: string) => value): (string | Secret)[] {
    let parts: (string | Secret)[] = [text];
    for (const secret of this.all.toSorted((a, b) => b.value.length - a.value.length)) {
      parts = parts.flatMap((part) =>
        typeof part === 'string' ? around(part, exactSpans(part, spell(secret.value)), secret) : part,
      );
    }
    return parts.filter((part) => part !== '');
  }

  /** One word for the shell, which takes each secret in it from its variable. */
  quote(word: string): string {
    const reference = ({ variable }: Secret): string =>
      process.platform === 'win32' ? `%${variable}%` : `"$${variable}"`;
    const quoted = this.#inCommand(word).map((part) => (typeof part === 'string' ? quote(part) : reference(part)));
    return quoted.join('') || quote(word);
  }

  /** A command to be read, and not to be run. */
  hideInCommand(command: string): string {
    return this.#inCommand(command)
      .map((part) => (typeof part === 'string' ? part : '***'))
      .join('');
  }

  /** No variable can stand for a secret in another spelling, so that one is starred. */
  #inCommand(command: string): (string | Secret)[] {
    const parts = this.split(command);
    const kept: (string | Secret)[] = [];
    for (const [at, part] of parts.entries()) {
      // "server" in `node server.js` is no password.
      const isInName = /[\w./]$/.test(textOf(parts[at - 1])) || /^[\w./-]/.test(textOf(parts[at + 1]));
      const next = typeof part !== 'string' && isInName && this.#isCommon(part.value) ? part.value : part;
      kept.push(typeof next === 'string' && typeof kept.at(-1) === 'string' ? `${kept.pop()}${next}` : next);
    }
    return kept.map((part) => (typeof part === 'string' ? this.hide(part, 'command') : part));
  }

  #marks(bytes: string, kind: TextKind): Uint8Array {
    const marked = new Uint8Array(bytes.length);
    for (const finder of this.#finders)
      for (const { start, end } of finder.find(bytes, kind)) marked.fill(1, start, end);
    return marked;
  }

  #isCommon(text: string): boolean {
    const words = text.toLowerCase().split(' ');
    return text.length < 4 || /^\d{1,5}$/.test(text) || words.every((word) => this.#words.has(word));
  }
}

const textOf = (part: string | Secret | undefined): string => (typeof part === 'string' ? part : '');

function around(text: string, spans: readonly Span[], secret: Secret): (string | Secret)[] {
  const parts = spans.flatMap(({ start }, at) => [text.slice(spans[at - 1]?.end ?? 0, start), secret]);
  return [...parts, text.slice(spans.at(-1)?.end ?? 0)];
}
