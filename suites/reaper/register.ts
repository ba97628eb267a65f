import { type Check, type CheckOptions, check, forAll, type Outcome, type Peer, type Suite } from 'tcp-conformance';
import { register, response, statusOf } from './messages.js';

const UNKNOWN_CLASS = 'kit.no-such-class';
/** A server that takes one client at a time may close a connection because it still sees the last. */
const TURNED_AWAY_MS = 500;
const SMALL_ID = { keepId: true };
const OWN_CONNECTION: CheckOptions = { exclusive: true, overlaps: true };

async function registerAs(peer: Peer, request: unknown): Promise<Outcome> {
  const link = await peer.open({ bare: true });
  const outcome = await link.ask(request, SMALL_ID);
  await link.leave('fin');
  return outcome;
}

const memory = (): { hasClasses?: boolean } => ({});

/** A server without classes refuses nobody. */
async function hasClasses(peer: Peer): Promise<boolean> {
  const known = peer.shared(memory);
  const refuses = async (identifier?: string): Promise<boolean> => {
    let outcome = await registerAs(peer, register(identifier));
    if (outcome.kind === 'closed') {
      await peer.pause(TURNED_AWAY_MS);
      outcome = await registerAs(peer, register(identifier));
    }
    return outcome.kind === 'closed' || Number(statusOf(outcome)) >= 400;
  };
  known.hasClasses ??= (await refuses(UNKNOWN_CLASS)) || (await refuses());
  return known.hasClasses;
}

export const features: Suite['features'] = {
  classes: async (peer) => ((await hasClasses(peer)) ? undefined : 'The server has no connection classes.'),
  'no-classes': async (peer) => ((await hasClasses(peer)) ? 'The server has connection classes.' : undefined),
};

export const registerChecks: Check[] = [
  check(
    'register/accepted',
    ['RPR-REGISTER'],
    async (peer) => {
      const { identifier } = peer.options;
      const classes = await hasClasses(peer);
      for (const name of new Set(classes ? [identifier] : [identifier, UNKNOWN_CLASS, undefined])) {
        peer.expect(
          await registerAs(peer, register(name)),
          response({ status: 200, ...(classes && name !== undefined && { identifier }) }),
        );
      }
    },
    OWN_CONNECTION,
  ),
  check(
    'register/unknown-identifier',
    ['RPR-REGISTER-UNKNOWN'],
    async (peer) => {
      for (const name of [UNKNOWN_CLASS, `${peer.options.identifier}.${UNKNOWN_CLASS}`]) {
        peer.expect(await registerAs(peer, register(name)), response({ status: 404 }));
      }
    },
    { ...OWN_CONNECTION, needs: ['classes'] },
  ),
  check(
    'register/no-identifier',
    ['RPR-REGISTER-NONE'],
    forAll({ edges: [register(undefined), { type: 'register', id: 0 }] }, async (peer, request) =>
      peer.expect(await registerAs(peer, request), response({ status: 400 })),
    ),
    { ...OWN_CONNECTION, needs: ['classes'], stage: 'errors' },
  ),
  check(
    'register/no-data',
    ['RPR-REGISTER'],
    async (peer) => peer.expect(await registerAs(peer, { type: 'register', id: 0 }), response({ status: 200 })),
    { ...OWN_CONNECTION, needs: ['no-classes'], assumes: ['RPR-REGISTER'], stage: 'errors' },
  ),
  check(
    'register/optional',
    ['RPR-REGISTER-OPTIONAL'],
    async (peer) => void (await (await peer.open({ bare: true })).verify(peer.sample, { as: 'RPR-REGISTER-OPTIONAL' })),
    { ...OWN_CONNECTION, needs: ['no-classes'] },
  ),
  check(
    'register/joined',
    ['COM-JOINED'],
    async (peer) => {
      const link = await peer.open({ bare: true });
      const [, next] = await link.askAll([register(peer.options.identifier), peer.sample], (at) => ({
        keepId: at === 0,
      }));
      if (next) peer.judge(next, undefined, 'COM-JOINED');
    },
    { ...OWN_CONNECTION, stage: 'stream', assumes: ['RPR-REGISTER', 'RPR-PING'] },
  ),
];
