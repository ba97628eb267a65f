const filler = (length: number): string =>
  'The quick brown fox 0123456789 '
    .repeat(40)
    .slice(0, length - 1)
    .concat('z');

/** Strings that programs get wrong, simplest first. Most begin with a character that matters, for short members. */
export const textEdges: readonly string[] = [
  '',
  'a',
  ' leading',
  'trailing ',
  '  two  spaces  ',
  'MiXeD Case',
  'null',
  '123',
  '{}',
  '}{"a":[1,',
  `"quoted" 'text'`,
  '\\ \\n \\\\ \\u0041 \\" \\',
  '.*+?^$|()[a-z]{2}',
  '%s %n %d 100% %% {0}',
  // biome-ignore lint/suspicious/noTemplateCurlyInString: it is meant to look like one
  '$1 $& ${x}',
  '<a>&amp;</a> <&> ]]>',
  filler(300),
  filler(1000),
  '\ttab\t',
  '\nline\r\nbreaks\r',
  '\u0000nul\u0000',
  '\u0001\b\f\u001b\u001f\u007f',
  'éñüß\u00a0ÿ',
  '日本語のテキスト',
  '\u2028line\u2029separators',
  '😀 astral 𝄞',
  'e\u0301 combining n\u0303',
];

/** Numbers that programs get wrong, simplest first. */
export const numberEdges: readonly number[] = [
  0,
  1,
  -1,
  0.1,
  10.5,
  -2.5,
  0.30000000000000004, // needs all 17 digits
  2 ** 24 + 1, // the first integer that a 32-bit float cannot hold
  2 ** 31 - 1,
  2 ** 31,
  -(2 ** 31),
  2 ** 32 + 1,
  2 ** 53 - 1,
  2 ** 53,
  1e21, // the first that JavaScript writes with an exponent
  1e150,
  -1e150,
  1e-150,
  1e200, // its square overflows
  Number.MAX_VALUE,
  1e-200, // its square underflows
  Number.MIN_VALUE,
];

/** Integers that a double, or a signed 64-bit integer, does not hold. The simplest first. */
export const largeIntegerEdges: readonly bigint[] = [
  2n ** 53n + 1n,
  -(2n ** 53n) - 1n,
  1234567890123456789n,
  2n ** 63n - 1n,
  -(2n ** 63n),
  2n ** 63n,
  2n ** 64n - 1n,
];

/** Edges share a value only within a tier: beside 1e200, nobody sees what became of 0.1. */
export const tiers = { ordinary: 0, unusualText: 1, wide: 2, wider: 3, huge: 4, tiny: 5, vast: 6, minute: 7 } as const;

export function tierOf(value: unknown): number {
  if (typeof value === 'string') return /^[ -~]*$/.test(value) ? tiers.ordinary : tiers.unusualText;
  if (typeof value === 'bigint') return tiers.huge;
  if (typeof value !== 'number' || value === 0) return tiers.ordinary;
  const size = Math.abs(value);
  if (size > 1e150) return tiers.vast;
  if (size > 2 ** 53) return tiers.huge;
  if (size >= 2 ** 31 && value !== -(2 ** 31)) return tiers.wider;
  if (size > 2 ** 24) return tiers.wide;
  if (size < 1e-150) return tiers.minute;
  return size < 1e-9 ? tiers.tiny : tiers.ordinary;
}
