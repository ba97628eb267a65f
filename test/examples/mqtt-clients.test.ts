import { describe, test } from 'vitest';
import { type Outcome, runSuite, shellQuote } from '../servers/command.js';
import { beside } from './mqtt/programs.js';

const withStatus = ({ checks }: Outcome, wanted: string): string[] =>
  checks.filter(({ status }) => status === wanted).flatMap(({ requirements }) => requirements);

const ALWAYS = ['COM-CLIENT-FRAME', 'COM-CLIENT-REQUEST', 'COM-CLIENT-STATE'];
/** These take one run of the client. The awkward servers take a dozen, so each program meets them at one QoS. */
const WATCHING = ['sent', 'states', 'flows'].flatMap((id) => ['--only', id]);
const PUB = 'mosquitto_pub -h 127.0.0.1 -p {port} -t kit/a -m hello --repeat 3';
const SUB = "mosquitto_sub -h 127.0.0.1 -p {port} -t 'kit/+/#' -C 3";

const HEAD = '0004 4d515454 04';
/** As the client "c". */
const connect = (flags: string, keepAlive = '003c'): string[] => [
  `10 0d ${HEAD} ${flags} ${keepAlive} 0001 63`,
  'read:4',
];
const CONNECT = connect('02');
/** To the filter "a". It waits for the SUBACK and the kit's three messages. */
const subscribe = (qos: string): string[] => [`82 06 0001 0001 61 ${qos}`, 'read:66'];
/** To the topic "b", with the identifier for its payload too. */
const publish = (first: string, id: string, payload = id): string => `${first} 06 0001 62 00${id} ${payload}`;
const THREE = ['01', '02', '03'];
const COMES_BACK = [
  ...connect('00'),
  THREE.map((id) => publish('32', id)).join(''),
  'read:1',
  'if-dropped',
  'again',
  ...connect('00'),
];

/** Each has a connection of its own, in one run of the client. */
const WRONG_PACKETS: Record<string, string[]> = {
  'MQTT-1.5.3-2': [`10 0d ${HEAD} 02 003c 0001 00`],
  'MQTT-2.3.1-1': [...CONNECT, publish('32', '00')],
  'MQTT-3.1.2-13': connect('0a'),
  'MQTT-3.1.2-14': [`10 12 ${HEAD} 1e 003c 0001 63 0001 77 0000`],
  'MQTT-3.1.2-15': connect('22'),
  'MQTT-3.1.2-22': [`10 0f ${HEAD} 42 003c 0001 63 0000`],
  'MQTT-3.1.3-7': [`10 0c ${HEAD} 00 003c 0000`],
  'MQTT-3.3.1-2': [...CONNECT, '38 03 0001 61'],
  'MQTT-3.3.1-4': [...CONNECT, publish('36', '01')],
  'MQTT-3.3.2-2': [...CONNECT, '30 03 0001 23'],
  'MQTT-3.8.3-3': [...CONNECT, '82 02 0001'],
  'MQTT-3.10.3-2': [...CONNECT, 'a2 02 0001'],
  'MQTT-3.14.4-2': [...CONNECT, 'e0 00 c0 00'],
  'MQTT-4.6.0-2': [...CONNECT, ...subscribe('01'), '40 02 0002 40 02 0001'],
  'MQTT-4.6.0-3': [...CONNECT, ...subscribe('02'), '50 02 0002 50 02 0001'],
  'MQTT-4.6.0-4': [...CONNECT, publish('34', '01') + publish('34', '02'), 'read:8', '62 02 0002 62 02 0001'],
  'MQTT-4.7.1-1': [`10 12 ${HEAD} 06 003c 0001 63 0001 2b 0000`],
  'MQTT-4.7.1-2': [...CONNECT, '82 07 0001 0002 6123 00'],
  'MQTT-4.7.1-3': [...CONNECT, '82 07 0001 0002 612b 00'],
  'MQTT-4.7.3-1': [...CONNECT, '30 02 0000'],
};

