import {
  type HistoryModel,
  linearizable,
  matches,
  type RaceCommand,
  type RaceTest,
  rule,
  showValue,
} from 'tcp-conformance';
import { Board, type Entry, VIEW } from './board.js';

type Input = { readonly add: Entry } | 'view';

/** The state is the race's own entries. An add gives whether it was accepted, and a view gives those entries. */
const model: HistoryModel<readonly Entry[], Input> = {
  initial: [],
  step(entries, input, output) {
    if (input === 'view') return output === undefined || matches(entries, output) ? entries : undefined;
    const isNew = entries.every(([name]) => name !== input.add[0]);
    if (output !== undefined && output !== isNew) return undefined;
    return isNew ? [...entries, input.add] : entries;
  },
};

const EITHER_WAY = [rule('SVC-BOARD-UNIQUE', { ok: { $type: 'boolean' } })];

interface Race {
  readonly board: Board;
  /** By what each stands for. */
  readonly names: Map<string, string>;
}

/** Connections with the same `slot` ask for the same name. */
const adding =
  (slot: (round: number, connection: number) => string): RaceCommand<Race> =>
  (racer, { board, names }) => {
    const key = slot(racer.round, racer.connection);
    const name = names.get(key) ?? board.newName();
    names.set(key, name);
    const add: Entry = [name, `r${racer.connection}`];
    const request = board.request(add);
    return racer.record({ add }, async (ask) => matches({ ok: true }, await ask(request, EITHER_WAY)));
  };

const viewing: RaceCommand<Race> = (racer, { board, names }) =>
  racer.record('view', async (ask) =>
    board.entriesIn(await ask(VIEW)).filter(([name]) => [...names.values()].includes(name)),
  );

function show(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'accepted' : 'refused';
  if (Array.isArray(value)) return `a board with ${showValue(value)}`;
  return value === 'view' ? 'view' : `add ${showValue((value as { add: Entry }).add)}`;
}

/** Each entry is paid for, so there are no random cases. */
const race = (test: Pick<RaceTest<Race>, 'commands' | 'rounds' | 'crashes'>) =>
  linearizable<Race>({
    ...test,
    model,
    setUp: async (peer, link) => ({ board: await Board.open(peer, link, 'race'), names: new Map() }),
    last: viewing,
    connections: 3,
    share: 0,
    show,
  });

const ownName = adding((round, connection) => `${round} ${connection}`);

export const forOneName = race({ commands: [adding(String)], rounds: 5 });
export const withManyNames = race({ commands: [ownName], rounds: 3 });
export const throughACrash = race({ commands: [ownName], rounds: 2, crashes: true });
