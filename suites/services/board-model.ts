import { type Check, type Command, check, fc, type Link, stateful } from 'tcp-conformance';
import { Board, type Entry } from './board.js';

interface State {
  readonly board: Board;
  /** The one in use comes first. There are two where the server serves two at once. */
  links: Link[];
  /** What this sequence has added. */
  readonly own: Entry[];
}

const inUse = ({ links }: State): Link => links[0] as Link;
const hasAdded = ({ own }: State): boolean => own.length > 0;

const view: Command<State> = { run: async (state) => void (await state.board.view(inUse(state))) };

function adding(entryFor: (state: State) => Entry, applies?: (state: State) => boolean): Command<State> {
  const run = async (state: State): Promise<void> => {
    const entry = entryFor(state);
    await state.board.add(inUse(state), entry);
    state.own.push(entry);
  };
  return { applies, run };
}

const add = (story: string): Command<State> => adding(({ board }) => [board.newName(), story]);

/** A search of the board as one text would take the next name for one that is there. */
const addWithLongerName = adding(({ board }) => [`${board.newName()}x`, 'long']);
const addWithShorterName = adding(({ own }) => [own.at(-1)?.[0].slice(0, -1) ?? '', 'short']);

const addAgain = (which: number): Command<State> => ({
  applies: hasAdded,
  run: (state) =>
    state.board.addAgain(inUse(state), [state.own[which % state.own.length]?.[0] ?? '', state.board.newName()]),
});

const switchConnection: Command<State> = {
  async run(state, peer) {
    if (state.links.length > 1) state.links.reverse();
    else await reconnect.run(state, peer);
  },
};

const reconnect: Command<State> = {
  async run(state, peer) {
    await inUse(state).leave('fin');
    state.links[0] = await peer.open();
  },
};

export const boardModelCheck: Check = check(
  'storyboard/model',
  ['SVC-BOARD-ADD', 'SVC-BOARD-VIEW', 'SVC-BOARD-KEEP', 'SVC-BOARD-UNIQUE', 'SVC-BOARD-REFUSED'],
  stateful<State>({
    async initial(peer) {
      const links = (await peer.connections(2)) > 1 ? [await peer.open(), await peer.open()] : [await peer.open()];
      const board = await Board.open(peer, links[0] as Link, 'model');
      if (links[1]) await board.view(links[1]);
      return { board, links, own: [] };
    },
    sequences: [
      [add('one'), view, reconnect, view],
      [add('b'), addAgain(0)],
      // Neither names nor stories come in sorted order, and two stories are equal.
      [
        addWithLongerName,
        addWithShorterName,
        add('z'),
        switchConnection,
        add('a'),
        add('a'),
        addAgain(2),
        switchConnection,
        addAgain(3),
      ],
    ],
    commands: [
      fc.stringMatching(/^[a-z]{1,4}$/).map(add),
      fc.nat(9).map(addAgain),
      fc.constantFrom(view, switchConnection, reconnect),
    ],
    maxCommands: 6,
    share: 0.06,
    cap: 6,
  }),
  { needs: ['storyboard-view'], exclusive: true, overlaps: true, assumes: ['COM-KEEP-OPEN', 'COM-NO-EXTRA'] },
);
