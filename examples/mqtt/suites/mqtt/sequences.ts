// Random sequences of steps by two clients, which the model judges. One that fails is shrunk to the fewest steps.
import { type Check, check, fc, forAll, type Peer } from 'tcp-conformance';
import { OWN_CONNECTIONS } from './deliveries.js';
import { Scene } from './model/scene.js';

/** A step that makes no sense at its moment does nothing, so that any part of a sequence is a sequence. */
type Step = (scene: Scene) => Promise<unknown>;

// So few, that most steps bear on an earlier one.
const name = fc.constantFrom('ann', 'bob');
const topic = fc.constantFrom('a', 'a/b', 'b');
const filter = fc.constantFrom('a', 'a/b', '+', 'a/#', '+/b', '#');
const qos = fc.constantFrom(1, 2, 0);

const below = ({ root }: Scene, levels: string): string => `${root}/${levels}`;

const subscribe = fc.tuple(name, filter, qos).map(
  ([who, levels, asked]): Step =>
    async (scene) => {
      const client = await scene.client(who);
      if (client.link) await scene.subscribe(client, [below(scene, levels), asked]);
    },
);

const unsubscribe = fc.tuple(name, filter).map(
  ([who, levels]): Step =>
    async (scene) => {
      const client = await scene.client(who);
      if (client.link) await scene.unsubscribe(client, below(scene, levels));
    },
);

const publish = fc.tuple(name, topic, qos).map(
  ([who, levels, chosen]): Step =>
    async (scene) => {
      const client = await scene.client(who);
      await scene.publish(client.link ? client : await scene.client('keeper'), {
        topic: below(scene, levels),
        qos: chosen,
      });
    },
);

const retain = fc.tuple(topic, fc.constantFrom(1, 2)).map(
  ([levels, chosen]): Step =>
    async (scene) => {
      await scene.retain(await scene.client('keeper'), { topic: below(scene, levels), qos: chosen });
    },
);

const remove = topic.map(
  (levels): Step =>
    async (scene) => {
      const draft = { topic: below(scene, levels), qos: 1, payload: '' };
      if (scene.isRetained(draft.topic)) await scene.retain(await scene.client('keeper'), draft);
    },
);

const leave = fc.tuple(name, fc.constantFrom('disconnect', 'close')).map(
  ([who, how]): Step =>
    async (scene) => {
      const client = await scene.client(who);
      if (client.link) await scene.leave(client, how);
    },
);

const connect = fc.tuple(name, fc.constantFrom('lasting', 'lasting', 'clean')).map(
  ([who, kind]): Step =>
    (scene) =>
      scene.connect(who, kind),
);

const weighted = (...choices: [fc.Arbitrary<Step>, number][]): fc.Arbitrary<Step> =>
  fc.oneof(...choices.map(([arbitrary, weight]) => ({ arbitrary, weight })));

const step = weighted(
  [publish, 6],
  [subscribe, 5],
  [unsubscribe, 2],
  [retain, 2],
  [remove, 1],
  [leave, 1],
  [connect, 2],
);

const play = (peer: Peer, steps: readonly Step[]): Promise<void> =>
  Scene.play(peer, async (scene) => {
    await scene.connect('ann', 'lasting');
    for (const each of steps) await each(scene);
    // What was kept for a client that is away shows only when it is back.
    if (!(await scene.client('ann')).link) await scene.connect('ann', 'lasting');
  });

export const sequenceCheck: Check = check(
  'deliveries/random-sequences',
  ['MQTT-4.5.0-1', 'MQTT-3.3.2-3', 'MQTT-3.8.4-6', 'MQTT-3.10.4-2', 'MQTT-3.3.1-6', 'MQTT-3.1.2-5'],
  forAll({ edges: [], arbitrary: fc.array(step, { minLength: 1, maxLength: 24, size: 'max' }) }, play, { share: 0.1 }),
  OWN_CONNECTIONS,
);
