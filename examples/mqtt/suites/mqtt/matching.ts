// Which filter matches which topic, for a message as it is published and for one that is retained.
import { type Check, check, type Peer, showValue } from 'tcp-conformance';
import { OWN_CONNECTIONS, sceneCheck } from './deliveries.js';
import { REFUSED } from './packets.js';

/** In a filter or a topic, `@` stands for the two levels of the scene's own, and `%` for the second of these. */
function matchingCheck(id: string, requirement: string, filters: string[], topics: string[]): Check {
  return sceneCheck(id, [requirement], { instead: requirement }, async ({ scene, reader, sender, peer }) => {
    const spell = (text: string): string => text.replace('@', scene.root).replace('%', peer.unique);
    for (const topic of topics) await scene.retain(sender, { topic: spell(topic), qos: 1 });
    const codes: number[] = [];
    for (const filter of filters.map(spell)) {
      codes.push(...(await scene.subscribe(reader, [filter, 1])));
      await scene.publish(sender, ...topics.map((topic) => ({ topic: spell(topic), qos: 1 })));
      await scene.linger();
      await scene.connect(reader.name, 'clean');
    }
    if (codes.every((code) => code === REFUSED)) peer.skip('The broker refuses these filters, as it may.');
  });
}

/**
 * `#` brings all the traffic of the broker, so nothing here may count on an answer in time. Only a message that comes
 * is held against the broker.
 */
async function hashLeavesOutDollarTopics(peer: Peer): Promise<void> {
  const [reader, sender] = await peer.openSeveral(2);
  const [topic, marker] = [`$kit/${peer.unique}`, `kit/${peer.unique}`];
  const answer = await reader.ask(peer.like('subscribe', { subscriptions: [{ filter: '#', qos: 0 }] }));
  if (answer.kind !== 'reply' || (answer.value as { returnCodes?: number[] }).returnCodes?.[0] !== 0) {
    peer.skip('The broker does not grant the filter "#".');
  }
  await sender.askAll([topic, marker].map((each) => peer.like('publish-1', { topic: each })));
  const first = await reader.nextPush({ topic: { $oneOf: [topic, marker] } });
  const isMarker = first.kind === 'reply' && (first.value as { topic: string }).topic === marker;
  const last = isMarker ? await reader.nextPush({ topic }, 20 + 2 * peer.latencyMs) : first;
  await reader.leave('abrupt');
  if (last.kind === 'reply' && (last.value as { topic?: string }).topic === topic) {
    const input = `one client subscribes to "#"\nanother publishes to "${topic}"`;
    peer.fail({
      input,
      expected: 'no copy',
      actual: showValue(last.value),
      on: reader,
      lastStep: { expectNoPush: { topic } },
    });
  }
  if (!isMarker) peer.skip('The broker closes on a topic that begins with "$", or has too much other traffic.');
}

export const matchingChecks: Check[] = [
  matchingCheck(
    'matching/hash',
    'MQTT-4.7.1-2',
    ['@/a/#', '@/a/b/#'],
    ['@', '@/a', '@/a/', '@/ab', '@/a/b', '@/a/b/c/d'],
  ),
  matchingCheck(
    'matching/plus',
    'MQTT-4.7.1-3',
    ['@/+', '@/+/b', '@/+/+', '+/%/a', '@/+/#'],
    ['@', '@/', '@/a', '@/a/', '@//b', '@/a/b', '@/a/c/b'],
  ),
  matchingCheck(
    'matching/character-for-character',
    'MQTT-4.7.3-4',
    ['@/a/b', '@/\u00e9', '@/a.b*', '@/a b😀'],
    [
      '@/a/b',
      '@/A/b',
      '@/a/b/',
      '@/a//b',
      '@/a/b ',
      '@/\u00e9',
      '@/e\u0301',
      '@/e',
      '@/a.b*',
      '@/a-bb',
      '@/a b😀',
      '@/a b😁',
    ],
  ),
  matchingCheck('matching/byte-order-mark', 'MQTT-1.5.3-3', ['\ufeff@/a', '@/\ufeffa', '@/a'], ['@/a', '@/\ufeffa']),
  check('matching/hash-and-dollar', ['MQTT-4.7.2-1'], hashLeavesOutDollarTopics, OWN_CONNECTIONS),
];
