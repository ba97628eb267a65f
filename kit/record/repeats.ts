import { withValueAt } from '../base/pointer.js';
import type { Material } from '../checks/prepare.js';
import type { Transcript } from '../spec/types.js';
import type { ProtocolOptions } from '../wire/index.js';
import { compare, Unlike } from './compare.js';
import type { Happening } from './tape.js';
import { transcribe } from './transcribe.js';

/**
 * The tape as one transcript for each time that the same conversation was held, each on connections of its own.
 * A tape that is no such repetition gives one transcript, and a silent one none.
 */
export function takesOf(happenings: readonly Happening[], material: Material, options: ProtocolOptions): Transcript[] {
  const spoken = happenings.filter(({ did, from }) => did === 'write' && from === 'client');
  const connections = [...new Set(spoken.map(({ on }) => on))];
  const ranks = new Map(connections.map((on, rank) => [on, rank]));
  for (let size = 1; 2 * size <= connections.length; size++) {
    const takeOf = ({ on }: Happening): number => Math.floor((ranks.get(on) ?? Number.NaN) / size);
    const overlap = spoken.some((each, at) => takeOf(each) < takeOf(spoken[at - 1] ?? each));
    if (connections.length % size !== 0 || overlap) continue;
    const takes = Array.from({ length: connections.length / size }, (_, index) => {
      const own = happenings.filter((each) => takeOf(each) === index);
      return transcribe(own, material, options) ?? [];
    }).flat();
    if (takes.length > 1 && areAlike(takes, material)) return takes;
  }
  return [transcribe(happenings, material, options) ?? []].flat();
}

function areAlike(takes: readonly Transcript[], material: Material): boolean {
  try {
    fold(takes, material);
    return true;
  } catch (error) {
    if (error instanceof Unlike) return false;
    throw error;
  }
}

/** The first take, with matchers where the others differ from it. Throws `Unlike`. */
export function fold(takes: readonly Transcript[], material: Material): Transcript {
  return takes.reduce((folded, take) =>
    compare(folded.steps, take.steps, material).reduce(
      (edited, { pointer, value }) => withValueAt(edited, pointer, value) as Transcript,
      folded,
    ),
  );
}