const BROKEN: [title: string, breaks: string[], steps: string[]][] = [
  [
    'sends wrong packets',
    Object.keys(WRONG_PACKETS),
    Object.values(WRONG_PACKETS).flatMap((steps) => [...steps, 'again']),
  ],
  [
    'uses one identifier twice',
    ['MQTT-2.3.1-2'],
    [...CONNECT, publish('32', '01') + publish('32', '01', '02'), 'read:8'],
  ],
  ['stays after its DISCONNECT', ['MQTT-3.14.4-1'], [...CONNECT, 'e0 00', 'stay']],
  ['never pings', ['MQTT-3.1.2-23'], [...connect('02', '0001'), 'stay']],
  ['acknowledges one message of three', ['MQTT-4.5.0-2'], [...CONNECT, ...subscribe('01'), '40 02 0001', 'stay']],
  ['sends no PUBREL', ['MQTT-4.3.3-1'], [...CONNECT, publish('34', '01'), 'stay']],
  [
    'sends the second message again first and without DUP, and the third under another identifier',
    ['MQTT-4.6.0-1', 'MQTT-3.3.1-1', 'MQTT-2.3.1-3'],
    [...COMES_BACK, publish('32', '02') + publish('3a', '09', '03'), 'read:8'],
  ],
  ['sends only one of three messages again', ['MQTT-4.4.0-1'], [...COMES_BACK, publish('3a', '01'), 'stay']],
];

function judgeScript(steps: string[], only: string[], signal: AbortSignal): Promise<Outcome> {
  const client = [process.execPath, beside('client.mjs')].map(shellQuote).join(' ');
  const start = `${client} {port} ${steps.map(shellQuote).join(' ')}`;
  // Only a client that stays has to be waited out.
  const timeout = steps.includes('stay') ? '1000' : '10000';
  return runSuite(
    ['client', 'mqtt', '--start', start, '--timeout', timeout, ...only.flatMap((id) => ['--only', id])],
    signal,
  );
}

describe.concurrent('clients of MQTT', () => {
  test.for([
    [`${PUB} -q 0`, ['MQTT-3.3.1-2', 'MQTT-3.3.2-2']],
    [`${PUB} -q 1`, ['MQTT-2.3.1-2', 'COM-CLIENT-SPLIT']],
    [`${PUB} -q 2`, ['MQTT-4.3.3-1', 'MQTT-4.6.0-4']],
    [`${SUB} -q 0`, ['MQTT-4.7.1-2', 'MQTT-4.7.1-3']],
    [`${SUB} -q 1`, ['MQTT-4.5.0-2', 'MQTT-4.6.0-2', 'COM-CLIENT-SPLIT']],
    [`${SUB} -q 2`, ['MQTT-4.5.0-2', 'MQTT-4.6.0-3']],
  ] as const)('%s passes', async ([start, met], { expect, signal }) => {
    const outcome = await runSuite(
      ['client', 'mqtt', '--start', start, ...(start.endsWith('-q 1') ? [] : WATCHING)],
      signal,
    );
    expect(outcome.exitCode, outcome.summary).toBe(0);
    expect(withStatus(outcome, 'pass')).toEqual(expect.arrayContaining([...ALWAYS, ...met]));
  });

  test('one that sends its messages again and leaves as it has to passes', async ({ expect, signal }) => {
    const again = THREE.map((id) => publish('3a', id)).join('');
    const outcome = await judgeScript(
      [...CONNECT, 'e0 00', 'again', ...COMES_BACK, again, 'read:12'],
      ['resending/*', 'MQTT-3.14.4-*'],
      signal,
    );
    const met = ['MQTT-3.14.4-2', 'MQTT-3.14.4-1', 'MQTT-2.3.1-3', 'MQTT-3.3.1-1', 'MQTT-4.6.0-1', 'MQTT-4.4.0-1'];
    expect([outcome.exitCode, withStatus(outcome, 'pass')], outcome.summary).toEqual([0, met]);
  });

  test.for(BROKEN)('one that %s fails', async ([, breaks, steps], { expect, signal }) => {
    const outcome = await judgeScript(steps, breaks, signal);
    expect([outcome.exitCode, withStatus(outcome, 'fail').sort()], outcome.summary).toEqual([1, breaks.toSorted()]);
  });
});
