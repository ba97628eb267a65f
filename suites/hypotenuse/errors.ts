import { type Check, check, forAll, Payload } from 'tcp-conformance';

/** Each of the last four is 0 or 1 once it has been cut to 8, 16 or 32 bits. */
const UNKNOWN_OPERATIONS = [2, -1, 99, 256, 65_537, 2 ** 32, 2 ** 32 + 1];

export const errorChecks: Check[] = [
  check(
    'errors/operation-number',
    ['HYP-ERR-OPERATION'],
    forAll({ edges: UNKNOWN_OPERATIONS }, (peer, operation) =>
      peer.verify({ operation, a: 3, b: 4 }, { fault: { kind: 'unknownOperation', member: '/operation' } }),
    ),
    { stage: 'errors' },
  ),
  check(
    'errors/empty-payload',
    ['HYP-ERR-MALFORMED'],
    forAll({ edges: [''] }, (peer, text) => peer.verify(new Payload(text), { fault: { kind: 'malformed' } })),
    { stage: 'hostile' },
  ),
];
