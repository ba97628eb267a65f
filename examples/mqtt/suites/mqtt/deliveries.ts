// Fixed scenes, whose right outcome depends on what the broker grants and on how many messages it keeps in flight.
import { type Check, type CheckOptions, check, forAll, type Peer } from 'tcp-conformance';
import type { Client } from './model/client.js';
import { type Draft, type Filter, Scene } from './model/scene.js';

interface Cast {
  readonly scene: Scene;
  readonly reader: Client;
  readonly sender: Client;
  readonly topic: string;
  readonly peer: Peer;
}

interface Options<T> extends CheckOptions {
  readonly cases?: readonly T[];
  /** What a missing or a stray message breaks. */
  readonly instead?: string;
}

/** Brokers that hold small packets back make a scene idle most of the time, so scenes are played beside other checks. */
export const OWN_CONNECTIONS: CheckOptions = { stage: 'errors', exclusive: true, waits: true, needs: ['delivery'] };

/** A check in which one client reads what another sends. */
export function sceneCheck<T = undefined>(
  id: string,
  requirements: readonly string[],
  { cases = [undefined as T], instead, ...options }: Options<T>,
  script: (cast: Cast, input: T) => Promise<void>,
): Check {
  const play = (peer: Peer, input: T): Promise<void> =>
    Scene.play(
      peer,
      async (scene) => {
        const [reader, sender] = [await scene.client('reader'), await scene.client('sender')];
        await script({ scene, reader, sender, topic: `${scene.root}/a`, peer }, input);
      },
      instead,
    );
  return check(id, requirements, forAll({ edges: cases }, play), { ...OWN_CONNECTIONS, ...options });
}

const several = (count: number, draft: Draft): Draft[] => Array(count).fill(draft);

/** The copies that the reader has got on its present connection have come in the order of their publication. */
function demandOrder({ scene, reader }: Cast): void {
  const copies = reader.arrivals.slice(reader.arrivedEarlier);
  const firsts = copies.filter((copy, at) => copies.findIndex(({ message }) => message === copy.message) === at);
  for (const [at, { message, copy }] of firsts.entries()) {
    const overtaken = firsts.slice(at).find((later) => later.message.publishedAt < message.publishedAt);
    if (!overtaken) continue;
    scene.fail(reader, { requirement: 'MQTT-4.6.0-6', expected: `"${overtaken.message.payload}" first` }, copy);
  }
}

/** The reader acknowledges none of four messages. A broker may send only the first of them meanwhile. */
async function holdBack({ scene, reader, sender, topic }: Cast, qos: number): Promise<void> {
  await scene.mustSubscribe(reader, [topic, qos]);
  reader.held = [];
  await scene.publish(sender, ...several(4, { topic, qos }));
  await scene.readUntil(reader, () => reader.arrivals.length > 0);
  await scene.linger();
}

/** Two filters that match the same topic. Either may be the older, and either may have the higher QoS. */
const OVERLAPS = ['a+', '+a'].flatMap((levels): Filter[][] =>
  [0, 2].map((first) => [...levels].map((level, at) => [level, at === 0 ? first : 2 - first])),
);

async function overlap({ scene, reader, sender, topic, peer }: Cast, filters: readonly Filter[]): Promise<void> {
  let [low, qos] = ['', 0];
  for (const [level, asked] of filters) {
    const filter = `${scene.root}/${level}`;
    qos = Math.max(qos, ...(await scene.mustSubscribe(reader, [filter, asked])));
    if (asked === 0) low = filter;
  }
  if (qos === 0) peer.skip('The broker grants no QoS but 0, as it may.');
  await scene.publish(sender, { topic, qos: 2 });
  await scene.readUntil(reader, () => reader.arrivals.length > 0, 'a copy of the message');
  // A second message keeps its place behind the first, and so proves without a wait that no better copy is to come.
  await scene.unsubscribe(reader, low);
  await scene.publish(sender, { topic, qos: 2 });
  const copies = reader.arrivals.filter(({ message }) => message === reader.arrivals[0]?.message);
  const [best] = copies.map(({ copy }) => copy).sort((left, right) => right.qos - left.qos);
  if (best && best.qos < qos)
    scene.fail(reader, { requirement: 'MQTT-3.3.5-1', expected: `a copy at QoS ${qos}` }, best);
}

