/** Computes on the first call, and only then. */
export function lazy<T>(compute: () => T): () => T {
  let cell: { value: T } | undefined;
  return () => {
    cell ??= { value: compute() };
    return cell.value;
  };
}

/** Computes once for each object. */
export function memo<K extends object, T>(compute: (key: K) => T): (key: K) => T {
  const results = new WeakMap<K, T>();
  return (key) => {
    const known = results.get(key);
    if (known !== undefined) return known;
    const result = compute(key);
    results.set(key, result);
    return result;
  };
}

export function getOrAdd<K, T>(map: Map<K, T>, key: K, compute: () => T): T {
  if (!map.has(key)) map.set(key, compute());
  return map.get(key) as T;
}

/** The first result that is not undefined. Later items are not tried. */
export function firstResult<Item, T>(items: Iterable<Item>, attempt: (item: Item) => T | undefined): T | undefined {
  for (const item of items) {
    const result = attempt(item);
    if (result !== undefined) return result;
  }
  return undefined;
}
