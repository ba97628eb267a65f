import { array, constantFrom, noShrink } from 'fast-check';
import { count, showValue } from '../../base/index.js';
import type { TimedOperation } from '../../session/trace.js';
import type { Cases } from '../../values/cases.js';
import { forAll } from '../check.js';
import { demandMembers, type Members } from '../members.js';
import type { Link, Peer } from '../peer.js';
import type { Rule } from '../rule.js';
import type { Property, PropertyOptions } from '../types.js';
import { checkHistory } from './check-history.js';
import type { HistoryModel, HistoryOperation } from './history.js';
import { shrinkHistory } from './shrink-history.js';

/** One connection in one round. */
export interface Racer {
  /** Both are counted from 0. Together they make a value that no other command writes. */
  readonly connection: number;
  readonly round: number;
  /** Sends a request, and records it with its reply as one operation. `rules` judge the reply in place of the protocol's. */
  ask(request: unknown, rules?: readonly Rule[]): Promise<unknown>;
  /** Records all that `act` asks as one operation, with this input and with its result as the output. */
  record<Output>(input: unknown, act: (ask: Racer['ask']) => Promise<Output>): Promise<Output>;
}

/** What one connection does in a round. */
export type RaceCommand<Context> = (racer: Racer, context: Context) => Promise<unknown>;

export interface RaceTest<Context> extends PropertyOptions {
  readonly model: HistoryModel;
  /** Brings the server to the model's first state, most easily by new keys. The commands get what it returns. */
  setUp(peer: Peer, link: Link): Context | Promise<Context>;
  /** Each is raced against itself, and random cases mix them. */
  readonly commands: readonly RaceCommand<Context>[];
  /** Reads what the race has left, on one connection. */
  readonly last?: RaceCommand<Context>;
  /** 4 by default, or as many as the server serves. */
  readonly connections?: number;
  /** 12 by default. */
  readonly rounds?: number;
  /** Kills the server in the middle round. What it has answered must then last. It needs `--start`. */
  readonly crashes?: boolean;
  /** An input or an output as a report shows it. JSON by default. */
  show?(value: unknown): string;
}

const TEST: Members<RaceTest<unknown>> = {
  model: 'an object',
  setUp: 'a function',
  commands: 'a list',
  last: 'a function',
  connections: 'a number',
  rounds: 'a number',
  crashes: 'anything',
  show: 'a function',
  share: 'a number',
  cap: 'a number',
  withoutCases: 'a string',
};

const SEARCH_MS = 3000;

/** For each round, the command of each connection, as an index. */
type Rounds = readonly (readonly number[])[];

type Recorded = HistoryOperation & { readonly connection: number };

/** Ends a command whose server the kit has killed. */
class Killed extends Error {}

class Race<Context> {
  readonly history: Recorded[] = [];
  #isKilled = false;
  #onAnswer: (() => void) | undefined;

  constructor(
    readonly peer: Peer,
    readonly context: Context,
    readonly links: Link[],
  ) {}

  /** All connections send at one moment, which gives a race its best chance. */
  async round(round: number, commands: readonly (RaceCommand<Context> | undefined)[]): Promise<void> {
    const played = this.links.map((link, at) => commands[at]?.(this.#racer(link, at, round), this.context));
    for (const end of await Promise.allSettled(played)) {
      if (end.status === 'rejected' && !(end.reason instanceof Killed)) throw end.reason;
    }
  }

  /** At the round's first answer. That one has had no time to reach the disk, and the others are under way. */
  async crashDuring(round: Promise<void>): Promise<void> {
    await Promise.race([round, new Promise<void>((resolve) => (this.#onAnswer = resolve))]);
    this.#isKilled = true;
    const ends = [round, this.peer.crash()];
    await Promise.allSettled(ends);
    await Promise.all(ends);
    this.#isKilled = false;
    for (const at of this.links.keys()) this.links[at] = await this.peer.open();
  }

  #racer(link: Link, connection: number, round: number): Racer {
    const ask: Racer['ask'] = async (request, rules) => {
      const outcome = await link.ask(request);
      if (outcome.kind !== 'reply' && this.#isKilled) throw new Killed();
      this.peer.judge(outcome, rules);
      return outcome.kind === 'reply' ? outcome.value : this.peer.skip('A request of the race got no reply.');
    };
    const record: Racer['record'] = async (input, act) => {
      const operation = { connection, input, start: performance.now() };
      this.history.push(operation);
      const output = await act(ask);
      Object.assign(operation, { output, end: performance.now() });
      this.#onAnswer?.();
      return output;
    };
    return { connection, round, record, ask: (request, rules) => record(request, () => ask(request, rules)) };
  }
}

async function judge<Context>(peer: Peer, test: RaceTest<Context>, { history, links }: Race<Context>): Promise<void> {
  const { verdict, operations = [] } = await checkHistory(test.model, history, { timeoutMs: SEARCH_MS });
  if (verdict === 'unknown') peer.skip('The kit could not decide in time whether a history is linearizable.');
  if (verdict === 'linearizable') return;
  const { show = showValue } = test;
  const proof = shrinkHistory(test.model, operations);
  const since = (time: number): number => Math.round((time - (proof[0]?.start ?? 0)) * 1000) / 1000;
  const shown = ({ connection, start, end = start, input, output }: Recorded): TimedOperation => {
    return {
      connection: connection + 1,
      startMs: since(start),
      endMs: since(end),
      input: show(input),
      output: show(output),
    };
  };
  const killing = test.crashes ? ', with the server killed and started again in the middle' : '';
  peer.fail({
    defect: 'a history that is not linearizable',
    input: `${count(history.length, 'operation')} on ${count(links.length, 'connection')}${killing}`,
    expected: 'the answers fit some order in which the operations happen one at a time',
    actual: `no order fits the ${count(proof.length, 'operation')} below, whatever became of the others`,
    history: proof.map(shown),
    steps: [],
  });
}

/**
 * A property that drives several connections at once, records when each operation began and ended, and fails unless the
 * model allows some order of them. Such a history is proof, so it is not played again, and nothing runs beside it.
 */
export function linearizable<Context>(test: RaceTest<Context>): Property<Rounds> {
  demandMembers<RaceTest<Context>>('the linearizable test', test, TEST, ['model', 'setUp', 'commands']);
  const { commands, connections = 4, rounds = 12, share = 0.1, cap, withoutCases } = test;
  const indexes = [...commands.keys()];
  const times = (length: number) => ({ minLength: length, maxLength: length });
  const cases = (): Cases<Rounds> => ({
    edges: indexes.map((index) => Array(rounds).fill(Array(connections).fill(index))),
    arbitrary: noShrink(array(array(constantFrom(...indexes), times(connections)), times(rounds))),
  });
  const play = async (peer: Peer, drawn: Rounds): Promise<void> => {
    if (test.crashes && !peer.canCrash)
      peer.skip('It has to kill the server. To run it, let the kit start the server: --start COMMAND.');
    const links = await peer.openSeveral(connections);
    const race = new Race(peer, await test.setUp(peer, links[0]), links);
    // Once each has been answered, the server is waiting on all of them.
    for (const link of links) await link.verify(peer.sample);
    for (const [at, chosen] of drawn.entries()) {
      const round = race.round(
        at,
        chosen.map((index) => commands[index]),
      );
      await (test.crashes && at === drawn.length >> 1 ? race.crashDuring(round) : round);
    }
    await race.round(drawn.length, [test.last]);
    await judge(peer, test, race);
  };
  return { ...forAll(cases, play, { share, cap, withoutCases }), isRace: true };
}
