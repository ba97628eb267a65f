import { type Decimal, decimalOf, inUnits, memo, type Numeric, narrowInteger } from '../../base/index.js';
import type { NumberRules } from './number-rules.js';

/** Every decimal of this many digits comes back from a double as it was. */
const SAFE_DIGITS = 15;

const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? a : gcd(b, a % b));

/** The numbers that `integer` and `multipleOf` leave: whole multiples of one decimal step, each known by its index. */
export class Grid {
  private constructor(
    private readonly step: Decimal,
    private readonly whole: boolean,
  ) {}

  /** Undefined if any fraction is allowed. */
  static readonly of = memo(({ whole, multiples }: NumberRules): Grid | undefined => {
    const steps = [...(whole ? [1] : []), ...multiples.filter((step) => step < Infinity)].map(decimalOf);
    if (steps.length === 0) return undefined;
    const exponent = Math.min(...steps.map((step) => step.exponent));
    const digits = steps.map((step) => inUnits(step, exponent)).reduce((a, b) => (a / gcd(a, b)) * b);
    return new Grid({ digits, exponent }, whole);
  });

  /** The index of the multiple next to a finite number: at or below it, at or above it, or the nearer. */
  indexOf(value: Numeric, side: 'below' | 'above' | 'nearest'): bigint {
    const decimal = decimalOf(value);
    const unit = Math.min(decimal.exponent, this.step.exponent);
    const step = inUnits(this.step, unit);
    const amount = inUnits(decimal, unit) + (side === 'below' ? 0n : side === 'above' ? step - 1n : step / 2n);
    return amount / step - (amount % step < 0n ? 1n : 0n);
  }

  /** Exact for an integer. A fraction with too many digits is rounded, and may then be no multiple. */
  at(index: bigint): Numeric {
    const { digits, exponent } = this.step;
    if (!this.whole) return Number(`${index * digits}e${exponent}`);
    return narrowInteger((index * digits) / 10n ** BigInt(-exponent));
  }

  /** The index, with zeros for as many last digits as it takes for a double to hold its multiple. */
  shortened(index: bigint, away = false): bigint {
    const excess = String(index).replace('-', '').length + String(this.step.digits).length - SAFE_DIGITS;
    if (this.whole || excess <= 0 || String(this.step.digits).length >= SAFE_DIGITS) return index;
    const unit = 10n ** BigInt(excess);
    return (index / unit + (away ? (index < 0n ? -1n : 1n) : 0n)) * unit;
  }
}
