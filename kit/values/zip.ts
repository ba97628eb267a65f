import { tierOf } from './scalars/edge-lists.js';

/** A value that is always tried. */
export interface Edge<T = unknown> {
  readonly value: T;
  readonly tier: number;
  /** The edges that were joined in it, each in a value of its own. */
  readonly split?: () => readonly Edge<T>[];
}

export function edgeOf(value: unknown): Edge {
  return { value, tier: tierOf(value) };
}

export function mapEdge<A, B>(edge: Edge<A>, change: (value: A) => B): Edge<B> {
  const { split } = edge;
  return {
    value: change(edge.value),
    tier: edge.tier,
    split: split && (() => split().map((part) => mapEdge(part, change))),
  };
}

/** Several edges in one value, which saves round trips. */
export function join<T>(edges: readonly Edge<T>[], build: (values: T[]) => unknown): Edge {
  const alone = (edge: Edge<T>): Edge => mapEdge(edge, (value) => build([value]));
  if (edges.length === 1) return alone(edges[0] as Edge<T>);
  return {
    value: build(edges.map((edge) => edge.value)),
    tier: Math.max(...edges.map((edge) => edge.tier)),
    split: () => edges.map(alone),
  };
}

/** The edges that pass. One that does not is split, so that it takes no others with it. */
export function passing(edges: readonly Edge[], passes: (value: unknown) => boolean): Edge[] {
  return edges.flatMap((edge) => (passes(edge.value) ? [edge] : passing(edge.split?.() ?? [], passes)));
}

function tiersIn(edges: readonly Edge<unknown>[]): number[] {
  return [...new Set(edges.map((edge) => edge.tier))].sort((a, b) => a - b);
}

/** Rows with one edge from each column that has any left in the tier. Columns are rotated so that members differ. */
export function zip<T>(columns: readonly (readonly Edge<T>[])[]): Edge<T>[][] {
  return tiersIn(columns.flat()).flatMap((tier) => {
    const lists = columns
      .map((column) => column.filter((edge) => edge.tier === tier))
      .filter((list) => list.length > 0);
    const turns = lists.map(
      (list, index) => lists.slice(0, index).filter((other) => other.length === list.length).length,
    );
    return Array.from({ length: Math.max(...lists.map((list) => list.length)) }, (_, row) =>
      lists.flatMap((list, index) =>
        row < list.length ? (list[(row + (turns[index] ?? 0)) % list.length] ?? []) : [],
      ),
    );
  });
}

/** Groups of at most `size` edges, each from one tier. */
export function chunks<T>(edges: readonly Edge<T>[], size: number): Edge<T>[][] {
  return tiersIn(edges).flatMap((tier) => {
    const alike = edges.filter((edge) => edge.tier === tier);
    return Array.from({ length: Math.ceil(alike.length / size) }, (_, at) => alike.slice(at * size, (at + 1) * size));
  });
}
