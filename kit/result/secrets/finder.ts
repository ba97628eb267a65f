import { readingsOf, type Span, utf8Bytes } from './readings.js';

/**
 * What a peer sent or printed is `data`. `prose` is a sentence of the kit's, which may quote some. Nothing cuts a
 * `command`, so only a whole secret counts there.
 */
export type TextKind = 'data' | 'prose' | 'command';

/** So many bytes in a row are taken for a piece of the secret, wherever they stand. */
const PIECE = 6;
/** Beside a cut, fewer will do. */
const PIECE_AT_CUT = 3;
/** A shorter secret turns up by chance in any noise. */
const LEAST_IN_NOISE = 4;
/** Such as base64 in JSON, shown as hex. */
const MOST_LAYERS = 3;

const CUT = new RegExp(` ?${utf8Bytes('…')} ?|"?\\.\\.\\.`, 'g');
const QUOTED = /"(?:[^"\\]|\\.)*"/g;

const folded = (bytes: string): string => bytes.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
const isInWord = (character = ''): boolean => /[a-z\d]/i.test(character);

/** Whether a short secret stands by itself: between other signs than letters and digits, or after its own length. */
function standsAlone(text: string, { start, end }: Span): boolean {
  if (text.charCodeAt(start - 1) === end - start) return true;
  return !isInWord(text[start - 1]) && !isInWord(text[end]);
}

/** Where a secret stands in a text as it is. */
export function exactSpans(text: string, secret: string): Span[] {
  const spans: Span[] = [];
  for (let start = text.indexOf(secret); start >= 0; start = text.indexOf(secret, start + 1)) {
    const span = { start, end: start + secret.length };
    if (start >= (spans.at(-1)?.end ?? 0) && (secret.length >= PIECE || standsAlone(text, span))) spans.push(span);
  }
  return spans;
}

/** Finds one secret in bytes, whole or in part, however it is spelt. */
export class Finder {
  readonly #pieces = new Set<string>();
  readonly #folded: string;

  constructor(
    /** Its bytes, as latin1. */
    readonly secret: string,
    /** Whether the kit's own sentences may hold this text by chance. */
    readonly isCommon: (text: string) => boolean,
  ) {
    this.#folded = folded(secret);
    for (let at = 0; at + PIECE <= secret.length; at++) this.#pieces.add(this.#folded.slice(at, at + PIECE));
  }

  /** The spans may overlap. */
  find(bytes: string, kind: TextKind, layers = MOST_LAYERS): Span[] {
    const spans =
      kind === 'data' ? this.#inData(bytes) : kind === 'prose' ? this.#inProse(bytes) : this.#inCommand(bytes);
    for (const reading of layers > 0 ? readingsOf(bytes) : []) {
      if (reading.isGuess && this.secret.length < LEAST_IN_NOISE) continue;
      const found = this.find(
        reading.bytes,
        kind === 'prose' && reading.spelling !== 'escapes' ? 'data' : kind,
        layers - 1,
      );
      for (const span of found) for (const place of reading.placesOf(span)) spans.push(place);
    }
    return spans;
  }

  #inData(bytes: string): Span[] {
    return [
      ...this.#plain(bytes),
      ...this.#atCuts(bytes, [
        { start: 0, end: 0 },
        { start: bytes.length, end: bytes.length },
      ]),
    ];
  }

  /** A secret that is a common word counts only between quotes, and a short one not as a part of an id. */
  #inProse(bytes: string): Span[] {
    const quotes = [...bytes.matchAll(QUOTED)].map(({ 0: text, index }) => ({
      start: index,
      end: index + text.length,
    }));
    const isQuoted = ({ start, end }: Span): boolean => quotes.some((quote) => quote.start < start && end < quote.end);
    const isInId = ({ start, end }: Span): boolean =>
      /^[a-z]+$/.test(this.#folded) &&
      (/\w[-/]$/.test(bytes.slice(0, start).slice(-2)) || /^[-/]\w/.test(bytes.slice(end, end + 2)));
    const isCommon = this.isCommon(this.#folded);
    return [...this.#plain(bytes), ...this.#atCuts(bytes, [])].filter(
      (span) => isQuoted(span) || !(isCommon || isInId(span)),
    );
  }

  #inCommand(bytes: string): Span[] {
    return this.isCommon(this.#folded) ? [] : exactSpans(bytes, this.secret);
  }

  #plain(bytes: string): Span[] {
    const spans = this.secret.length < PIECE ? exactSpans(bytes, this.secret) : this.#runs(folded(bytes));
    // The name of a member is the protocol's, also where the password is "password".
    const isName = ({ start, end }: Span): boolean => /^"[a-z]+":$/i.test(bytes.slice(Math.max(0, start - 1), end + 2));
    return spans.filter((span) => !isName(span));
  }

  /** Each stretch that is made of pieces of the secret, unless it is just a word that the secret happens to hold. */
  #runs(text: string): Span[] {
    const runs: { start: number; end: number }[] = [];
    for (let at = 0; at + PIECE <= text.length; at++) {
      if (!this.#pieces.has(text.slice(at, at + PIECE))) continue;
      const last = runs.at(-1);
      if (last && at <= last.end) last.end = at + PIECE;
      else runs.push({ start: at, end: at + PIECE });
    }
    return runs.filter(({ start, end }) => {
      const word = /^[ -]?([a-z ]+?)[ -]?$/.exec(text.slice(start, end))?.[1];
      if (word === undefined || end - start >= this.secret.length) return true;
      return 3 * word.length >= 2 * this.secret.length && !this.isCommon(word);
    });
  }

  /** The beginning of the secret before a place where the text was cut, and its end after one. */
  #atCuts(bytes: string, edges: readonly Span[]): Span[] {
    const { secret } = this;
    const cuts = [...bytes.matchAll(CUT)].map(({ 0: text, index }) => ({ start: index, end: index + text.length }));
    const spans: Span[] = [];
    for (const { start, end } of [...cuts, ...edges]) {
      for (let length = Math.min(secret.length - 1, bytes.length); length >= PIECE_AT_CUT; length--) {
        const [head, tail] = [secret.slice(0, length), secret.slice(-length)];
        const counts = (piece: string, beside: string | undefined): boolean =>
          (length >= PIECE || !isInWord(beside)) &&
          !(start === end && /^[a-z]{4,}$/.test(piece) && this.isCommon(piece));
        if (bytes.endsWith(head, start) && counts(head, bytes[start - length - 1]))
          spans.push({ start: start - length, end: start });
        if (bytes.startsWith(tail, end) && counts(tail, bytes[end + length]))
          spans.push({ start: end, end: end + length });
      }
    }
    return spans;
  }
}
