import { randomUUID } from 'node:crypto';
import { describe, expect, onTestFinished, test } from 'vitest';
import { recordingRelay } from '../../../test/recording-relay.js';
import { scratchProject } from '../../../test/scratch-project.js';
import { findServer, listen } from '../../../test/servers/index.js';
import { runSuite } from '../../app/api.js';
import { checksOf } from '../../checks/all.js';
import { check, forAll } from '../../checks/check.js';
import type { Peer } from '../../checks/peer.js';
import type { Protocol } from '../../checks/types.js';
import { findProtocols } from '../../project/find.js';
import { html } from '../../report/page/markup.js';
import { matches } from '../../spec/pattern/index.js';
import { dryProtocolOf } from './dry-protocol.js';
import { playFirstCase } from './first-case.js';

const dryOf = async (locator: string) => dryProtocolOf((await findProtocols(locator))[0] as Protocol);

test('a run sends the bytes that are drawn for each check', async () => {
  const dry = await dryOf('hypotenuse');
  const server = await listen(findServer('hypotenuse', 'correct'));
  onTestFinished(() => server.stop());
  const relay = await recordingRelay(server.port);
  // One is slow, and what the others send may be lost in a reset.
  const skip = ['stream/late-reader', 'survival/leave-*'];
  const { checks } = await runSuite({ protocol: 'hypotenuse', target: relay.port, runs: 0, skip });
  const passed = checks.filter(({ status }) => status === 'pass').map(({ id }) => id);
  const played = checksOf(dry.prepared).filter(({ id, transcript }) => passed.includes(id) && !transcript);
  expect(played.length).toBeGreaterThan(30);
  for (const each of played) {
    const { arrows = [] } = (await playFirstCase(dry, each)) ?? {};
    expect(arrows.length, each.id).toBeGreaterThan(0);
    for (const { bytes } of arrows.flatMap(({ carried }) => carried ?? []))
      expect(
        relay.streams().some((stream) => stream.includes(bytes)),
        each.id,
      ).toBe(true);
  }
});

describe("an author's check", () => {
  const PING = { type: 'ping' };

  async function drawn(body: Parameters<typeof check>[2]): Promise<string[]> {
    const played = await playFirstCase(await dryOf(scratchProject()), check('own', ['DEM-PONG'], body));
    const texts = (played?.arrows ?? []).map(({ body }) => html`${body}`.source.replace(/<.*?>/g, ''));
    return [...texts.map((text) => text.replaceAll('&quot;', '')), ...(played?.ending ? [played.ending] : [])];
  }

  test('is drawn with what it expects, from its first case that does something', async () => {
    const body = async (peer: Peer, text: string) => text && peer.expect(await peer.ask({ ...PING, text }), { text });
    expect(await drawn(forAll({ edges: ['', 'b', 'c'] }, body))).toEqual(['{type:ping,text:b}', '{text:b} DEM-PONG']);
  });

  test.each<[string, (peer: Peer) => Promise<unknown>, RegExp]>([
    ['matches an answer', async (peer) => matches({ value: 1 }, await peer.ask(PING)), /depends on the server/],
    ['copies an answer', async (peer) => ({ ...(await peer.ask(PING)) }), /depends on the server/],
    ['reads a capture', (peer) => peer.ask(PING).then(() => peer.variables.get('a')), /depends on the server/],
    ['makes up a name', (peer) => peer.ask(PING).then(() => peer.send({ text: randomUUID() })), /differs from run/],
    ['waits for something else', (peer) => peer.ask(PING).then(() => new Promise(() => {})), /code of its own/],
    ['throws', (peer) => peer.ask(PING).then(() => Promise.reject(new Error())), /cannot be worked out/],
  ])('is drawn no further once it %s', async (_, start, ending) => {
    const texts = await drawn((peer) => start(peer).then(() => peer.send({ type: 'later' })));
    expect(texts).toEqual(['{type:ping}', 'its answer', expect.stringMatching(ending)]);
  });

  test('that never ends is cut short', async () => {
    const texts = await drawn(async (peer) => {
      for (;;) await peer.verify(PING);
    });
    expect(texts.slice(14)).toEqual(['The case goes on.']);
  });
});
