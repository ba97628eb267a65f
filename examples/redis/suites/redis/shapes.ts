import type { Pattern } from 'tcp-conformance';

export type Version = 2 | 3;

const ANY = { $any: true };
const every = (item: Pattern): Pattern => ({ $every: item });
const either = (...patterns: Pattern[]): Pattern => ({ $oneOf: patterns });

export const ERROR: Pattern = { error: ANY };
export const errorOf = (kind: string): Pattern => ({ error: { $regex: `^${kind}( |$)` } });

/** What each reply of commands.yaml looks like in a version of RESP. */
function shapesIn(version: Version): Readonly<Record<string, Pattern>> {
  // RESP3 may send a string or a collection in parts.
  const typed = (name: string, streamed: string, content: Pattern): Pattern =>
    version === 2 ? { [name]: content } : either({ [name]: content }, { [streamed]: content });
  const array = (content: Pattern): Pattern => typed('array', 'streamedArray', content);
  const bulk = typed('bulk', 'streamedBulk', ANY);
  const nil = version === 2 ? either({ nullBulk: true }, { nullArray: true }) : null;
  const double = version === 2 ? bulk : { double: ANY };
  const integer = { integer: ANY };
  const bulks = array(every(bulk));
  const pairsOf = (second: Pattern): Pattern => (version === 2 ? bulks : array(every(array([bulk, second]))));
  return {
    ok: { simple: 'OK' },
    status: { simple: ANY },
    flag: { integer: either(0, 1) },
    integer,
    bulk,
    nil,
    double,
    bulks,
    integers: array(every(integer)),
    'bulks-or-nils': array(every(either(bulk, nil))),
    'doubles-or-nils': array(every(either(double, nil))),
    set: version === 2 ? bulks : typed('set', 'streamedSet', every(bulk)),
    map: version === 2 ? bulks : typed('map', 'streamedMap', every({ key: bulk, value: bulk })),
    pairs: pairsOf(bulk),
    scored: pairsOf(double),
    'member-and-score': array(either([], [bulk, double])),
    'key-and-list': array([bulk, array(ANY)]),
    page: array([bulk, bulks]),
  };
}

export const SHAPES: Readonly<Record<Version, Readonly<Record<string, Pattern>>>> = { 2: shapesIn(2), 3: shapesIn(3) };
