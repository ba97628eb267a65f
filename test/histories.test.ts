import { checkHistory, fc, type HistoryOperation, shrinkHistory, UsageError } from 'tcp-conformance';
import { describe, expect, test } from 'vitest';
import { hasHistories, MODELS, readHistories } from './histories.mjs';

const { register, strings } = MODELS;
const op = (input: unknown[], start: number, end?: number, output?: unknown) => ({ input, start, end, output });
const verdictOf = async (...given: Parameters<typeof checkHistory>) => (await checkHistory(...given)).verdict;

/** Tries every order of every choice of the operations that may be left out. */
function byBruteForce(model, left: (HistoryOperation & { isOptional?: boolean })[], states = {}): boolean {
  if (left.every(({ end, isOptional }) => end === undefined || isOptional)) return true;
  return left.some((next) => {
    const others = left.filter((each) => each !== next);
    const passed = others.filter(({ end }) => end !== undefined && end < next.start);
    if (passed.some(({ isOptional }) => !isOptional)) return false;
    const key = model.key?.(next.input) ?? '';
    const after = model.step(key in states ? states[key] : model.initial, next.input, next.output);
    const rest = others.filter((each) => !passed.includes(each));
    return after !== undefined && byBruteForce(model, rest, { ...states, [key]: after });
  });
}

const small = fc.integer({ min: 0, max: 2 });
const [key, text] = [fc.constantFrom('a', 'b'), fc.constantFrom('x', 'y')];
const CALLS = {
  register: fc.oneof(
    fc.tuple(fc.constant(['read']), fc.option(small)),
    fc.tuple(fc.tuple(fc.constant('write'), small), fc.constant(true)),
    fc.tuple(fc.tuple(fc.constant('cas'), small, small), fc.boolean()),
  ),
  strings: fc.oneof(
    fc.tuple(fc.tuple(fc.constant('get'), key), fc.constantFrom('', 'x', 'y', 'xy', 'xx')),
    fc.tuple(fc.tuple(fc.constantFrom('put', 'append'), key, text), fc.constant('')),
  ),
};

function smallHistories(name: keyof typeof CALLS, count: number) {
  const operation = fc
    .tuple(CALLS[name], fc.nat(9), fc.option(fc.nat(5), { freq: 4 }))
    .map(([[input, output], start, took]) =>
      took === null ? op(input, start) : op(input, start, start + took, output),
    );
  return fc.sample(fc.array(operation, { minLength: 2, maxLength: 7 }), { seed: 15, numRuns: count });
}

