// Each statement that a real broker breaks, as a conversation in raw bytes. See `converse` for how to read one.

export type Proof = [requirement: string, title: string, ...script: string[]];

const HEAD = '0004 "MQTT" 04';
const ACCEPTED = '< 20 02 00 00';
/** A clean session, with the empty client identifier, so that no proof takes over from another. */
const CONNECT = [`> 10 0c ${HEAD} 02 003c 0000`, ACCEPTED];
const PING = ['> c0 00', '< d0 00'];
const lasting = (letter: string): string => `> 10 0d ${HEAD} 00 003c 0001 "${letter}"`;

const DUP_AT_QOS_0: Proof = [
  'MQTT-3.3.1-2',
  'it reads on after a DUP flag at QoS 0',
  ...CONNECT,
  '> 38 07 0005 "kit/d"',
  ...PING,
];
const LONG_PUBREL: Proof = [
  'MQTT-4.8.0-1',
  'it answers a PUBREL with a byte too many',
  ...CONNECT,
  '> 62 03 0002 00',
  '< 70 02 0002',
];

const OVERLAP = [
  ...CONNECT,
  '> 82 0c 0001 0007 "kit/o/a" 00',
  '< 90 03 0001 00',
  '> 82 0c 0002 0007 "kit/o/+" 02',
  '< 90 03 0002 02',
];
const AT_QOS_0 = '< 30 0a 0007 "kit/o/a" "x"';
const LOWER_QOS = 'a message at QoS 1 comes only at QoS 0, although a filter with QoS 2 matches too';

export const MOSQUITTO: Proof[] = [
  ['MQTT-2.2.2-2', 'it answers a PINGREQ with flags', ...CONNECT, '> c1 00', '< d0 00'],
  ['MQTT-2.2.2-2', 'it reads on after a PUBACK with flags', ...CONNECT, '> 42 02 0001', ...PING],
  DUP_AT_QOS_0,
  ['MQTT-3.3.5-1', LOWER_QOS, ...OVERLAP, '> 32 0c 0007 "kit/o/a" 0003 "x"', AT_QOS_0, '< 40 02 0003', ...PING],
  ['MQTT-4.8.0-1', 'it reads on after a SUBACK', ...CONNECT, '> 90 03 0001 00', ...PING],
  LONG_PUBREL,
];

const accepts = (requirement: string, what: string, bytes: string): Proof => [
  requirement,
  `it accepts ${what}`,
  `> ${bytes}`,
  ACCEPTED,
];
const answers = (requirement: string, what: string, bytes: string, reply: string): Proof => [
  requirement,
  `it answers ${what}`,
  ...CONNECT,
  `> ${bytes}`,
  `< ${reply}`,
];

