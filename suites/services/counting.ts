import { type Check, check, eachRequest, fc, forAll } from 'tcp-conformance';
import type { CharFindRequest } from '../../generated/services/types.js';

const finding = (find: string, count: string): CharFindRequest => ({ type: 'charcount', findchar: true, find, count });

/** Characters that a regex, a format string, a trim or a charset would treat differently. */
const TRICKY = [...'aA .*+?^$|\\([{%"0é日\0\n'];

/** Random text seldom holds a random character, so these are made to. */
const occurrences = {
  edges: [
    finding('l', 'sally'),
    finding('x', 'sally'),
    finding('a', 'aaa'),
    finding('S', 'Sisters'),
    finding('s', 'Sisters'),
    finding('e', 'éeê😀e'),
    finding('a', 'a'.repeat(300)),
    ...TRICKY.map((find) => finding(find, `${find}b${find}${find}c${find}`)),
  ],
  arbitrary: fc
    .tuple(fc.constantFrom(...TRICKY), fc.string({ unit: fc.constantFrom(...TRICKY) }))
    .map((pair) => finding(...pair)),
};

export const countingChecks: Check[] = [
  check('charcount/occurrences', ['SVC-COUNT-FIND'], eachRequest(occurrences, undefined, { share: 0.3 }), {
    needs: ['charcount'],
  }),
  check(
    'charcount/unused-find',
    ['SVC-COUNT-LENGTH'],
    async (peer) => void (await peer.verify({ ...finding('l', 'sally'), findchar: false })),
    { needs: ['charcount'], assumes: ['SVC-COUNT-LENGTH'] },
  ),
  check(
    'charcount/not-one-character',
    ['SVC-ERR-VALUE'],
    forAll({ edges: ['ll', ''] }, (peer, find) =>
      peer.verify(finding(find, 'sally'), {
        fault: { kind: 'invalidValue', operation: 'charcount-find', member: '/find' },
      }),
    ),
    { needs: ['charcount'], stage: 'hostile' },
  ),
];
