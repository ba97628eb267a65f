import type { ByteQueue } from '../byte-queue.js';
import { type IntegerType, JAVA_U16, readInteger, writeInteger } from '../integers.js';
import { brokenLengths, peekLength, takePayload, UNBOUNDED, withRoom } from '../lengths.js';
import type { FrameReader, Framing } from '../types.js';
import { WireError } from '../wire-error.js';
import { describeByte } from '../wording.js';
import { FIRST_HANDLE, JavaHandles } from './java-handles.js';

const TC_REFERENCE = 0x71;
const TC_STRING = 0x74;
const TC_RESET = 0x79;
const TC_LONGSTRING = 0x7c;
const LONGEST_SHORT_STRING = 0xffff;
const I64: IntegerType = { bytes: 8, signed: true, endian: 'big' };
const U32: IntegerType = { bytes: 4, signed: false, endian: 'big' };
const STREAM_HEADER = Buffer.of(0xac, 0xed, 0x00, 0x05);

const USUAL_MISTAKES: ReadonlyMap<number, string> = new Map([
  [0x70, 'a null was written'],
  [0x73, 'an object other than a String was written'],
  [0x75, 'an array was written'],
  [0x77, 'this is block data, as from writeUTF in place of writeObject'],
  [0x7a, 'this is block data, as from writeUTF in place of writeObject'],
  [0xac, 'this looks like a second stream header: keep one ObjectOutputStream for the whole connection'],
]);

/** What `ObjectOutputStream.reset()` writes. Handles count from 0 again after it. */
export const JAVA_RESET: Buffer = Buffer.of(TC_RESET);

/** Strings as `ObjectOutputStream.writeObject` sends them. A reader refuses every other kind of object. */
export function javaObjectStream(): Framing {
  return {
    preamble: STREAM_HEADER,
    charset: 'modified-utf-8',
    maxPayload: UNBOUNDED,
    headerLength: (length) => 1 + (length > LONGEST_SHORT_STRING ? I64 : JAVA_U16).bytes,
    frame: (payload) =>
      payload.length > LONGEST_SHORT_STRING
        ? javaLongString(payload)
        : coded(TC_STRING, JAVA_U16, payload.length, payload),
    reader,
    brokenFrames: [
      { name: 'an unknown type code', bytes: Buffer.from('\x01abc') },
      { name: 'a back-reference to no string', bytes: javaBackReference(0xffffff) },
      ...brokenLengths(I64, Buffer.of(TC_LONGSTRING)),
    ],
    layout: [
      { name: 'type code', bytes: 1, note: '74 for a string; 7C for a long one' },
      { name: 'length', bytes: 2, note: 'unsigned, big-endian; 8 bytes after 7C' },
      { name: 'payload', note: 'modified UTF-8' },
    ],
  };
}

/** A payload in the form with an 8-byte length, which a JVM writes above 65,535 bytes and reads at any size. */
export function javaLongString(payload: Buffer): Buffer {
  return coded(TC_LONGSTRING, I64, payload.length, payload);
}

/** A repeat of an earlier string. Index 0 is the first since the start of the stream or its last reset. */
export function javaBackReference(index: number): Buffer {
  return coded(TC_REFERENCE, U32, FIRST_HANDLE + index, Buffer.alloc(0));
}

function coded(code: number, type: IntegerType, value: number, payload: Buffer): Buffer {
  const frame = withRoom(1 + type.bytes, payload);
  frame[0] = code;
  writeInteger(frame, 1, type, value);
  return frame;
}

function reader(limit: number): FrameReader {
  const handles = new JavaHandles();
  let started = false;
  return {
    history: handles,
    read(queue) {
      started ||= discardStreamHeader(queue);
      if (!started) return undefined;
      for (; queue.at(0) === TC_RESET; queue.discard(1)) handles.reset();
      const code = queue.at(0);
      if (code === undefined) return undefined;
      if (code === TC_REFERENCE) {
        if (queue.length < 1 + U32.bytes) return undefined;
        const repeated = handles.get(readInteger(queue, 1, U32));
        queue.skip(1 + U32.bytes);
        return repeated;
      }
      if (code !== TC_STRING && code !== TC_LONGSTRING) throw unknownCode(code);
      const type = code === TC_STRING ? JAVA_U16 : I64;
      const length = peekLength(queue, 1, type, limit, "the string's length");
      const payload = length === undefined ? undefined : takePayload(queue, 1 + type.bytes, length);
      if (payload) handles.add(payload);
      return payload;
    },
  };
}

function discardStreamHeader(queue: ByteQueue): boolean {
  for (const [offset, expected] of STREAM_HEADER.entries()) {
    const byte = queue.at(offset);
    if (byte === undefined) return false;
    const found = `offset ${offset} holds ${describeByte(byte)}`;
    if (byte !== expected) throw new WireError(`a Java object stream starts with ac ed 00 05, but ${found}`);
  }
  queue.discard(STREAM_HEADER.length);
  return true;
}

function unknownCode(code: number): WireError {
  const hint = USUAL_MISTAKES.get(code) ?? 'expected 0x74, 0x7c, 0x71 or 0x79';
  return new WireError(`the type code ${describeByte(code)} is not that of a string; ${hint}`);
}
