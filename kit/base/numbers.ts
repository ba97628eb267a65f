// Arithmetic on numbers as JSON writes them: in decimal, and of any size.

/** A `bigint` is exact. A `number` is the shortest decimal that gives its double, which is what JSON writes for it. */
export type Numeric = number | bigint;

/** From here on, several integers round to one double. */
export const LARGE = 2 ** 53;

export const isNumeric = (value: unknown): value is Numeric => typeof value === 'number' || typeof value === 'bigint';

export const isInteger = (value: unknown): value is Numeric => typeof value === 'bigint' || Number.isInteger(value);

/** Whether it is a double that more than one integer rounds to. */
export const isLargeDouble = (value: unknown): value is number =>
  typeof value === 'number' && Math.abs(value) >= LARGE && Number.isFinite(value);

/** A `number` as far as doubles hold every integer. */
export const narrowInteger = (value: bigint): Numeric => (value >= -LARGE && value <= LARGE ? Number(value) : value);

/** `digits` times ten to the `exponent`. */
export interface Decimal {
  readonly digits: bigint;
  readonly exponent: number;
}

/** The significant digits of a numeral such as `-1.50e3`, with its sign, and the power of ten of the last one. */
function significand(numeral: string): { text: string; exponent: number } {
  const [mantissa = '', power = '0'] = numeral.split(/e/i);
  const [whole = '', fraction = ''] = mantissa.split('.');
  const all = whole + fraction;
  let end = all.length;
  while (all[end - 1] === '0') end--;
  const start = all.search(/[1-9]/);
  if (start < 0) return { text: '0', exponent: 0 };
  const sign = all.startsWith('-') ? '-' : '';
  return { text: sign + all.slice(start, end), exponent: Number(power) - fraction.length + all.length - end };
}

/** The value must be finite. */
export function decimalOf(value: Numeric): Decimal {
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return { digits: BigInt(value), exponent: 0 };
  const { text, exponent } = significand(String(value));
  return { digits: BigInt(text), exponent };
}

/** How many units of ten to the `unit` it is. The unit must not be coarser than its last digit. */
export const inUnits = ({ digits, exponent }: Decimal, unit: number): bigint => digits * 10n ** BigInt(exponent - unit);

/** The value must be whole. */
export const toBigInt = (value: Numeric): bigint =>
  isLargeDouble(value) ? inUnits(decimalOf(value), 0) : BigInt(value);

/** Below 0, 0 or above 0. NaN if either is. */
export function compareNumbers(left: Numeric, right: Numeric): number {
  const exactly = (value: Numeric): Numeric => (isLargeDouble(value) ? toBigInt(value) : value);
  const [a, b] = typeof left === typeof right ? [left, right] : [exactly(left), exactly(right)];
  return a < b ? -1 : a > b ? 1 : a >= b ? 0 : Number.NaN;
}

/** A double may have been rounded, so it equals each integer that rounds to it. */
export function sameNumber(left: Numeric, right: Numeric): boolean {
  return typeof left === typeof right ? left === right : Number(left) === Number(right);
}

export const isAtMost = (left: Numeric, right: Numeric): boolean =>
  sameNumber(left, right) || compareNumbers(left, right) < 0;

/** In decimal arithmetic, where 1000000.19 is a multiple of 0.01 and 0.30000000000000004 is none of 0.1. */
export function isMultiple(value: Numeric, step: Numeric): boolean {
  if (Number.isSafeInteger(value) && Number.isSafeInteger(step)) return Number(value) % Number(step) === 0;
  if ([value, step].some((each) => typeof each === 'number' && !Number.isFinite(each))) return value === 0;
  const [a, b] = [decimalOf(value), decimalOf(step)];
  const unit = Math.min(a.exponent, b.exponent);
  return b.digits !== 0n && inUnits(a, unit) % inUnits(b, unit) === 0n;
}

/** The most digits that anyone prints of a double. */
const DOUBLE_DIGITS = 17;

/**
 * The integer beyond 2^53 that a numeral spells, in any way: `9007199254740993`, `9007199254740993.0`, `1e19`.
 * Beyond 64 bits, one such as `1e22` is how a double is printed, and stays one.
 */
export function largeInteger(numeral: string): bigint | undefined {
  const rounded = Number(numeral);
  if (!isLargeDouble(rounded)) return undefined;
  if (/^0[ox]/.test(numeral)) return BigInt(numeral);
  const { text, exponent } = significand(numeral);
  const isFloat = Math.abs(rounded) >= 1e20 && /e/i.test(numeral) && text.replace('-', '').length <= DOUBLE_DIGITS;
  return exponent < 0 || isFloat ? undefined : inUnits({ digits: BigInt(text), exponent }, 0);
}

/**
 * The number that a user's file means. What looks like a printed double is one: `1.5e18`, and also
 * `9223372036854776000`, which tools in JavaScript make of any integer near 2^63.
 */
export function typedNumber(numeral: string, rounded: number): Numeric {
  const exact = largeInteger(numeral);
  if (exact === undefined) return rounded;
  const isPrinted = toBigInt(rounded) === exact && (/[.e]/i.test(numeral) || BigInt(rounded) !== exact);
  return isPrinted ? rounded : exact;
}
