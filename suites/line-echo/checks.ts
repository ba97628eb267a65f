import {
  type Check,
  type CheckOptions,
  CLOSED,
  check,
  eachRequest,
  fc,
  forAll,
  type Link,
  type Outcome,
  type Peer,
  showValue,
} from 'tcp-conformance';
import type { Goodbye, Quit } from '../../generated/line-echo/types.js';

const QUIT: Quit = 'quit';
const GOODBYE: Goodbye = 'Goodbye!';

const ALMOST_QUIT = ['QUIT', 'quit ', ' quit', 'Quit', 'quitter', 'I quit', 'qui', 'exit'];
const OTHER_TEXT = {
  edges: ['é', 'a\tb', '日本語', '😀'],
  arbitrary: fc.string({ unit: fc.constantFrom(...'aZ é߷€日😀'), minLength: 1 }),
};

const ENDS_A_CONNECTION: CheckOptions = { stage: 'leaving', exclusive: true, deathBreaks: 'LIN-QUIT' };

function expectCrlf(peer: Peer, outcome: Outcome): void {
  if (outcome.kind !== 'reply' || outcome.bytes.toString('latin1').endsWith('\r\n')) return;
  const wanted = `${outcome.value}\r\n`;
  peer.fail({ requirement: 'LIN-CRLF', expected: showValue(wanted), actual: showValue(outcome.bytes.toString()) });
}

async function quit(peer: Peer, link: Link): Promise<Outcome> {
  await link.verify(QUIT);
  const goodbye = await link.receive({ wanted: GOODBYE });
  peer.expect(goodbye, GOODBYE);
  peer.expect(await link.receive({ wanted: GOODBYE }), CLOSED);
  return goodbye;
}

export const checks: Check[] = [
  check(
    'lines/crlf',
    ['LIN-CRLF'],
    async (peer) => {
      const link = await peer.open({ bare: true });
      expectCrlf(peer, await link.receive());
      expectCrlf(peer, await link.ask('hello'));
    },
    { exclusive: true, assumes: ['LIN-GREETING'] },
  ),
  check('lines/other-text', ['LIN-TEXT'], eachRequest(OTHER_TEXT, undefined, { share: 0.2 }), {
    stage: 'errors',
    assumes: ['LIN-ECHO'],
  }),
  check(
    'lines/bare-lf',
    ['LIN-BARE-LF'],
    forAll({ edges: ['hello', ''] }, (peer, line) =>
      peer.verify(line, { as: 'LIN-BARE-LF', frame: (payload) => Buffer.from(`${payload}\n`) }),
    ),
    { stage: 'errors' },
  ),
  check(
    'quit/exact',
    ['LIN-QUIT-EXACT'],
    forAll({ edges: ALMOST_QUIT }, async (peer, line) => {
      const outcome = await peer.ask(line);
      peer.expect(outcome, { $regex: '^(?!Goodbye)' });
      await peer.expectSilence();
    }),
    { assumes: ['COM-KEEP-OPEN', 'COM-NO-EXTRA'] },
  ),
  check(
    'quit/closes',
    ['LIN-QUIT', 'LIN-CRLF'],
    async (peer) => {
      const goodbye = await quit(peer, peer);
      expectCrlf(peer, goodbye);
      await peer.pause(5 + peer.latencyMs);
      await peer.expectServing('LIN-QUIT');
    },
    ENDS_A_CONNECTION,
  ),
  check(
    'quit/spares-others',
    ['LIN-QUIT'],
    async (peer) => {
      const [staying, leaving] = await peer.openSeveral(2);
      await quit(peer, leaving);
      await peer.pause(5 + peer.latencyMs);
      await staying.verify(peer.sample, { as: 'LIN-QUIT' });
    },
    { ...ENDS_A_CONNECTION, assumes: ['LIN-QUIT', 'COM-NO-EXTRA'] },
  ),
];
