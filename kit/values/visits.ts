import { holdsContainers } from './schema/queries.js';
import type { Slot } from './schema/shape.js';

const mostVisits = 4;

/**
 * Keeps a walk over a schema linear in its size. An object or array is not entered again from inside itself,
 * nor more than a few times in all, however many places refer to it.
 */
export class Visits {
  private readonly counts = new Map<Slot, number>();
  private readonly inside = new Set<Slot>();

  visit<T>(slot: Slot, enter: () => T, pass: () => T): T {
    if (!holdsContainers(slot)) return enter();
    const count = this.counts.get(slot) ?? 0;
    if (count >= mostVisits || this.inside.has(slot)) return pass();
    this.counts.set(slot, count + 1);
    this.inside.add(slot);
    const result = enter();
    this.inside.delete(slot);
    return result;
  }
}
