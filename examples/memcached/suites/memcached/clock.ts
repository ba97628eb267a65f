import { type Check, check, type Peer } from 'tcp-conformance';
import { BASICS, Session } from './session.js';
import { flush, get, set, touch } from './steps.js';

/** With a clock that is a second out, at least a second remains to see that the item is still there. */
const SECONDS = 3;

function skipUnlessAsked(peer: Peer): void {
  if (peer.options.clock !== 'yes') peer.skip('It waits for the clock. Ask for it with --option clock=yes.');
}

async function expectGoneInTime(peer: Peer, session: Session, name: string): Promise<void> {
  await peer.pause((SECONDS + 1) * 1000);
  peer.expect(await peer.ask(get(session.keyOf(name))), []);
}

export const clockChecks: Check[] = [
  check(
    'expiry/in-time',
    ['MC-EXPIRES'],
    async (peer) => {
      skipUnlessAsked(peer);
      const session = new Session(peer);
      await session.play(
        set('brief', 'one', 0, SECONDS),
        set('kept', 'two', 0, SECONDS),
        touch('kept', 0),
        get('brief'),
      );
      await expectGoneInTime(peer, session, 'brief');
      await session.play(get('kept'));
    },
    { assumes: [...BASICS, 'MC-EXPTIME', 'MC-TOUCH'] },
  ),
  check(
    'expiry/delayed-flush',
    ['MC-FLUSH-DELAY', 'MC-FLUSH'],
    async (peer) => {
      skipUnlessAsked(peer);
      const session = new Session(peer);
      await session.play(set('a', 'one'));
      peer.expect(await peer.ask({ ...flush, delay: SECONDS }), 'OK');
      await session.play(get('a'));
      await expectGoneInTime(peer, session, 'a');
    },
    // Late, because after a failure the flush may be still to come, and would upset any check of items.
    { assumes: [...BASICS, 'MC-FLUSH'], exclusive: true, stage: 'hostile' },
  ),
];
