// Exact bytes and reasons. The properties that hold for every framing are in test/fuzz.
import { describe, expect, test } from 'vitest';
import {
  ByteQueue,
  closingTag,
  contentLength,
  delimiter,
  type Framing,
  fixedSize,
  JAVA_RESET,
  javaBackReference,
  javaLongString,
  javaObjectStream,
  jsonStream,
  lengthPrefix,
  netstring,
  varint,
  WireError,
  writeUtf,
} from '../index.js';

const bytes = (text: string): Buffer => Buffer.from(text, 'latin1');
const JAVA = '\xac\xed\0\x05';
const anyLine = delimiter({ lineEnd: 'any' });
const request = closingTag({ tag: 'Request' });

function readAll(framing: Framing, stream: string | Buffer, limit = 100, chunkSize = 1): string[] {
  const input = typeof stream === 'string' ? bytes(stream) : stream;
  const [queue, reader, payloads] = [new ByteQueue(), framing.reader(limit), [] as string[]];
  for (let offset = 0; offset < input.length; offset += chunkSize) {
    queue.push(input.subarray(offset, offset + chunkSize));
    for (let next = reader.read(queue); next; next = reader.read(queue)) payloads.push(next.toString('latin1'));
  }
  return payloads;
}

test.each<[string, Framing]>([
  ['\0\0\0\x02hi', lengthPrefix()],
  ['\x03hi', lengthPrefix({ bytes: 1, includesHeader: true })],
  ['\x02\0\0\0\0\0\0\0hi', lengthPrefix({ bytes: 8, endian: 'little' })],
  ['\0\x02hi', writeUtf()],
  ['\x02hi', varint()],
  ['hi\r\n', delimiter({ delimiter: '\r\n', lineEnd: 'any' })],
  ['Content-Length: 2\r\n\r\nhi', contentLength()],
  ['2:hi,', netstring()],
  ['hi', fixedSize(2)],
  ['t\0\x02hi', javaObjectStream()],
])('"hi" is written as %j', (frame, framing) => {
  expect(framing.frame(bytes('hi')).toString('latin1')).toBe(frame);
  expect(framing.headerLength(2)).toBe(frame.indexOf('hi'));
});

test('longer lengths take their longer forms', () => {
  expect(varint().frame(Buffer.alloc(300)).toString('hex', 0, 2)).toBe('ac02');
  expect(javaObjectStream().frame(Buffer.alloc(65_535)).toString('hex', 0, 3)).toBe('74ffff');
  expect(javaObjectStream().frame(Buffer.alloc(65_536)).toString('hex', 0, 9)).toBe('7c0000000000010000');
  expect(javaObjectStream().headerLength(65_536)).toBe(9);
});

test.each<[string, string[], Framing]>([
  ['a\nb\r\nc\r\r\n\nd\re\n', ['a', 'b', 'c\r', '', 'd\re'], anyLine],
  ['a\nb\r\n', ['a\nb'], delimiter({ delimiter: '\r\n' })],
  ['\r\na\r$\n\n$', ['a\r', ''], delimiter({ delimiter: '$', ignore: '\r\n' })],
  ['X: 1\r\ncontent-LENGTH:\t1 \r\n\r\naContent-Length: 0\r\n\r\n', ['a', ''], contentLength()],
  [' {"a":"}\\""}\n[[]]"\\\\"null-1e5 7', ['{"a":"}\\""}', '[[]]', '"\\\\"', 'null', '-1e5'], jsonStream()],
  ['<Request></RequestId><</rEQUEST >\r\n</Request>', ['<Request></RequestId><</rEQUEST >', '</Request>'], request],
  ['\x80\0\x81\0a', ['', 'a'], varint()],
  [`${JAVA}t\0\x01at\0\x01bq\0~\0\0yyt\0\x01cq\0~\0\0`, ['a', 'b', 'a', 'c', 'c'], javaObjectStream()],
])('%j is read as %j', (stream, payloads, framing) => {
  expect(readAll(framing, stream)).toEqual(payloads);
});

