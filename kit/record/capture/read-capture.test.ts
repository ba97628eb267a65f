import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { connection, datagram, ethernet, pcap, pcapng, SERVER_PORT, type Sent } from '../../../test/capture-files.js';
import { scratchFile } from '../../../test/scratch-project.js';
import { readCapture } from './read-capture.js';

const TALK = connection(['one\n', 'ONE\n', 'two\n', 'TWO\n']);
const SAID = ['1 client one\n', '1 server ONE\n', '1 client two\n', '1 server TWO\n', '1 client fin', '1 server fin'];

const read = (file: Buffer, port = SERVER_PORT) => readCapture(scratchFile('a.pcap', file), port);
const said = (file: Buffer) =>
  read(file).tape.events.map((each) => `${each.on} ${each.from} ${each.bytes ?? each.how}`);
const raw = (sent: Sent[]) =>
  pcap(
    101,
    sent.map((each) => datagram(each)),
  );
const behind = (header: string, version: 4 | 6 = 4) =>
  TALK.map((each) => Buffer.concat([Buffer.from(header, 'hex'), datagram(each, version)]));

test.each<[string, Buffer]>([
  [
    'Ethernet',
    pcap(
      1,
      TALK.map((each) => ethernet(datagram(each))),
    ),
  ],
  ['the other byte order', pcap(101, behind(''), 'BE')],
  ['the loopback of BSD, with IPv6', pcap(0, behind('1e000000', 6))],
  ['any interface of Linux', pcap(113, behind(`${'00'.repeat(14)}0800`))],
  ['the same in pcapng', pcapng(276, behind(`0800${'00'.repeat(18)}`))],
  ['pcapng in the other byte order', pcapng(101, behind(''), 'BE')],
  ['gzip', gzipSync(raw(TALK))],
  ['a file that was cut short', raw([...TALK, TALK[0]]).subarray(0, -9)],
])('reads %s', (_, file) => {
  expect(said(file)).toEqual(SAID);
  expect(read(file).tape.events.map(({ at }) => Math.round(at))).toEqual([200, 300, 400, 500, 600, 700]);
});

test('segments are put in order, and what came twice counts once', () => {
  const [syn, synAck, one, , two] = TALK;
  const both = { ...one, data: 'one\ntwo\nthree\n' };
  expect(said(raw([syn, syn, synAck, two, one, one, both]))).toEqual([
    '1 client one\n',
    '1 client two\n',
    '1 client three\n',
  ]);
});

test('a port that is used again is another connection', () => {
  const again = TALK.map((each) => ({ ...each, sequence: each.sequence + 5000 }));
  expect(said(raw([...TALK, ...again]))).toEqual([...SAID, ...SAID.map((line) => line.replace('1', '2'))]);
});

test('it tells of a lost packet, and leaves out a connection whose beginning is missing', () => {
  const { tape, notes } = read(raw([...connection(['late\n'], 50001).slice(2), ...TALK.toSpliced(2, 1)]));
  expect(tape.events.flatMap(({ bytes }) => bytes?.toString() ?? [])).toEqual(['ONE\n', 'TWO\n']);
  expect(notes).toEqual([
    expect.stringContaining('lacks the beginning of 1'),
    expect.stringContaining('up to its gap'),
  ]);
});

test.each<[Buffer, number, string]>([
  [Buffer.from('This is a note, and no capture.'), 7000, 'neither a pcap nor a pcapng'],
  [raw(TALK), 7001, 'nothing was said on the port 7001. There are connections to 7000.'],
  [pcap(127, behind('')), 7000, 'the link type 127'],
  [
    pcap(
      101,
      behind('').map((bytes) => bytes.subarray(0, 42)),
    ),
    7000,
    'only the beginning of each packet',
  ],
])('refuses a file %#', (file, port, message) => {
  expect(() => read(file, port)).toThrow(message);
});
