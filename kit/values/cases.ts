import { type Arbitrary, constantFrom, oneof, tuple } from 'fast-check';

/** The inputs of a property. */
export interface Cases<T> {
  /** Tried on every run, in this order, simplest first. */
  readonly edges: readonly T[];
  /** Draws the random cases, and shrinks a failing one. It shrinks an edge too, if it can do so without context. */
  readonly arbitrary?: Arbitrary<T>;
}

/** The cases of all the parts. Their edges are taken in turn, so that the simplest of each come first. */
export function mergeCases<T>(parts: readonly Cases<T>[]): Cases<T> {
  const longest = Math.max(0, ...parts.map(({ edges }) => edges.length));
  const edgesAt = (_: unknown, at: number): T[] => parts.flatMap((part) => part.edges.slice(at, at + 1));
  const edges = Array.from({ length: longest }, edgesAt).flat();
  const arbitraries = parts.flatMap(({ arbitrary }) => arbitrary ?? []);
  return { edges, arbitrary: arbitraries.length > 1 ? oneof(...arbitraries) : arbitraries[0] };
}

/** Pairs each case with a tag. The first edge gets every tag, and the others take turns. */
export function tagCases<T, Tag>({ edges, arbitrary }: Cases<T>, tags: readonly Tag[]): Cases<[T, Tag]> {
  return {
    edges: edges.flatMap((edge, at) =>
      (at === 0 ? tags : tags.slice(at % tags.length).slice(0, 1)).map((tag): [T, Tag] => [edge, tag]),
    ),
    arbitrary: arbitrary && tuple(arbitrary, constantFrom(...tags)),
  };
}

export function firstEdges<T>({ edges, arbitrary }: Cases<T>, count: number): Cases<T> {
  return { edges: edges.slice(0, count), arbitrary };
}
