import { catching, withValueAt } from '../base/index.js';
import type { PreparedProtocol } from '../checks/types.js';
import type { Transcript } from '../spec/types.js';
import type { ProtocolOptions } from '../wire/index.js';
import { ConversationsDiffer, compare, type Edit } from './compare.js';
import type { TapeEvent } from './tape.js';
import { transcribe } from './transcribe.js';

/**
 * The tape as one transcript for each time that the same conversation was held, each on connections of its own.
 * A tape that is no such repetition gives one transcript, and a silent one none.
 */
export function repetitionsOf(
  events: readonly TapeEvent[],
  prepared: PreparedProtocol,
  options: ProtocolOptions,
): Transcript[] {
  const spoken = events.filter(({ did, from }) => did === 'write' && from === 'client');
  const connections = [...new Set(spoken.map(({ on }) => on))];
  const ranks = new Map(connections.map((on, rank) => [on, rank]));
  for (let size = 1; 2 * size <= connections.length; size++) {
    const repetitionOf = ({ on }: TapeEvent): number => Math.floor((ranks.get(on) ?? Number.NaN) / size);
    const overlap = spoken.some((each, at) => repetitionOf(each) < repetitionOf(spoken[at - 1] ?? each));
    if (connections.length % size !== 0 || overlap) continue;
    const repetitions = Array.from({ length: connections.length / size }, (_, index) => {
      const own = events.filter((each) => repetitionOf(each) === index);
      return transcribe(own, prepared, options) ?? [];
    }).flat();
    if (repetitions.length > 1 && catching(ConversationsDiffer, () => fold(repetitions, prepared))) return repetitions;
  }
  return [transcribe(events, prepared, options) ?? []].flat();
}

/** The first repetition, with matchers where the others differ from it. Throws `ConversationsDiffer`. */
export function fold(repetitions: readonly Transcript[], prepared: PreparedProtocol): Transcript {
  const apply = (edited: Transcript, { pointer, value }: Edit) => withValueAt(edited, pointer, value) as Transcript;
  return repetitions.reduce((folded, next) => compare(folded.steps, next.steps, prepared).reduce(apply, folded));
}
