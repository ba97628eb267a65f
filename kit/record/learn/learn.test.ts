import { expect, test } from 'vitest';
import { filesOf } from '../../project/draft/draft.js';
import { namesFor } from '../../project/draft/names.js';
import { Tape } from '../tape.js';
import { learn } from './learn.js';

/** From one connection on which each request got the reply beside it. */
function learned(...exchanges: [unknown, unknown][]) {
  const tape = new Tape();
  for (const [at, message] of exchanges.flat().entries()) {
    const line = typeof message === 'string' ? message : JSON.stringify(message);
    tape.add(1, at % 2 === 0 ? 'client' : 'server', Buffer.from(`${line}\n`), at);
  }
  const lesson = learn(tape.events, namesFor('demo', undefined));
  return { ...lesson, manifest: lesson.draft.manifest, text: Object.values(filesOf(lesson.draft)).join('\n') };
}

const OK = { ok: true };
const JWT = 'eyJhbGciOiJub25lIn0.eyJzdWIiOiJhbm4ifQ.c2ln';

test.each<[string, string, unknown, unknown]>([
  ['a nested password', 'tulip', { op: 'login', user: { name: 'ann', passWord: 'tulip' } }, OK],
  ['a number', '4711', { op: 'unlock', pin: 4711 }, OK],
  ['a parameter by position', 'tulip', { method: 'auth.login', params: ['ann', 'tulip'] }, OK],
  ['a token by its look', JWT, { op: 'use', header: `Bearer ${JWT}` }, OK],
  ['a password in an address', 'tulip', { op: 'open', url: 'db://ann:tulip@a.example/x' }, OK],
  ['one that an error repeats', 'tulip', { op: 'login', password: 'tulip' }, { error: 'tulip is wrong' }],
  ['one that the server hands out', 'a81Bc92Dd03Ee14Ff25Gg36', { op: 'open' }, { grant: 'a81Bc92Dd03Ee14Ff25Gg36' }],
  ['one in a broken request', 'tulip', '{"op":"login","password":"tulip"', { error: 'not JSON' }],
])('no file holds %s', (_, secret, request, reply) => {
  const { text, hidden } = learned([request, reply], [{ op: 'ping' }, OK], [{ op: 'ping' }, OK]);
  expect([text.includes(secret), hidden]).toEqual([false, 1]);
});

test.each<[string, string][][]>([
  [[['AUTH tulip', 'OK']]],
  [
    [
      ['USER ann', 'OK'],
      ['PASS tulip', 'OK'],
    ],
  ],
  [[['HELLO user=ann password=tulip', 'OK']]],
  [
    [
      ['ann', 'Password:'],
      ['tulip', 'OK'],
    ],
  ],
  [
    [
      ['OPEN', 'OK token=tulip'],
      ['READ tulip', 'OK'],
    ],
  ],
])('no file holds the secret of the lines %j', (exchanges) => {
  expect(learned(...exchanges, ['PING', 'PONG']).text).not.toMatch(/tulip/i);
});

test('what only resembles a secret stays', () => {
  const request = { op: 'get', key: 'colour', token_type: 'bearer', id: '123e4567-e89b-42d3-a456-426614174000' };
  expect(learned([request, OK]).hidden).toBe(0);
});

test('prose that is said back is made up anew, and other text is not', () => {
  const texts = ['good day', 'hi', 'Room 101'];
  const generated = (name: string) =>
    learned(...texts.map((text) => [{ op: 'echo', [name]: text }, { [name]: text }])).manifest.operations.echo.generate;
  expect(generated('text').properties.text).toEqual({
    pattern: '^[a-zA-Z0-9]+( [a-zA-Z0-9]+)*$',
    minLength: 2,
    maxLength: 8,
  });
  expect(generated('city').enum).toHaveLength(3);
});

test('measures are drawn from their range, unless one has always been below another', () => {
  const generated = (...pairs: number[][]) =>
    learned(...pairs.map(([a, b]) => [{ op: 'area', a, b }, { area: a * b }])).manifest.operations.area.generate;
  expect(generated([1.5, 4], [3, 2.5], [7, 9]).properties.a).toEqual({ minimum: 1.5, maximum: 7, multipleOf: 0.1 });
  expect(generated([1.5, 4], [3, 3.5], [7, 9]).enum).toHaveLength(3);
});

test('the member that names the operation need not have a usual name', () => {
  const { manifest } = learned(
    [{ was: 'wiegen', ding: 'a' }, { kg: 1 }],
    [{ was: 'messen', ding: 'a' }, { m: 1 }],
    [{ was: 'messen', ding: 'b' }, { m: 2 }],
  );
  expect(Object.keys(manifest.operations)).toEqual(['wiegen', 'messen']);
});

test('what follows a change on its connection is only replayed', () => {
  const { manifest } = learned([{ op: 'ping' }, OK], [{ op: 'join', room: 'a' }, OK], [{ op: 'shout', text: 'b' }, OK]);
  expect(Object.values(manifest.operations).map(({ generate }) => generate !== false)).toEqual([true, false, false]);
});

test('text from the traffic stays text in the spec', () => {
  const odd = '`\n- **X-1** MUST <b>';
  const { text } = learned([{ op: 'CLIENT/../x', [odd]: 'a b' }, { [odd]: 'a b' }]);
  expect(text.match(/^- \*\*[\w-]+/gm)).toEqual(['- **DEM-PEER-X']);
});

test('a server that refused everything teaches nothing', () => {
  expect(() => learned([{ op: 'a' }, { error: 'no' }])).toThrow('refused every request');
});

test('where a message goes to all, the copy for its sender is the reply', () => {
  const tape = new Tape();
  for (const [on, text] of [
    [1, 'hi'],
    [2, 'yo'],
    [1, 'bye'],
  ] as const) {
    tape.add(on, 'client', Buffer.from(`{"text":"${text}"}\n`));
    for (const to of [1, 2]) tape.add(to, 'server', Buffer.from(`{"text":"${text}","from":${on}}\n`));
  }
  const { draft, obstacles } = learn(tape.events, namesFor('demo', undefined));
  expect(draft.manifest).toMatchObject({
    operations: { text: { reply: 'text-reply.json' } },
    pushes: undefined,
    budget: { connections: 1 },
  });
  expect(obstacles).toEqual([]);
});

test('a project that no run can use says so', () => {
  expect(learned(['LOGIN ann tulip', 'OK token=a81Bc9'], ['SHOW a81Bc9', 'OK']).obstacles).toHaveLength(1);
});

test('a request that is served once and then refused changes something, whatever its name', () => {
  const lend = { op: 'prestar', book: 'a' };
  const { manifest } = learned([{ op: 'ping' }, OK], [lend, OK], [lend, { ok: false }]);
  expect(manifest.operations.prestar.generate).toBe(false);
});

test('what is read after a change may be null on a server that has had none', () => {
  const { draft } = learned([{ op: 'vote', for: 'a' }, OK], [{ op: 'results' }, { leader: 'a' }]);
  expect(draft.schemas['results-reply.json'].properties.leader).toEqual({ type: ['string', 'null'] });
});

test('a line keeps the names of its values, also behind a word that is not known', () => {
  const { pattern } = learned(['TIME', 'clock now=noon zone=2']).draft.schemas['time-reply.json'];
  const lines = ['watch now=dusk zone=-1', 'clock at=noon zone=2', 'clock now=noon zone=east'];
  expect(lines.map((line) => new RegExp(pattern).test(line))).toEqual([true, false, false]);
});