describe('checkHistory', () => {
  test.skipIf(!hasHistories)('gives the published verdict on each of the 108 histories', async () => {
    const published = readHistories();
    const verdicts = [];
    for (const { name, model, history } of published)
      verdicts.push([name, await verdictOf(MODELS[model], history, { timeoutMs: 100_000 })]);

    expect(verdicts).toHaveLength(108);
    expect(verdicts).toEqual(
      published.map(({ name, linearizable }) => [name, linearizable ? 'linearizable' : 'violation']),
    );
  });

  test.each(['register', 'strings'] as const)(
    'agrees with a brute-force search on small histories of the %s',
    async (name) => {
      const seen = { linearizable: 0, violation: 0, unknown: 0 };
      for (const history of smallHistories(name, 3000)) {
        const verdict = await verdictOf(MODELS[name], history);
        expect(verdict, JSON.stringify(history)).toBe(
          byBruteForce(MODELS[name], history) ? 'linearizable' : 'violation',
        );
        seen[verdict]++;
      }
      expect(Math.min(seen.linearizable, seen.violation)).toBeGreaterThan(600);
    },
  );

  test.each([
    ['nothing', [], 'linearizable'],
    ['a stale read', [op(['write', 1], 0, 1, true), op(['read'], 2, 3, null)], 'violation'],
    ['operations that meet at one moment', [op(['write', 1], 0, 2, true), op(['read'], 2, 3, null)], 'linearizable'],
    [
      'an unanswered write that happens late',
      [op(['write', 1], 0), op(['read'], 5, 6, null), op(['read'], 7, 8, 1)],
      'linearizable',
    ],
    ['an unanswered write that is seen too early', [op(['read'], 0, 1, 1), op(['write', 1], 2)], 'violation'],
    [
      'an unanswered write that happens twice',
      [op(['write', 1], 0), op(['read'], 1, 2, 1), op(['write', 2], 3, 4, true), op(['read'], 5, 6, 1)],
      'violation',
    ],
  ])('judges %s', async (_, history, verdict) => {
    expect(await verdictOf(register, history)).toBe(verdict);
  });

  test('takes a long history, and states that are objects', async () => {
    const counter = {
      initial: { sum: 0 },
      step: ({ sum }, _, output) => (output === sum + 1 ? { sum: sum + 1 } : undefined),
    };
    const history = Array.from({ length: 50_000 }, (_, at) => op(['add'], 2 * at, 2 * at + 3, at + 1));

    expect(await verdictOf(counter, history, { timeoutMs: 100_000 })).toBe('linearizable');
  });

  // Each order of the appends leaves another text, and none is the one that is read.
  const hard = [
    ...Array.from({ length: 24 }, (_, at) => op(['append', 'a', `${at},`], 0, 1, '')),
    op(['get', 'a'], 2, 3, '?'),
  ];

  test.each([{ timeoutMs: 20 }, { maxBytes: 2 ** 20, timeoutMs: 1e9 }])('gives up at the limit %j', async (limits) => {
    expect(await checkHistory(strings, hard, limits)).toEqual({ verdict: 'unknown' });
  });

  test('finds a violation in one key while another is too hard', async () => {
    const stale = [op(['put', 'b', 'x'], 0, 1, ''), op(['get', 'b'], 2, 3, '')];

    expect(await checkHistory(strings, [...hard, ...stale])).toEqual({ verdict: 'violation', operations: stale });
  });

  test.each([
    [register, [op(['read'], 2, 1, null)], 'Operation 0 needs numbers with start <= end, and has start 2 and end 1.'],
    [{ step: register.step }, [], 'needs "initial"'],
  ])('names what is wrong with its input', async (model, history, message) => {
    const checked = checkHistory(model, history);

    await expect(checked).rejects.toThrow(UsageError);
    await expect(checked).rejects.toThrow(message);
  });
});

describe('shrinkHistory', () => {
  test('keeps the few operations that cannot be ordered', () => {
    const rounds = Array.from({ length: 20 }, (_, at) => [
      op(['write', at], 4 * at, 4 * at + 1, true),
      op(['read'], 4 * at + 2, 4 * at + 3, at),
    ]);
    const stale = op(['read'], 100, 101, 3);

    const kept = shrinkHistory(register, [...rounds.flat(), stale]);
    expect(kept).toHaveLength(2);
    expect(kept[1]).toBe(stale);
  });

  test('cuts a long history of like operations down to two', () => {
    const counter = { initial: 0, step: (sum, _, got) => (got === undefined || got === sum + 1 ? sum + 1 : undefined) };
    const roundOf = (at: number) => Math.floor(at / 12);
    const counts = Array.from({ length: 60 }, (_, at) =>
      op([], 40 * roundOf(at) + (at % 12), 40 * roundOf(at) + 20 + (at % 12), at + 1),
    );

    expect(shrinkHistory(counter, [...counts, op([], 300, 301, 1)])).toHaveLength(2);
  });

  test('leaves a proof that holds whatever became of the other operations', () => {
    const violations = smallHistories('register', 600).filter((history) => !byBruteForce(register, history));
    expect(violations.length).toBeGreaterThan(100);
    for (const history of violations) {
      const kept = shrinkHistory(register, history);
      const weakened = history.map((each) =>
        kept.includes(each) ? each : { ...each, output: undefined, isOptional: true },
      );
      expect(byBruteForce(register, weakened), JSON.stringify(history)).toBe(false);
    }
  });
});
