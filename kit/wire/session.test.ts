import { expect, test } from 'vitest';
import type { Format, Framing, ModeSwitch, Side, WireSession } from './index.js';
import { buildWire, fixedSize, jsonCodec, lengthPrefix, openSession, textCodec } from './index.js';

const bytes = (text: string): Buffer => Buffer.from(text, 'latin1');
const block = (size: number): Format => ({ framing: fixedSize(size), codec: textCodec() });

/** JSON lines. A message `{ side, sizes }` announces raw blocks from that side. */
function switching(): WireSession {
  const modeSwitch = (): ModeSwitch => (_from, message) => {
    const { side, sizes } = Object(message) as { side: Side; sizes?: number[] };
    return sizes && { side, formats: sizes.map(block) };
  };
  return openSession(buildWire({ framing: { type: 'delimiter' } }, { modeSwitch }), 100);
}

function drain(session: WireSession, text: string): unknown[] {
  session.feed('client', bytes(text));
  const seen: unknown[] = [];
  for (let next = session.next('client'); next; next = session.next('client')) {
    seen.push(next.kind === 'message' ? next.value : next.kind);
  }
  return seen;
}

test('reading goes on after a bad payload, and ends at a bad frame', () => {
  const session = openSession(buildWire({ framing: { type: 'netstring' } }), 100);
  session.feed('client', bytes('1:x,1:1,?rest'));
  expect(session.next('client')).toMatchObject({ kind: 'bad-payload', bytes: bytes('1:x,'), payload: bytes('x') });
  expect(session.next('client')).toEqual({ kind: 'message', value: 1, bytes: bytes('1:1,') });
  expect(session.next('client')).toMatchObject({ kind: 'bad-frame', bytes: bytes('?rest') });
  expect(drain(session, '1:1,')).toEqual([]);
  expect(session.queue('client')).toHaveLength(0);
});

test('a preamble and what stands between frames belong to no message', () => {
  const session = openSession(buildWire({ framing: { type: 'java-object-stream' } }), 100);
  expect(drain(session, '\xac\xed')).toEqual([]);
  expect(session.unfinished('client')).toEqual(bytes('\xac\xed'));
  expect(drain(session, '\0\x05yy')).toEqual([]);
  expect(session.unfinished('client')).toHaveLength(0);
  session.feed('client', bytes('yt\0\x017t\0'));
  expect(session.next('client')).toEqual({ kind: 'message', value: 7, bytes: session.encode('client', 7) });
  expect(session.unfinished('client')).toEqual(bytes('t\0'));
});

test('a reader may take its header before the rest has come', () => {
  let length: number | undefined;
  const eager: Framing = {
    ...lengthPrefix({ bytes: 1 }),
    reader: () => ({
      read(queue) {
        length ??= queue.take(1).readUInt8(0);
        return queue.length < length ? undefined : queue.take(length);
      },
    }),
  };
  const session = openSession(buildWire({ framing: { type: 'varint' } }, { client: { framing: eager } }), 100);
  expect(drain(session, '\x02')).toEqual([]);
  expect(session.unfinished('client')).toEqual(bytes('\x02'));
  session.feed('client', bytes('42'));
  expect(session.next('client')).toEqual({ kind: 'message', value: 42, bytes: bytes('\x0242') });
});

test('a caller can take raw bytes from the queue between messages', () => {
  const session = switching();
  session.feed('client', bytes('1\nra'));
  expect(session.next('client')).toMatchObject({ value: 1 });
  expect(session.queue('client').take(2)).toEqual(bytes('ra'));
  session.feed('client', bytes('w2\n'));
  session.queue('client').skip(1);
  expect(session.next('client')).toEqual({ kind: 'message', value: 2, bytes: bytes('2\n') });
});

test('announced formats are used once each, in order', () => {
  const session = switching();
  session.encode('server', { side: 'client', sizes: [1, 2] });
  session.frame('server', bytes('{"side":"client","sizes":[3]}'));
  expect(drain(session, 'ab')).toEqual(['a']);
  expect(drain(session, 'bccc1\n')).toEqual(['bb', 'ccc', 1]);
});

test('writing follows the switch, and a refused message does not use up a format', () => {
  const session = switching();
  drain(session, '{"side":"server","sizes":[2]}\n');
  expect(() => session.encode('server', 'abc')).toThrow('every message has 2');
  expect([session.encode('server', 'ab'), session.encode('server', 'ab')]).toEqual([bytes('ab'), bytes('"ab"\n')]);
});

test('a frame that has begun is finished in its own format', () => {
  const session = switching();
  expect(drain(session, '12')).toEqual([]);
  session.encode('server', { side: 'client', sizes: [1] });
  expect(drain(session, '3\na4\n')).toEqual([123, 'a', 4]);
});

test("a fault in a codec's own code is thrown, but the WireError of another copy of the kit is a bad payload", () => {
  const throwing = (error: Error): WireSession => {
    const decode = (): never => {
      throw error;
    };
    return openSession(
      buildWire({ framing: { type: 'delimiter' } }, { client: { codec: { ...jsonCodec(), decode } } }),
      9,
    );
  };
  expect(() => drain(throwing(new TypeError('a bug')), '1\n')).toThrow('a bug');
  expect(drain(throwing(Object.assign(new Error('no'), { name: 'WireError' })), '1\n')).toEqual(['bad-payload']);
});
