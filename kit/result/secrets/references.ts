// Text and values in which a reference to its option stands for each secret, as transcripts write them.
import { catching, isObject, itemsOf, mapMembers, UsageError, writeJson } from '../../base/index.js';
import { fillMessage, type Pattern, type Scope } from '../../spec/pattern/index.js';
import { isMatcherName } from '../../spec/pattern/pattern.js';
import { BASE64_WORD } from './readings.js';
import type { Secret, Secrets } from './secrets.js';

const nameOf = ({ key }: Secret): string => (/^[a-z_]\w*$/i.test(key) ? `options.${key}` : `options["${key}"]`);

const templateOf = (parts: readonly (string | Secret)[]): string =>
  parts.map((part) => (typeof part === 'string' ? part : `{options.${part.key}}`)).join('');

const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };
const literalOf = (text: string): string => `"${text.replace(/["\\\n\r\t]/g, (each) => ESCAPES[each] ?? `\\${each}`)}"`;

/** Writes values for one transcript. */
export class References {
  /** False once a secret had a spelling that no reference gives, so that something else had to take its place. */
  isExact = true;

  constructor(
    readonly secrets: Secrets,
    readonly scope: Scope,
  ) {}

  holdsSecret(value: unknown): boolean {
    if (Array.isArray(value) || isObject(value)) return Object.values(value).some((each) => this.holdsSecret(each));
    const text = typeof value === 'string' ? value : typeof value === 'number' ? writeJson(value) : '';
    return this.secrets.hide(text, 'data') !== text;
  }

  /** What gives this text when it is filled in. Undefined if nothing does without showing a secret. */
  forText(text: string): Pattern | undefined {
    const parts = this.secrets.split(text);
    const isClean = parts.every((part) => typeof part !== 'string' || !this.holdsSecret(part));
    const candidates = [...(isClean ? [{ $text: templateOf(parts) }] : []), { $calc: this.#expression(text) }];
    return candidates.find((each) => catching(UsageError, () => fillMessage(each, this.scope)) === text);
  }

  /** A message to send, or a pattern to expect. */
  forValue(value: unknown, use: 'send' | 'expect'): unknown {
    if (!this.holdsSecret(value)) return value;
    if (Array.isArray(value)) return itemsOf(value).map((item) => this.forValue(item, use));
    if (isObject(value)) return this.#forObject(value, use);
    const own = this.secrets.all.find(({ key }) => typeof value === 'number' && this.scope.options?.[key] === value);
    if (typeof value !== 'string') return own ? { $calc: nameOf(own) } : value;
    return (
      this.forText(value) ?? this.#inexact(use === 'send' ? this.secrets.hide(value, 'data') : { $type: 'string' })
    );
  }

  #forObject(value: Record<string, unknown>, use: 'send' | 'expect'): unknown {
    // No reference is filled in inside a literal.
    if ('$literal' in value) {
      const hasMatcherNames = /"\$[^"]*":/.test(writeJson(value.$literal));
      if (!hasMatcherNames) return this.forValue(value.$literal, use);
      const hidden = writeJson(value, undefined, (each) =>
        typeof each === 'string' ? this.secrets.hide(each, 'data') : each,
      );
      return this.#inexact(use === 'send' ? JSON.parse(hidden) : { $any: true });
    }
    if (typeof value.$text === 'string') {
      // Its own placeholders are at the odd places.
      const pieces = value.$text.split(/(\{[^{}]*\})/);
      return {
        ...value,
        $text: pieces.map((piece, at) => (at % 2 ? piece : templateOf(this.secrets.split(piece)))).join(''),
      };
    }
    const members = Object.entries(value);
    const isArgument = (key: string): boolean => ['$regex', '$prefix', '$calc'].includes(key);
    // A reference may hold the word "password" too.
    const spoken = (text: unknown): unknown => String(text).replace(/options\.[\w-]+/g, '');
    if (members.some(([key, member]) => isArgument(key) && this.holdsSecret(spoken(member)))) {
      return this.#inexact(use === 'send' ? '***' : { $type: 'string' });
    }
    const holdsPatterns = (key: string): boolean =>
      ['$not', '$oneOf', '$allOf', '$optional', '$contains', '$every'].includes(key);
    return mapMembers(value, (member, key) =>
      isMatcherName(key) && !holdsPatterns(key) ? member : this.forValue(member, use),
    );
  }

  #inexact(replacement: unknown): unknown {
    this.isExact = false;
    return replacement;
  }

  /** Such as `"AUTH " + base64("kit:" + options.password)`. What it cannot refer to is starred, and so gives another text. */
  #expression(text: string): string {
    const terms = (plain: string): string[] =>
      this.secrets
        .split(plain)
        .map((part) => (typeof part === 'string' ? literalOf(this.secrets.hide(part, 'data')) : nameOf(part)));
    const all: string[] = [];
    let copied = 0;
    for (const { 0: word, index } of text.matchAll(BASE64_WORD)) {
      const decoded = Buffer.from(word, 'base64').toString();
      const isEncoded = Buffer.from(decoded).toString('base64') === word;
      if (!isEncoded || this.secrets.split(decoded).every((part) => typeof part === 'string')) continue;
      all.push(...terms(text.slice(copied, index)), `base64(${terms(decoded).join(' + ')})`);
      copied = index + word.length;
    }
    return [...all, ...terms(text.slice(copied))].join(' + ');
  }
}
