import { type Arbitrary, type AsyncCommand, asyncModelRun, commands, pre } from 'fast-check';
import type { Cases } from '../values/cases.js';
import { forAll } from './check.js';
import { demandMembers, type Members } from './members.js';
import type { Peer } from './peer.js';
import type { Property, PropertyOptions } from './types.js';

/** One step of a stateful test: it talks to the server, judges what comes back, and updates the state. */
export interface Command<State> {
  /** Whether the step makes sense in this state. It always does by default. */
  applies?(state: Readonly<State>): boolean;
  /** fast-check's name for `applies`. */
  check?(state: Readonly<State>): boolean;
  run(state: State, peer: Peer): Promise<void>;
}

export interface StatefulModel<State extends object> extends PropertyOptions {
  /** The state at the start of a sequence. It may ask the server. */
  initial(peer: Peer): State | Promise<State>;
  readonly commands: readonly Arbitrary<Command<State>>[];
  /** The longest random sequence. 10 by default. */
  readonly maxCommands?: number;
  /** Sequences that every run plays. */
  readonly sequences?: readonly (readonly Command<State>[])[];
}

const MODEL: Members<StatefulModel<object>> = {
  initial: 'a function',
  commands: 'a list',
  maxCommands: 'a number',
  sequences: 'a list',
  share: 'a number',
  cap: 'a number',
  withoutCases: 'a string',
};

type Sequence<State extends object> = Iterable<AsyncCommand<State, Peer>>;

/**
 * A property over sequences of commands, played against the server and a model of its state.
 * A random sequence that fails is shrunk to the fewest commands. Give its check `exclusive`.
 */
export function stateful<State extends object>(model: StatefulModel<State>): Property<Sequence<State>> {
  demandMembers<StatefulModel<State>>('the stateful test', model, MODEL, ['initial', 'commands']);
  /** The peers of the cases in which some command has run. */
  const ran = new WeakSet<Peer>();
  const adapt = (command: Command<State>): AsyncCommand<State, Peer> => ({
    check: (state) => (command.applies ? command.applies(state) : command.check?.(state)) ?? true,
    async run(state, peer) {
      const result: unknown = await command.run(state, peer);
      if (result === false) peer.fail({ expected: 'the command holds', actual: 'it returned false' });
      ran.add(peer);
    },
    toString: () => 'command',
  });
  const { maxCommands = 10, sequences = [], share, cap, withoutCases } = model;
  const arbitraries = model.commands.map((each) => each.map(adapt));
  const cases = (): Cases<Sequence<State>> => ({
    edges: sequences.map((sequence) => sequence.map(adapt)),
    arbitrary: commands(arbitraries, { maxCommands, size: 'max', disableReplayLog: true }),
  });
  const play = async (peer: Peer, sequence: Sequence<State>): Promise<void> => {
    await asyncModelRun(async () => ({ model: await model.initial(peer), real: peer }), sequence);
    pre(ran.has(peer));
  };
  return forAll(cases, play, { share, cap, withoutCases });
}
