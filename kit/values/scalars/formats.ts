import { memberOf } from '../../base/index.js';
import { INTEGER_FORMATS } from '../../spec/schemas/exact-tests.js';
import { formats as judgedFormats, UUID_VERSIONS } from '../../spec/schemas/formats.js';

export interface StringFormat {
  /** The plainest first. */
  readonly samples: readonly string[];
  /** Describes some of its strings, for random ones. Without it, any text is tried. */
  readonly pattern?: string;
}

const date = '(19[7-9]\\d|20[0-3]\\d)-(0[1-9]|1[0-2])-(0[1-9]|1\\d|2[0-8])';
const time = '([01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(\\.\\d{3})?(Z|[+-](0\\d|1[01]):[03]0)';
const path = '(/[a-zA-Z0-9_-]{1,12})*';
// Names and addresses are those reserved for documentation, in case a server acts on them.
const host = '([a-z][a-z0-9]{0,11}\\.)+example';
const octet = '([1-9]\\d?|1\\d\\d|2[0-4]\\d)';
const everyByte = String.fromCharCode(...Array(256).keys());

const format = (pattern: string, ...samples: string[]): StringFormat => ({ samples, pattern: `^(?:${pattern})$` });

const times = format(time, '12:30:45Z', '00:00:00Z', '23:59:59.999+05:30', '01:02:03.123456-08:00');
const dateTimes = format(
  `${date}T${time}`,
  '2024-01-15T12:30:45Z',
  '1970-01-01T00:00:00Z',
  '2024-02-29T23:59:59.999+05:30',
  '2038-01-19T03:14:08Z',
  '1969-12-31T15:59:59.123456-08:00',
);
const emails = format(`[a-z0-9][a-z0-9_+-]*@${host}`, 'a@a.example', "First.O'Last+tag@sub.a.example");
const hosts = format(host, 'a.example', 'Sub-1.A.example', `${'a'.repeat(63)}.example`);
const uris = format(
  `https?://${host}${path}(\\?[a-z]=[a-z0-9]{1,8})?`,
  'https://a.example/',
  'http://user@a.example:8080/a%20b/c?d=e&f=%C3%A9#g',
  'urn:example:a',
);

const uriReferences = { ...uris, samples: [...uris.samples, '/a/b', '../a?b#c'] };
const base64 = format('([A-Za-z0-9+/]{4})*', 'YQ==', '', 'YWI=', 'YWJj', '+/+/', btoa(everyByte));

const withSample = (plain: StringFormat, sample: string): StringFormat => ({
  ...plain,
  samples: [...plain.samples, sample],
});

const uuidsOf = (version: number): StringFormat =>
  format(
    `[0-9a-f]{8}-[0-9a-f]{4}-${version}[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}`,
    `123e4567-e89b-${version}2d3-a456-426614174000`,
    `ABCDEF01-2345-${version}789-ABCD-EF0123456789`,
  );

const formats = new Map<string, StringFormat>(
  Object.entries({
    date: format(date, '2024-01-15', '1970-01-01', '2024-02-29', '1969-12-31', '9999-12-31'),
    time: times,
    'iso-time': times,
    'date-time': dateTimes,
    'iso-date-time': dateTimes,
    duration: format('P[1-9]\\d?D(T[1-9]H([1-5]\\dM)?)?', 'P1D', 'PT0S', 'P1Y2M3DT4H5M6S', 'P2W'),
    email: emails,
    hostname: hosts,
    ipv4: format(`(192\\.0\\.2|198\\.51\\.100|203\\.0\\.113)\\.${octet}`, '192.0.2.1', '198.51.100.0', '203.0.113.255'),
    ipv6: format('2001:db8(:[0-9a-f]{1,4}){6}', '2001:db8::1', '2001:0DB8:0:0:0:0:0:FFFF', '::ffff:192.0.2.1'),
    uri: uris,
    url: uris,
    'uri-reference': uriReferences,
    iri: withSample(uris, 'https://a.example/café?q=日本'),
    'iri-reference': withSample(uriReferences, '../café'),
    'idn-email': withSample(emails, 'zoë@a.example'),
    'idn-hostname': withSample(hosts, 'café.example'),
    'uri-template': format(`${path}/\\{[a-z]{1,8}\\}`, '/a/{b}', 'https://a.example/{+path}{?a,b*}'),
    uuid: format(
      '[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}',
      '123e4567-e89b-42d3-a456-426614174000',
      '00000000-0000-0000-0000-000000000000',
      'ABCDEF01-2345-4789-ABCD-EF0123456789',
    ),
    'json-pointer': format(path, '/a', '/a~0b/c~1d/0', '/'),
    'json-pointer-uri-fragment': format(`#${path}`, '#/a', '#', '#/a~1b/%20'),
    'relative-json-pointer': format(`\\d${path}`, '0/a', '0', '1#'),
    regex: format('\\^?[a-z]{1,8}[*+?]?', 'a', '^[a-z]+(\\d|-)*$'),
    byte: base64,
    base64,
    // Whole groups only: some readers demand the padding, and others refuse it.
    base64url: format('([A-Za-z0-9_-]{4})*', 'YWJj', '', '-_-_'),
    'json-string': format('\\{"[a-z]{1,8}":[1-9]\\d{0,5}\\}', '{}', '{"a":[1,"b",null]}'),
    bytes: format('[\\x00-\\xff]*', 'a', '\r\n', '\0', 'a\r\nb\nc\r', '\xff\xfe\x80', everyByte),
    password: { samples: [] },
    binary: { samples: [] },
  }),
);

for (const version of UUID_VERSIONS) formats.set(`uuid${version}`, uuidsOf(version));

// These say nothing about a string.
for (const name of ['float', 'double']) formats.set(name, { samples: [] });

// A string with such a format holds the integer in decimal, as in the JSON of Protocol Buffers.
for (const [name, { minimum, maximum }] of INTEGER_FORMATS) {
  const ends = [minimum, maximum].filter((end) => end !== Number.POSITIVE_INFINITY).map(String);
  formats.set(String(name), format('[1-9]\\d?', '1', '0', ...ends));
}

export const formatNames: readonly string[] = [...formats.keys()];

export function formatOf(name: string): StringFormat | undefined {
  return formats.get(name);
}

export function formatFits(name: string, text: string): boolean {
  const range = INTEGER_FORMATS.get(name);
  if (range) return /^(0|-?[1-9]\d*)$/.test(text) && BigInt(text) >= range.minimum && BigInt(text) <= range.maximum;
  const definition = memberOf(judgedFormats(), name);
  if (memberOf(definition, 'type') === 'number') return true;
  const test = memberOf(definition, 'validate') ?? definition;
  if (test instanceof RegExp) return test.test(text);
  return typeof test === 'function' ? Boolean(test(text)) : true;
}