/** A broker may have no room for so long a message, or not allow it. Only what it does deliver is judged. */
async function longPayload(peer: Peer, size: number): Promise<void> {
  const [reader, sender] = await peer.openSeveral(2);
  const [topic, payload] = [`kit/${peer.unique}/a`, peer.unique.padEnd(size, 'abc')];
  await reader.verify(peer.like('subscribe', { subscriptions: [{ filter: topic, qos: 1 }] }));
  const answer = await sender.ask(peer.like('publish-1', { topic, payload }));
  const copy = answer.kind === 'closed' ? answer : await reader.nextPush({ topic });
  if ('unfinished' in copy && copy.unfinished.length === 0)
    peer.skip(`The broker passes on no message of ${size} bytes.`);
  peer.expect(copy, { payload });
}

const QOS = [0, 1, 2];

/** With these payloads, a PUBLISH is the longest whose length takes one byte or two, and the shortest that takes more. */
const [SHORT_SIZES, LONG_SIZES] = [
  [105, 106],
  [16_361, 16_362],
];
const EVERY_BYTE = String.fromCharCode(...Array(256).keys());

export const deliveryChecks: Check[] = [
  sceneCheck(
    'deliveries/qos',
    [
      'MQTT-4.5.0-1',
      'MQTT-3.8.4-6',
      'MQTT-3.3.4-1',
      'MQTT-3.3.2-3',
      'MQTT-2.3.1-5',
      'MQTT-4.3.1-1',
      'MQTT-3.3.1-2',
      'MQTT-2.2.2-1',
      'MQTT-2.3.1-6',
    ],
    { cases: [1, 2, 0], needs: [], waits: false },
    async ({ scene, reader, sender, topic }, asked) => {
      await scene.mustSubscribe(reader, [topic, asked]);
      await scene.mustSubscribe(sender, [topic, 1]);
      for (const qos of QOS) await scene.publish(sender, { topic, qos });
      await scene.publish(sender, { topic: `${scene.root}/b`, qos: 1 });
      await scene.readUntil(reader, () => !reader.awaitsRelease);
    },
  ),

  sceneCheck('deliveries/qos-by-wildcard', ['MQTT-3.8.4-6'], { cases: [1, 0] }, async (cast, asked) => {
    const { scene, reader, sender, topic } = cast;
    await scene.mustSubscribe(reader, [`${scene.root}/#`, asked]);
    await scene.publish(sender, { topic, qos: 2 });
  }),

  sceneCheck(
    'deliveries/at-most-once',
    ['MQTT-4.5.0-1'],
    {
      cases: [
        [0, 0],
        [0, 1],
        [1, 0],
      ] as const,
    },
    async ({ scene, reader, sender, topic }, [qos, asked]) => {
      await scene.mustSubscribe(reader, [topic, asked]);
      await scene.publish(sender, ...several(10, { topic, qos }));
      await scene.readUntil(reader, () => reader.arrivals.length > 0, 'one of the ten messages at least');
    },
  ),

  sceneCheck('deliveries/payloads', ['MQTT-4.5.0-1'], {}, async ({ scene, reader, sender, topic, peer }) => {
    await scene.mustSubscribe(reader, [topic, 1]);
    await scene.publish(sender, { topic, qos: 1, payload: '' });
    await scene.publish(sender, { topic, qos: 1, payload: peer.unique + EVERY_BYTE });
    for (const size of SHORT_SIZES)
      await scene.publish(sender, { topic, qos: 1, payload: peer.unique.padEnd(size, 'abc') });
  }),

  check('deliveries/long-payloads', ['MQTT-4.5.0-1'], forAll({ edges: LONG_SIZES }, longPayload), OWN_CONNECTIONS),

  sceneCheck('deliveries/order', ['MQTT-4.6.0-6'], { cases: QOS }, async (cast, qos) => {
    const { scene, reader, sender, topic } = cast;
    await scene.mustSubscribe(reader, [topic, 2]);
    await scene.publish(sender, ...several(8, { topic, qos }));
    await scene.linger();
    demandOrder(cast);
  }),

  sceneCheck(
    'deliveries/in-flight',
    ['MQTT-2.3.1-4', 'MQTT-4.6.0-6', 'MQTT-4.3.3-1'],
    { cases: (['clean', 'lasting'] as const).flatMap((kind) => [1, 2].map((qos) => ({ kind, qos }))) },
    async (cast, { kind, qos }) => {
      const { scene, reader } = cast;
      await scene.connect(reader.name, kind);
      await holdBack(cast, qos);
      await reader.release();
      await scene.readUntil(reader, () => reader.session.due.length === 0 && !reader.awaitsRelease);
    },
  ),

  sceneCheck('deliveries/order-when-sent-again', ['MQTT-4.6.0-6'], { cases: [1, 2] }, async (cast, qos) => {
    const { scene, reader } = cast;
    await scene.connect(reader.name, 'lasting');
    await holdBack(cast, qos);
    await scene.leave(reader, 'close');
    await scene.connect(reader.name, 'lasting');
    await scene.linger();
    demandOrder(cast);
  }),

  sceneCheck('deliveries/while-away', ['MQTT-3.1.2-5'], { cases: [1, 2] }, async (cast, qos) => {
    const { scene, reader, sender, topic } = cast;
    await scene.connect(reader.name, 'lasting');
    await scene.mustSubscribe(reader, [topic, 2]);
    await scene.leave(reader, 'close');
    await scene.publish(sender, ...several(3, { topic, qos }));
    await scene.connect(reader.name, 'lasting');
    demandOrder(cast);
  }),

  sceneCheck('subscriptions/overlapping', ['MQTT-3.3.5-1'], { cases: OVERLAPS, waits: false }, overlap),

  sceneCheck('subscriptions/replaced', ['MQTT-3.8.4-3'], { instead: 'MQTT-3.8.4-3' }, async (cast) => {
    const { scene, reader, sender, topic } = cast;
    await scene.retain(sender, { topic, qos: 1 });
    for (const qos of [2, 1, 2, 0]) {
      await scene.mustSubscribe(reader, [topic, qos]);
      await scene.publish(sender, { topic, qos: 2 });
    }
  }),

  sceneCheck('subscriptions/retained-qos', ['MQTT-3.3.1-5', 'MQTT-3.8.4-6'], { cases: [1, 2] }, async (cast, qos) => {
    const { scene, reader, sender, topic } = cast;
    await scene.retain(sender, { topic, qos });
    await scene.mustSubscribe(reader, [topic, 3 - qos]);
  }),

  sceneCheck('subscriptions/retained-in-a-lasting-session', ['MQTT-3.3.1-6', 'MQTT-4.3.3-1'], {}, async (cast) => {
    const { scene, reader, sender, topic } = cast;
    await scene.connect(reader.name, 'lasting');
    await scene.retain(sender, { topic, qos: 2 });
    await scene.mustSubscribe(reader, [topic, 2]);
    await scene.readUntil(reader, () => !reader.awaitsRelease);
  }),

  sceneCheck('subscriptions/several-at-once', ['MQTT-3.8.4-4'], { instead: 'MQTT-3.8.4-4' }, async (cast) => {
    const { scene, reader, sender } = cast;
    const [a, b, c] = ['a', 'b', 'c'].map((level) => `${scene.root}/${level}`) as [string, string, string];
    await scene.mustSubscribe(reader, [a, 1], [b, 2], [c, 1]);
    for (const topic of [a, b, c]) await scene.publish(sender, { topic, qos: 2 });
  }),

  sceneCheck('subscriptions/several-removed', ['MQTT-3.10.4-6'], { instead: 'MQTT-3.10.4-6' }, async (cast) => {
    const { scene, reader, sender } = cast;
    const [a, b, c, d] = ['a', 'b', 'c', 'd'].map((level) => `${scene.root}/${level}`) as [
      string,
      string,
      string,
      string,
    ];
    for (const topic of [a, b, c]) await scene.mustSubscribe(reader, [topic, 1]);
    await scene.unsubscribe(reader, a, d, b);
    for (const topic of [a, b, c]) await scene.publish(sender, { topic, qos: 1 });
  }),

  sceneCheck(
    'subscriptions/only-the-same-removed',
    ['MQTT-3.10.4-1'],
    {
      cases: [
        ['a', 'A'],
        ['a', 'a/'],
        ['a', '+'],
        ['a', '#'],
        ['+', 'a'],
        ['+', '+'],
      ] as const,
      instead: 'MQTT-3.10.4-1',
    },
    async ({ scene, reader, sender, topic }, [kept, removed]) => {
      await scene.mustSubscribe(reader, [`${scene.root}/${kept}`, 1]);
      await scene.mustSubscribe(sender, [`${scene.root}/${removed}`, 1]);
      await scene.unsubscribe(reader, `${scene.root}/${removed}`);
      await scene.publish(sender, { topic, qos: 1 });
    },
  ),
];