test.each<[string, string, Framing]>([
  ['K\0\0\0', 'says 1,258,291,200 bytes, above the limit of 100; read as little-endian it would be 75', lengthPrefix()],
  ['{"op', 'its bytes are the text "{\\"op"', lengthPrefix()],
  ['\xff\xff\xff\xfe', 'is negative (-2)', lengthPrefix({ signed: true })],
  ['\xff'.repeat(8), '18,446,744,073,709,551,615 bytes', lengthPrefix({ bytes: 8 })],
  ['\0\x01', 'must count its own 2 bytes', lengthPrefix({ bytes: 2, includesHeader: true })],
  ['\xff', 'at least 127 bytes', varint()],
  ['\x80'.repeat(10), 'does not end within 10 bytes', varint()],
  ['a'.repeat(101), 'no line end came within the limit of 100 bytes', anyLine],
  ['Content-Length: 1\n', 'bare LF', contentLength()],
  ['HTTP/1.1 200 OK\r\n', 'is not a header', contentLength()],
  ['Content-Length: 1\r\nContent-Length: 2\r\n', 'disagree: 1 and 2', contentLength()],
  ['Content-Length: 0x1\r\n', 'not a count of bytes', contentLength()],
  ['Content-Length: 101\r\n', 'above the limit of 100', contentLength()],
  ['A: b\r\n'.repeat(2000), 'no end of the headers', contentLength()],
  ['{},', 'byte 0x2c (",") cannot start a JSON value', jsonStream()],
  ['no', 'bare word', jsonStream()],
  ['01', 'leading zero', netstring()],
  [':', 'not a digit', netstring()],
  ['1:ab', 'not by a comma', netstring()],
  ['{', 'starts with ac ed 00 05, but offset 0 holds 0x7b', javaObjectStream()],
  [`${JAVA}w`, 'writeUTF in place of writeObject', javaObjectStream()],
  [JAVA + JAVA, 'a second stream header', javaObjectStream()],
  [`${JAVA}t\0\0yq\0~\0\0`, 'back-reference 0x7e0000 names no string', javaObjectStream()],
])('%j is refused: %s', (stream, reason, framing) => {
  expect(() => readAll(framing, stream)).toThrow(reason);
});

test.each<[string, string, Framing]>([
  ['a'.repeat(128), 'at most 127', lengthPrefix({ bytes: 1, signed: true })],
  ['a\nb', 'holds the line end at offset 1', anyLine],
  ['a\r', 'ends in CR', anyLine],
  ['a;', 'holds the delimiter ";;" at offset 1', delimiter({ delimiter: ';;' })],
  ['\na', 'a reader would skip', delimiter({ delimiter: '$', ignore: '\n' })],
  ['{"a":', 'would wait', jsonStream()],
  ['42', 'would wait', jsonStream()],
  ['{}{}', 'the last 2 bytes', jsonStream()],
  ['<Request/>', 'would wait', request],
  ['<Request></Request>x', 'the last 1 byte', request],
  ['abc', 'every message has 2', fixedSize(2)],
])('%j cannot be framed: %s', (payload, reason, framing) => {
  expect(() => framing.frame(bytes(payload))).toThrow(reason);
});

const unbounded = {
  lengthPrefix: lengthPrefix({ signed: true, includesHeader: true }),
  varint: varint(),
  anyLine,
  contentLength: contentLength(),
  jsonStream: jsonStream(),
  netstring: netstring(),
  javaObjectStream: javaObjectStream(),
  request,
};

describe.each(Object.entries(unbounded))('%s', (_name, framing) => {
  const stream = (frame: Buffer): Buffer => Buffer.concat([framing.preamble ?? Buffer.alloc(0), frame]);

  test('reads 1 MiB that comes in small pieces', () => {
    const payload = `"${'a'.repeat(1 << 20)}${framing === request ? '</Request>' : '"'}`;
    expect(readAll(framing, stream(framing.frame(bytes(payload))), payload.length, 17)[0] === payload).toBe(true);
  });

  test('refuses each of its broken frames', () => {
    expect(framing.brokenFrames.length).toBeOneOf([1, 2, 3, 4]);
    for (const broken of framing.brokenFrames) {
      expect(() => readAll(framing, stream(broken.bytes), 65_536, 4096), broken.name).toThrow(WireError);
    }
  });
});

test('a Java stream keeps the strings that are in use, and forgets others after some megabytes', () => {
  const filler = javaLongString(Buffer.alloc(500_000));
  const opening = [bytes(JAVA), JAVA_RESET, javaLongString(bytes('used')), javaLongString(bytes('idle'))];
  const stream = [...opening, ...Array.from({ length: 12 }, () => [filler, javaBackReference(0)]).flat()];
  const read = (parts: Buffer[]): string[] => readAll(javaObjectStream(), Buffer.concat(parts), 1e6, 65_536);
  expect(read(stream).at(-1)).toBe('used');
  expect(() => read([...stream, javaBackReference(1)])).toThrow('no longer kept');
});
