// The ways in which bytes can stand in other bytes. Here a string holds bytes, one a character, as latin1 has them.

/** From `start` up to, but not with, `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** What a part of a text says once one layer of spelling is undone. */
export interface Reading {
  readonly spelling: 'escapes' | 'hex' | 'base64';
  readonly bytes: string;
  /** It is likelier noise than something that was spelt so. */
  readonly isGuess: boolean;
  /** Where in the text some of those bytes are spelt. */
  placesOf(span: Span): Span[];
}

export const utf8Bytes = (text: string): string => Buffer.from(text).toString('latin1');

/** Those of JSON, C, the shell, XML and URLs. */
const ESCAPE =
  /(?:\\u[\da-f]{4}){1,2}|\\x[\da-f]{2}|\\[^u]|'\\''|&#x?[\da-f]{1,6};|&(?:amp|lt|gt|quot|apos);|%[\da-f]{2}/gi;
const NAMED: Readonly<Record<string, string>> = {
  ...{ '\\n': '\n', '\\r': '\r', '\\t': '\t', '\\b': '\b', '\\f': '\f', "'\\''": "'" },
  ...{ '&amp;': '&', '&lt;': '<', '&gt;': '>', '&quot;': '"', '&apos;': "'" },
};

function meaningOf(sequence: string): string {
  if (NAMED[sequence]) return NAMED[sequence];
  if (/^\\u/.test(sequence)) return utf8Bytes(JSON.parse(`"${sequence.toLowerCase()}"`));
  if (/^(\\x|%)../.test(sequence)) return String.fromCharCode(Number.parseInt(sequence.slice(-2), 16));
  const code = sequence.startsWith('&#') ? Number(sequence.slice(2, -1).replace(/^x/i, '0x')) : Number.NaN;
  return code <= 0x10ffff ? utf8Bytes(String.fromCodePoint(code)) : sequence.slice(1);
}

function* unescaped(text: string): Generator<Reading> {
  const escapes = [...text.matchAll(ESCAPE)].map(({ 0: sequence, index }) => ({
    index,
    length: sequence.length,
    meaning: meaningOf(sequence),
  }));
  if (escapes.length === 0) return;
  /** Where an offset of the reading is in the text. One inside an escape moves out to its `edge`. */
  const inText = (offset: number, edge: 'start' | 'end'): number => {
    let at = offset;
    for (const { index, length, meaning } of escapes) {
      if (at <= index) break;
      if (at < index + meaning.length) return edge === 'start' ? index : index + length;
      at += length - meaning.length;
    }
    return at;
  };
  yield {
    spelling: 'escapes',
    bytes: text.replace(ESCAPE, meaningOf),
    isGuess: false,
    placesOf: ({ start, end }) => [{ start: inText(start, 'start'), end: inText(end, 'end') }],
  };
}

/** Hex digits, also in pairs or groups, and with the labels of fields between them: `size(00 02) text(68 69)`. */
const HEX_RUN = /(?<![a-z\d])(?:0x)?[\da-f]{2,}(?:(?:\)? [^\s()]+\(|\)? |:)(?:[\da-f]{2})+(?![\w(]))*/gi;

function* fromHex(text: string): Generator<Reading> {
  for (const { 0: run, index } of text.matchAll(HEX_RUN)) {
    const unlabelled = run.replace(/^0x|(?<= )[^\s()]+\(/gi, (label) => ' '.repeat(label.length));
    const digits = [...unlabelled.matchAll(/[\da-f]/gi)].map((digit) => index + digit.index);
    // A text that was shortened may begin in the middle of a pair.
    for (let skip = 0; skip <= digits.length % 2 && digits.length >= 6; skip++) {
      const hex = unlabelled.replace(/[^\da-f]/gi, '').slice(skip);
      yield {
        spelling: 'hex',
        bytes: Buffer.from(hex, 'hex').toString('latin1'),
        isGuess: !/[ :]/.test(run) && digits.length < 10,
        placesOf: ({ start, end }) =>
          digits.slice(skip + 2 * start, skip + 2 * end).map((at) => ({ start: at, end: at + 1 })),
      };
    }
  }
}

export const BASE64_WORD = /[\w+/-]{2,}={0,2}/g;

function* fromBase64(text: string): Generator<Reading> {
  for (const { 0: word, index } of text.matchAll(BASE64_WORD)) {
    // What comes before it in the same word may be no base64, or may have been cut off.
    for (let skip = 0; skip < 4 && word.length - skip >= 4; skip++) {
      const bytes = Buffer.from(word.slice(skip), 'base64').toString('latin1');
      const at = index + skip;
      yield {
        spelling: 'base64',
        bytes,
        isGuess: skip > 0 || word.length % 4 !== 0 || /[^\0 -~]/.test(bytes),
        placesOf: ({ start, end }) => [{ start: at + Math.floor((start * 4) / 3), end: at + Math.ceil((end * 4) / 3) }],
      };
    }
  }
}

export function* readingsOf(text: string): Generator<Reading> {
  yield* unescaped(text);
  yield* fromHex(text);
  yield* fromBase64(text);
}
