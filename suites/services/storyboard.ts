import { type Check, type CheckOptions, check, forAll, type Peer } from 'tcp-conformance';
import { Board } from './board.js';
import { boardModelCheck } from './board-model.js';
import { forOneName, throughACrash, withManyNames } from './board-races.js';

/** What a store that keeps an entry a line, or splits at a separator, or has the wrong charset, would change. */
const AWKWARD_STORIES = [' Two, "Three": 4; ', 'a|b\tc\nd\\n', 'é日😀'];

const ON_A_WORKING_BOARD: CheckOptions = {
  needs: ['storyboard-view'],
  exclusive: true,
  overlaps: true,
  assumes: ['SVC-BOARD-VIEW', 'SVC-BOARD-ADD', 'SVC-BOARD-KEEP', 'COM-KEEP-OPEN', 'COM-NO-EXTRA'],
};

async function survivesACrash(peer: Peer): Promise<void> {
  if (!peer.canCrash) peer.skip('It has to kill the server. To run it, let the kit start the server: --start COMMAND.');
  const board = await Board.open(peer, peer, 'durability');
  for (const story of [...AWKWARD_STORIES, 'last']) await board.add(peer, [board.newName(), story]);
  const name = board.entries.at(-1)?.[0] ?? '';
  await peer.crash();
  await board.view(peer, 'SVC-BOARD-DURABLE');
  await board.addAgain(peer, [name, board.newName()]);
  // A server that has read its store rightly may still spoil it, as it starts or with its next write.
  await board.add(peer, [board.newName(), 'later']);
  await peer.crash();
  await board.view(peer, 'SVC-BOARD-DURABLE');
}

async function lacking(peer: Peer, key: 'view' | 'name' | 'story'): Promise<void> {
  const board = new Board(peer, 'errors');
  const { [key]: _, ...request } = board.request([board.newName(), 's']);
  await peer.verify(request, { fault: { kind: 'missingMember', operation: 'storyboard-add', member: `/${key}` } });
}

export const storyboardChecks: Check[] = [
  boardModelCheck,
  check(
    'storyboard/text',
    ['SVC-BOARD-ADD', 'SVC-BOARD-KEEP'],
    forAll({ edges: [...AWKWARD_STORIES, 'A long story. '.repeat(19)] }, async (peer, story) => {
      const board = await Board.open(peer, peer, 'text');
      await board.add(peer, [board.newName(), story]);
      await board.view(peer);
    }),
    ON_A_WORKING_BOARD,
  ),
  check(
    'storyboard/view-adds-nothing',
    ['SVC-BOARD-VIEW'],
    async (peer) => {
      const board = await Board.open(peer, peer, 'text');
      const name = board.newName();
      const outcome = await peer.ask({ ...board.request([name, 'unasked']), view: true });
      peer.expect(outcome, { ok: true, users: { $not: { $contains: name } } });
    },
    ON_A_WORKING_BOARD,
  ),
  check(
    'storyboard/names-in-another-case',
    ['SVC-BOARD-CASE'],
    async (peer) => {
      const board = await Board.open(peer, peer, 'text');
      const name = board.newName();
      await board.add(peer, [name, 'upper']);
      peer.expect(await peer.ask(board.request([name.toLowerCase(), 'lower'])), { ok: true });
    },
    ON_A_WORKING_BOARD,
  ),
  check('storyboard/racing-adds', ['SVC-BOARD-UNIQUE'], forOneName, {
    ...ON_A_WORKING_BOARD,
    assumes: [...(ON_A_WORKING_BOARD.assumes ?? []), 'SVC-BOARD-UNIQUE', 'SVC-BOARD-REFUSED'],
  }),
  check('storyboard/racing-names', ['SVC-BOARD-KEEP'], withManyNames, ON_A_WORKING_BOARD),
  check('storyboard/survives-a-crash', ['SVC-BOARD-DURABLE'], survivesACrash, {
    ...ON_A_WORKING_BOARD,
    overlaps: false,
    deathBreaks: 'SVC-BOARD-DURABLE',
  }),
  check('storyboard/crash-in-a-race', ['SVC-BOARD-DURABLE'], throughACrash, {
    ...ON_A_WORKING_BOARD,
    assumes: [...(ON_A_WORKING_BOARD.assumes ?? []), 'SVC-BOARD-DURABLE'],
    deathBreaks: 'SVC-BOARD-DURABLE',
  }),
  check(
    'errors/missing-member/storyboard',
    ['SVC-ERR-MISSING'],
    forAll({ edges: ['view', 'name', 'story'] as const }, lacking),
    {
      needs: ['storyboard-view'],
      stage: 'errors',
    },
  ),
  check(
    'errors/wrong-type/storyboard',
    ['SVC-ERR-TYPE', 'SVC-ERR-TYPE-MESSAGE'],
    forAll({ edges: ['view', 'name', 'story'] }, (peer, key) => {
      const board = new Board(peer, 'errors');
      const request = { ...board.request([board.newName(), 's']), [key]: {} };
      return peer.verify(request, {
        fault: { kind: 'wrongType', operation: 'storyboard-add', member: `/${key}`, sent: 'object' },
      });
    }),
    { needs: ['storyboard-view'], stage: 'hostile' },
  ),
];
