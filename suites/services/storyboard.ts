import { type Check, type CheckOptions, check, forAll, matches, type Peer, showValue } from 'tcp-conformance';
import { Board } from './board.js';
import { boardModelCheck } from './board-model.js';

const RACERS = 3;

/** What a store that keeps an entry a line, or splits at a separator, or has the wrong charset, would change. */
const AWKWARD_STORIES = [' Two, "Three": 4; ', 'a|b\tc\nd\\n', 'é日😀'];

const ON_A_WORKING_BOARD: CheckOptions = {
  needs: ['storyboard'],
  exclusive: true,
  overlaps: true,
  assumes: ['SVC-BOARD-VIEW', 'SVC-BOARD-ADD', 'SVC-BOARD-KEEP', 'COM-KEEP-OPEN', 'COM-NO-EXTRA'],
};

async function race(peer: Peer): Promise<void> {
  const links = await peer.openSeveral(RACERS);
  const board = await Board.open(peer, links[0], 'race');
  // Once each has been answered, the server is waiting on all of them.
  for (const link of links.slice(1)) await board.view(link);
  const name = board.newName();
  const requests = links.map((_, at) => board.request([name, `r${at}`]));
  const outcomes = await Promise.all(links.map((link, at) => link.ask(requests[at])));
  for (const outcome of outcomes) peer.expect(outcome, { ok: { $type: 'boolean' } });
  const winners = requests.filter((_, at) => matches({ value: { ok: true } }, outcomes[at])).map(({ story }) => story);
  await board.view(links[0]);
  const kept = board.entries.filter(([each]) => each === name).map(([, story]) => story);
  if (winners.length === 1 && String(kept) === String(winners)) return;
  peer.fail({
    expected: 'one of the entries accepted, and that one alone on the board',
    actual: `accepted: ${showValue(winners)}; on the board: ${showValue(kept)}`,
  });
}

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
  check('storyboard/racing-adds', ['SVC-BOARD-UNIQUE'], forAll({ edges: [1, 2, 3, 4, 5] }, race), {
    ...ON_A_WORKING_BOARD,
    assumes: [...(ON_A_WORKING_BOARD.assumes ?? []), 'SVC-BOARD-UNIQUE', 'SVC-BOARD-REFUSED'],
  }),
  check('storyboard/survives-a-crash', ['SVC-BOARD-DURABLE'], survivesACrash, {
    ...ON_A_WORKING_BOARD,
    overlaps: false,
    deathBreaks: 'SVC-BOARD-DURABLE',
  }),
  check(
    'errors/missing-member/storyboard',
    ['SVC-ERR-MISSING'],
    forAll({ edges: ['view', 'name', 'story'] as const }, lacking),
    {
      needs: ['storyboard'],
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
    { needs: ['storyboard'], stage: 'hostile' },
  ),
];
