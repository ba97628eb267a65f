import { describe, test } from 'vitest';
import { type Outcome, runSuite, shellQuote } from '../servers/command.js';
import { beside } from './mqtt/programs.js';

const withStatus = ({ checks }: Outcome, wanted: string): string[] =>
  checks.filter(({ status }) => status === wanted).flatMap(({ requirements }) => requirements);

const LEAVING = ['MQTT-3.14.4-1', 'MQTT-3.14.4-2', 'COM-CLIENT-STATE', 'COM-CLIENT-SPLIT'];
const PUB = 'mosquitto_pub -h 127.0.0.1 -p {port} -t kit/a -m hello --repeat 3';
const SUB = "mosquitto_sub -h 127.0.0.1 -p {port} -t 'kit/+/#' -C 3";

const HEAD = '0004 4d515454 04';
const connect = (flags: string, keepAlive = '003c'): string[] => [
  `10 0d ${HEAD} ${flags} ${keepAlive} 0001 63`,
  'read',
];
const CONNECT = connect('02');
const subscribe = (qos: string): string[] => [...CONNECT, `82 06 0001 0001 61 ${qos}`, 'read'];
/** To the topic "a", with the identifier for its payload too. */
const publish = (first: string, id: string, payload = id): string => `${first} 06 0001 61 00${id} ${payload}`;
const COMES_BACK = [
  ...connect('00'),
  publish('32', '01') + publish('32', '02'),
  'reconnect-if-dropped',
  ...connect('00'),
];

const BROKEN: [requirement: string, title: string, ...steps: string[]][] = [
  ['MQTT-3.1.3-7', 'has an empty identifier and a lasting session', `10 0c ${HEAD} 00 003c 0000`, 'read'],
  ['MQTT-3.1.2-13', 'has a will QoS and no will', ...connect('0a')],
  ['MQTT-3.3.2-2', 'publishes to a wildcard', ...CONNECT, '30 03 0001 23'],
  ['MQTT-4.7.1-2', 'subscribes to "a#"', ...CONNECT, '82 07 0001 0002 6123 00', 'read'],
  ['MQTT-2.3.1-2', 'uses one identifier twice', ...CONNECT, publish('32', '01') + publish('32', '01', '02'), 'read'],
  ['MQTT-3.1.2-23', 'never pings', ...connect('02', '0001'), 'stay'],
  ['MQTT-3.14.4-1', 'stays after its DISCONNECT', ...CONNECT, 'e0 00', 'stay'],
  ['MQTT-3.14.4-2', 'pings after its DISCONNECT', ...CONNECT, 'e0 00 c0 00', 'read'],
  ['MQTT-4.5.0-2', 'acknowledges only one message of three', ...subscribe('01'), 'read', '40 02 0001', 'stay'],
  ['MQTT-4.3.3-1', 'sends no PUBREL', ...CONNECT, publish('34', '01'), 'stay'],
  ['MQTT-4.6.0-2', 'swaps two PUBACKs', ...subscribe('01'), 'read', '40 02 0002 40 02 0001'],
  ['MQTT-4.6.0-3', 'swaps two PUBRECs', ...subscribe('02'), 'read', '50 02 0002 50 02 0001', 'read'],
  [
    'MQTT-4.6.0-4',
    'swaps two PUBRELs',
    ...CONNECT,
    publish('34', '01') + publish('34', '02'),
    'read',
    'read',
    '62 02 0002 62 02 0001',
    'read',
  ],
  ['MQTT-2.3.1-3', 'sends a message again under another identifier', ...COMES_BACK, publish('3a', '09', '01'), 'read'],
  ['MQTT-3.3.1-1', 'sends a message again without the DUP flag', ...COMES_BACK, publish('32', '01'), 'read'],
  ['MQTT-4.6.0-1', 'sends messages again in reverse', ...COMES_BACK, publish('3a', '02') + publish('3a', '01'), 'read'],
  ['MQTT-4.4.0-1', 'sends only one of two messages again', ...COMES_BACK, publish('3a', '01'), 'stay'],
];

const scripted = (steps: string[]): string =>
  `${[process.execPath, beside('client.mjs')].map(shellQuote).join(' ')} {port} ${steps.map(shellQuote).join(' ')}`;

describe.concurrent('clients of MQTT', () => {
  test.for([
    [`${PUB} -q 0`, ['MQTT-3.3.1-2', 'MQTT-3.3.2-2']],
    [`${PUB} -q 1`, ['MQTT-2.3.1-2', 'COM-CLIENT-PUSH']],
    [`${PUB} -q 2`, ['MQTT-4.3.3-1', 'MQTT-4.6.0-4']],
    [`${SUB} -q 0`, ['MQTT-4.7.1-2', 'MQTT-4.7.1-3']],
    [`${SUB} -q 1`, ['MQTT-4.5.0-2', 'MQTT-4.6.0-2']],
    [`${SUB} -q 2`, ['MQTT-4.5.0-2', 'MQTT-4.6.0-3']],
  ] as const)('%s passes', async ([start, met], { expect, signal }) => {
    const outcome = await runSuite(['client', 'mqtt', '--start', start], signal);
    expect(outcome.exitCode, outcome.summary).toBe(0);
    expect(withStatus(outcome, 'pass')).toEqual(expect.arrayContaining([...LEAVING, ...met]));
  });

  test('one that sends its messages again as it has to passes', async ({ expect, signal }) => {
    const start = scripted([...COMES_BACK, publish('3a', '01') + publish('3a', '02'), 'read']);
    const outcome = await runSuite(['client', 'mqtt', '--start', start, '--only', 'resending/*'], signal);
    const met = ['MQTT-2.3.1-3', 'MQTT-3.3.1-1', 'MQTT-4.6.0-1', 'MQTT-4.4.0-1'];
    expect([outcome.exitCode, withStatus(outcome, 'pass')], outcome.summary).toEqual([0, met]);
  });

  test.for(BROKEN)('%s is broken by one that %s', async ([requirement, , ...steps], { expect, signal }) => {
    const flags = ['--only', requirement, '--timeout', '1000'];
    const outcome = await runSuite(['client', 'mqtt', '--start', scripted(steps), ...flags], signal);
    expect([outcome.exitCode, withStatus(outcome, 'fail')], outcome.summary).toEqual([1, [requirement]]);
  });
});