export const AEDES: Proof[] = [
  answers('MQTT-1.5.3-1', 'a topic with a surrogate', '32 0b 0007 "kit/" eda080 0001', '40 02 0001'),
  accepts('MQTT-1.5.3-2', 'U+0000 in a client identifier', `10 0e ${HEAD} 02 003c 0002 "a" 00`),
  answers('MQTT-2.3.1-1', 'the packet identifier 0', '32 09 0005 "kit/a" 0000', '40 02 0000'),
  ['MQTT-3.1.2-2', 'it closes on level 1 without a CONNACK', '> 10 0c 0004 "MQTT" 01 02 003c 0000', '< closes'],
  accepts('MQTT-3.1.2-11', 'a will without its flag', `10 16 ${HEAD} 02 003c 0000 0005 "kit/w" 0001 "x"`),
  accepts('MQTT-3.1.2-14', 'a will at QoS 3', `10 16 ${HEAD} 1e 003c 0000 0005 "kit/w" 0001 "x"`),
  accepts('MQTT-3.1.2-18', 'a user name without its flag', `10 0f ${HEAD} 02 003c 0000 0001 "u"`),
  accepts('MQTT-3.1.2-20', 'a password without its flag', `10 12 ${HEAD} 82 003c 0000 0001 "u" 0001 "p"`),
  accepts('MQTT-3.1.2-22', 'a password without a user name', `10 0f ${HEAD} 42 003c 0000 0001 "p"`),
  accepts('MQTT-3.1.3-4', 'a client identifier that is not UTF-8', `10 0d ${HEAD} 02 003c 0001 ff`),
  accepts('MQTT-3.1.3-8', 'an empty identifier for a lasting session', `10 0c ${HEAD} 00 003c 0000`),
  accepts('MQTT-3.1.3-10', 'a will topic that is not UTF-8', `10 16 ${HEAD} 06 003c 0000 0005 "kit/" ff 0001 "x"`),
  accepts('MQTT-3.1.3-11', 'a user name that is not UTF-8', `10 0f ${HEAD} 82 003c 0000 0001 ff`),
  accepts('MQTT-3.1.4-1', 'a will at QoS 3', `10 16 ${HEAD} 1e 003c 0000 0005 "kit/w" 0001 "x"`),
  [
    'MQTT-3.2.2-2',
    'a session without subscriptions is not present',
    lasting('p'),
    ACCEPTED,
    '> e0 00',
    'again',
    lasting('p'),
    ACCEPTED,
  ],
  [
    'MQTT-3.3.1-1',
    'it sends a message again without the DUP flag',
    ...[lasting('r'), ACCEPTED, '> 82 0a 0001 0005 "kit/r" 01', '< 90 03 0001 01', '> 32 09 0005 "kit/r" 0002'],
    ...[
      '< 40 02 0002',
      '< 32 09 0005 "kit/r" ....',
      'again',
      lasting('r'),
      '< 20 02 01 00',
      '< 32 09 0005 "kit/r" ....',
    ],
  ],
  DUP_AT_QOS_0,
  [
    'MQTT-3.3.1-3',
    'it passes the DUP flag on',
    ...[...CONNECT, '> 82 0a 0001 0005 "kit/p" 01', '< 90 03 0001 01'],
    ...['> 3a 09 0005 "kit/p" 0002', '< 40 02 0002', '< 3a 09 0005 "kit/p" ....'],
  ],
  answers('MQTT-3.3.2-1', 'a topic that is not UTF-8', '32 09 0005 "kit/" ff 0001', '40 02 0001'),
  ['MQTT-3.3.5-1', LOWER_QOS, ...OVERLAP, '> 32 0c 0007 "kit/o/a" 0003 "x"', '< 40 02 0003', AT_QOS_0, ...PING],
  answers('MQTT-3.8.3-1', 'a filter that is not UTF-8', '82 0a 0001 0005 "kit/" ff 00', '90 03 0001 00'),
  [
    'MQTT-3.8.4-6',
    'a filter with a wildcard and QoS 1 gets a message at QoS 2',
    ...[...CONNECT, '> 82 0c 0001 0007 "kit/q/#" 01', '< 90 03 0001 01'],
    ...['> 34 0b 0007 "kit/q/a" 0002', '< 34 0b 0007 "kit/q/a" ....'],
  ],
  answers('MQTT-3.10.3-1', 'an UNSUBSCRIBE that is not UTF-8', 'a2 09 0001 0005 "kit/" ff', 'b0 02 0001'),
  answers('MQTT-3.10.3-2', 'an UNSUBSCRIBE without a filter', 'a2 02 0001', 'b0 02 0001'),
  [
    'MQTT-4.3.3-1',
    'in a lasting session, it closes on the PUBREC for a retained message',
    ...[lasting('k'), ACCEPTED, '> 35 0a 0005 "kit/k" 0001 "x"', '< 50 02 0001', '> 62 02 0001', '< 70 02 0001'],
    ...['> 82 0a 0002 0005 "kit/k" 02', '< 90 03 0002 02', '< 35 0a 0005 "kit/k" {id} "x"', '> 50 02 {id}', '< closes'],
  ],
  [
    'MQTT-4.6.0-6',
    'the PUBRECs for three messages of a lasting session get the PUBREL of the third first',
    ...[lasting('q'), ACCEPTED, '> 82 0a 0001 0005 "kit/s" 02', '< 90 03 0001 02'],
    ...['a', 'b', 'c'].flatMap((name, at) => [
      `> 34 09 0005 "kit/s" 000${at + 2}`,
      `< 34 09 0005 "kit/s" {${name}}`,
      `< 50 02 000${at + 2}`,
    ]),
    ...['> 50 02 {a} 50 02 {b} 50 02 {c}', '< 62 02 {c}'],
  ],
  accepts('MQTT-4.7.1-1', 'a wildcard in a will topic', `10 16 ${HEAD} 06 003c 0000 0005 "kit/+" 0001 "x"`),
  answers('MQTT-4.7.1-3', 'the filter "kit/+a"', '82 0b 0001 0006 "kit/+a" 00', '90 03 0001 00'),
  [
    'MQTT-4.7.1-3',
    '"+" finds the retained message of a level with a letter, and not that of an empty one',
    ...[
      ...CONNECT,
      '> 33 0b 0006 "kit/e/" 0001 "x"',
      '< 40 02 0001',
      '> 33 0c 0007 "kit/e/a" 0002 "x"',
      '< 40 02 0002',
    ],
    ...['> 82 0c 0003 0007 "kit/e/+" 01', '< 90 03 0003 01', '< 33 0c 0007 "kit/e/a" .... "x"', ...PING],
  ],
  answers('MQTT-4.7.3-2', 'U+0000 in a topic', '32 09 0005 "kit/" 00 0001', '40 02 0001'),
  LONG_PUBREL,
];
