import type { FieldSpec } from '../../../generated/kit/manifest.js';
import { grouped } from '../../base/index.js';
import { type Endian, type IntegerType, integerBytes, integerRange, JAVA_U16, readExactInteger } from '../integers.js';
import { decodeText, encodeText } from '../text.js';
import type { Charset } from '../types.js';
import { WireError } from '../wire-error.js';
import { describeValue, hexByte } from '../wording.js';

export type FieldValue = boolean | number | string;

/** How one field is laid out. `encode` and `decode` deal with its content, without any length before it. */
export interface FieldType {
  /** The size of the content, or the type of the length that gives it. */
  readonly size: number | IntegerType;
  readonly zero: FieldValue;
  encode(value: unknown): Buffer;
  decode(content: Buffer): FieldValue;
}

/** Beyond this a number skips integers. */
const LARGEST_EXACT = 2n ** 53n;

export function fieldType({ type, length = 'u32' }: FieldSpec, endian: Endian): FieldType {
  switch (type) {
    case 'bool':
      return BOOL;
    case 'f32':
    case 'f64':
      return float(type === 'f32' ? 4 : 8, endian);
    case 'write-utf':
      return string(JAVA_U16, 'modified-utf-8');
    case 'text':
    case 'bytes':
      return string(integerType(length, endian), type === 'text' ? 'utf-8' : 'latin1');
    default:
      return integer(integerType(type, endian));
  }
}

export function integerType(name: string, endian: Endian): IntegerType {
  return { bytes: Number(name.slice(1)) / 8, signed: name.startsWith('i'), endian };
}

function mismatch(expected: string, value: unknown): WireError {
  return new WireError(`expected ${expected}, not ${describeValue(value)}`);
}

const BOOL: FieldType = {
  size: 1,
  zero: false,
  encode(value) {
    if (typeof value !== 'boolean') throw mismatch('true or false', value);
    return Buffer.of(value ? 1 : 0);
  },
  decode(content) {
    const byte = content.readUInt8(0);
    if (byte > 1) throw new WireError(`a boolean is 0x00 or 0x01, not ${hexByte(byte)}`);
    return byte === 1;
  },
};

function integer(type: IntegerType): FieldType {
  const range = integerRange(type);
  const min = range.min < -LARGEST_EXACT ? -LARGEST_EXACT : range.min;
  const max = range.max > LARGEST_EXACT ? LARGEST_EXACT : range.max;
  return {
    size: type.bytes,
    zero: 0,
    encode(value) {
      if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) {
        return integerBytes(type, value);
      }
      throw mismatch(`an integer from ${grouped(min)} to ${grouped(max)}`, value);
    },
    decode(content) {
      const value = readExactInteger(content, 0, type);
      if (value < min || value > max) throw new WireError(`${grouped(value)} is beyond the limit of 2^53`);
      return Number(value);
    },
  };
}

function float(size: 4 | 8, endian: Endian): FieldType {
  const order = endian === 'big' ? 'BE' : 'LE';
  const kind = size === 4 ? 'Float' : 'Double';
  return {
    size,
    zero: 0,
    encode(value) {
      if (typeof value !== 'number') throw mismatch('a number', value);
      if (size === 4 && Number.isFinite(value) && !Number.isFinite(Math.fround(value))) {
        throw mismatch('a number that fits 32 bits', value);
      }
      const content = Buffer.alloc(size);
      content[`write${kind}${order}`](value);
      return content;
    },
    decode: (content) => content[`read${kind}${order}`](),
  };
}

function string(length: IntegerType, charset: Charset): FieldType {
  return {
    size: length,
    zero: '',
    encode(value) {
      if (typeof value !== 'string') throw mismatch('a string', value);
      return encodeText(value, charset);
    },
    decode: (content) => decodeText(content, charset),
  };
}
