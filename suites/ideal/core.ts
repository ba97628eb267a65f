import { type Check, check, fc, forAll, type Rule, rule } from 'tcp-conformance';
import type { IdealRequest } from '../../generated/ideal/types.js';

const unknown = (hash: number): IdealRequest => ({ hash, command: 'kit.unknown' });

const LARGE_HASHES = {
  edges: [2 ** 31, 2 ** 32 + 1, 2 ** 53 - 1],
  arbitrary: fc.integer({ min: 2 ** 31, max: 2 ** 53 - 1 }),
};

export const PUSH_FORM: Rule = {
  ...rule('IDL-PUSH', { status: { $type: 'integer' }, files: { $optional: { $oneOf: [null, []] } } }),
  when: { hash: 0, status: { $any: true } },
};

export const coreChecks: Check[] = [
  check('responses/status', ['IDL-STATUS'], async (peer) => void (await peer.verify(unknown(1)))),
  check(
    'responses/hash-used-before',
    ['IDL-RESPONSE'],
    async (peer) => {
      await peer.verify(unknown(77), { keepId: true });
      await peer.verify(unknown(77), { keepId: true });
    },
    { assumes: ['IDL-RESPONSE', 'COM-KEEP-OPEN', 'COM-NO-EXTRA'] },
  ),
  check(
    'responses/large-hash',
    ['IDL-HASH-LARGE'],
    forAll(LARGE_HASHES, (peer, hash) => peer.verify(unknown(hash), { keepId: true }), { share: 0.05, cap: 100 }),
    { stage: 'errors', assumes: ['IDL-RESPONSE'] },
  ),
  check(
    'responses/line-break-in-frame',
    ['COM-JSON-SPELLING'],
    async (peer) =>
      void (await peer.verify(unknown(1), {
        as: 'COM-JSON-SPELLING',
        spell: (request) => `${JSON.stringify(request)}\n`,
      })),
  ),
  check(
    'responses/unknown-command-with-files',
    ['IDL-RESPONSE'],
    async (peer) => {
      const link = await peer.open();
      await link.send({ ...unknown(1), files: [{ name: 'kit-hello.txt', size: 5, type: 'text/plain' }] });
      // Status 1 is as good as a final one. The format of the blocks that it asks for is the application's.
      peer.expect(await link.receive({ wanted: { status: 1 } }), {
        hash: { $request: '/hash' },
        status: { $type: 'integer' },
      });
    },
    { stage: 'hostile', exclusive: true, assumes: ['IDL-RESPONSE'] },
  ),
  check(
    'pushes/form',
    ['IDL-PUSH'],
    async (peer) => {
      // A new connection, because a greeting is the commonest push.
      const link = await peer.open();
      await link.ask(peer.sample);
      await link.receive({ waitMs: 5 + 1.5 * peer.latencyMs });
    },
    { exclusive: true },
  ),
];
