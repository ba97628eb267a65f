import {
  type Check,
  check,
  eachRequest,
  fc,
  forAll,
  type Link,
  matches,
  type Peer,
  rule,
  texts,
} from 'tcp-conformance';
import { using } from './features.js';

/** A busy machine can hold a request up for longer than a short delay, so only the last of these is proof. */
const DELAYS_MS = [30, 300, 1200];

const STRUCTURES = [{ a: [1, 'two', { three: 3.5 }], b: true }, { a: null }, [], {}, 0, -7, 2 ** 31, false];

/** The engine replaces the hash. */
const command = (name: string, members: object = {}): object => ({ hash: 1, command: `kit.${name}`, ...members });

async function expectStatus(link: Link, request: object, requirement: string, status: number): Promise<void> {
  await link.verify(request, { rules: [rule(requirement, { hash: { $request: '/hash' }, status })] });
}

function echoes() {
  const { edges, arbitrary = fc.string() } = texts();
  return { edges: [...edges, ...STRUCTURES], arbitrary: arbitrary as fc.Arbitrary<unknown> };
}

/** The right token first, then those that a careless comparison would take for it, and none at all. */
const TOKENS: readonly ((token: string) => string | undefined)[] = [
  (token) => token,
  (token) => `${token}x`,
  (token) => token.slice(0, -1),
  (token) => token.toUpperCase(),
  () => '',
  () => undefined,
];

async function session(peer: Peer): Promise<void> {
  const requirement = 'IDL-KIT-SESSION';
  const together = (await peer.connections(2)) > 1;
  const link = await peer.open();
  await expectStatus(link, command('session'), requirement, 401);
  await expectStatus(link, command('authenticate', { with: `${peer.options.token}x` }), 'IDL-KIT-AUTH', 401);
  await expectStatus(link, command('session'), requirement, 401);
  await expectStatus(link, command('authenticate', { with: peer.options.token }), 'IDL-KIT-AUTH', 200);
  await expectStatus(link, command('session'), requirement, 200);
  if (!together) await link.leave('fin');
  await expectStatus(await peer.open(), command('session'), requirement, 401);
  if (together) await expectStatus(link, command('session'), requirement, 200);
}

async function announce(peer: Peer): Promise<void> {
  const count = await peer.connections(3);
  const links: Link[] = [];
  while (links.length < count) {
    const link = await peer.open();
    // Only a reply shows that the server knows of the connection.
    await link.ask(peer.sample);
    links.push(link);
  }
  const data = { news: 'é 1' };
  await expectStatus(links[count >> 1] as Link, command('announce', { data }), 'IDL-KIT-ANNOUNCE', 200);
  for (const link of links) await link.expectPush({ hash: 0, status: { $any: true }, data });
}

async function delay(peer: Peer): Promise<void> {
  const link = await peer.open();
  for (const [round, base] of DELAYS_MS.entries()) {
    const ms = base + Math.min(Math.round(3 * peer.latencyMs), 3000);
    const [late, prompt] = [2 * round + 1, 2 * round + 2];
    const began = performance.now();
    await link.send(command('delay', { hash: late, ms }), { keepId: true });
    // In one read they would test something else.
    await peer.pause(3 + peer.latencyMs);
    await link.send(command('unknown', { hash: prompt }), { keepId: true });
    const wait = { waitMs: ms + peer.timeoutMs };
    const first = await link.receive(wait);
    const isOvertaken = matches({ value: { hash: prompt } }, first);
    const delayed = isOvertaken ? await link.receive(wait) : first;
    const tookMs = performance.now() - began;
    peer.expect(delayed, { hash: late, status: 200 });
    if (tookMs < ms / 2)
      peer.fail({ expected: `the response after ${ms} ms`, actual: `it came after ${Math.round(tookMs)} ms` });
    if (isOvertaken) return;
    if (base === DELAYS_MS.at(-1)) peer.expect(first, { hash: prompt });
    await link.receive();
  }
}

/** Written back as digits, as many JSON libraries do, these 20 kB would be 88 kB: more than a frame holds. */
async function echoThatMayNotFit(peer: Peer): Promise<void> {
  await peer.verify(command('echo', { data: Array(4000).fill(1e20) }), {
    spell: (request) => JSON.stringify(request).replaceAll(String(1e20), '1e20'),
    rules: [rule('IDL-RESPONSE', { hash: { $request: '/hash' }, $schema: 'response.json' })],
  });
}

export const profileChecks: Check[] = [
  check(
    'profile/echo',
    ['IDL-KIT-ECHO'],
    eachRequest(echoes, (data) => ({ request: command('echo', { data }) }), { share: 0.5 }),
    { needs: ['echo'] },
  ),
  check(
    'profile/authenticate',
    ['IDL-KIT-AUTH'],
    forAll({ edges: TOKENS }, async (peer, vary) => {
      const { token = '' } = peer.options;
      await expectStatus(
        await peer.open(),
        command('authenticate', { with: vary(token) }),
        'IDL-KIT-AUTH',
        vary(token) === token ? 200 : 401,
      );
    }),
    using('authenticate'),
  ),
  check('profile/session', ['IDL-KIT-SESSION'], session, {
    ...using('authenticate'),
    assumes: ['IDL-KIT-AUTH', 'COM-KEEP-OPEN', 'COM-NO-EXTRA'],
  }),
  check('profile/announce', ['IDL-KIT-ANNOUNCE', 'IDL-PUSH'], announce, using('announce')),
  check('profile/delay', ['IDL-KIT-DELAY'], delay, using('delay')),
  check('responses/too-long-for-a-frame', ['IDL-RESPONSE'], echoThatMayNotFit, {
    needs: ['echo'],
    stage: 'hostile',
    assumes: ['IDL-KIT-ECHO', 'COM-SIZE', 'COM-SPLIT', 'COM-JSON-SPELLING'],
  }),
];
