import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { check, defect, failedWith, run } from '../../../test/sample-reports.js';
import { scratchFile } from '../../../test/scratch-project.js';
import { safeYaml } from '../../base/files/write-yaml.js';
import type { CheckResult, RunResult } from '../../result/result.js';
import { verdictOf } from '../../result/verdict.js';
import { applyBaseline } from './baseline.js';
import type { KnownFailure } from './entry.js';
import { readBaseline } from './file.js';
import { openGate } from './gate.js';

const WIDE: KnownFailure = { check: 'a', protocol: 'sum', requirement: 'SUM-RESULT' };
const edgesOf = (...ids: string[]) => Object.fromEntries(ids.map((id) => [id, `input ${id}`]));
const TRIMS: KnownFailure = { ...WIDE, defect: 'trims', edges: edgesOf('1', '2') };
const RARE: KnownFailure = { ...WIDE, defect: 'rare', seed: 1 };

const trims = (...edges: string[]) => defect('trims', 'SUM-RESULT', ...edges);
const drops = defect('drops', 'SUM-RESULT', '3');
const closes = defect('closes', 'SUM-OPEN', '4');
const passed = check('a', ['SUM-RESULT']);

function runOf(only: CheckResult, more: Partial<RunResult> = {}): RunResult {
  const made = run({ checks: [only, check('z', ['SUM-RESULT'])], ...more });
  return { ...made, verdict: verdictOf(made) };
}

describe('an entry for one defect', () => {
  test.each<[string, KnownFailure, RunResult, string]>([
    ['excuses it', TRIMS, runOf(failedWith(trims('1', '2')), { seed: 7 }), 'pass known'],
    ['excuses it on fewer inputs', TRIMS, runOf(failedWith(trims('2'))), 'pass known'],
    ['excuses it in a random case', TRIMS, runOf(failedWith(trims('1'), trims())), 'pass known'],
    ['does not excuse it on a new input', TRIMS, runOf(failedWith(trims('1', '9'))), 'fail fail'],
    ['excuses any input if it lists none', { ...WIDE, defect: 'trims' }, runOf(failedWith(trims('9'))), 'pass known'],
    ['does not excuse another defect', TRIMS, runOf(failedWith(trims('1'), drops)), 'fail fail'],
    ['does not excuse the one that replaces it', TRIMS, runOf(failedWith(drops)), 'fail fail'],
    ['leaves a warning to decide', TRIMS, runOf(failedWith(trims('1'), closes)), 'pass warn'],
    ['leaves it to fail a strict run', TRIMS, runOf(failedWith(trims('1'), closes), { strict: true }), 'fail warn'],
    ['is stale once it is gone', TRIMS, runOf(passed, { seed: 7 }), 'fail pass trims'],
    ['is not stale if the check was cut short', TRIMS, runOf({ ...passed, unjudged: 'It crashed.' }), 'pass pass'],
    ['of a random case excuses it under any seed', RARE, runOf(failedWith(defect('rare')), { seed: 7 }), 'pass known'],
    ['of a random case excuses no edge case', RARE, runOf(failedWith(defect('rare', 'SUM-RESULT', '1'))), 'fail fail'],
    ['of a random case is stale under its seed', RARE, runOf(passed), 'fail pass rare'],
    ['of a random case is not stale under another', RARE, runOf(passed, { seed: 7 }), 'pass pass'],
    ['of a random case is not stale on a slow day', RARE, runOf(passed, { fewerCases: true }), 'pass pass'],
    ['of a random case is not stale with fewer cases', { ...RARE, runs: 5000 }, runOf(passed), 'pass pass'],
  ])('%s', (_, entry, given, outcome) => {
    const { verdict, checks, staleBaseline = [] } = applyBaseline([entry], { run: given });
    expect([verdict, checks[0]?.status, ...staleBaseline.map((stale) => stale.defect)].join(' ')).toBe(outcome);
  });

  test('puts the new defect first, with its own message and command', () => {
    const given = runOf(failedWith(trims('1'), { ...drops, reproduce: 'again' }));
    expect(applyBaseline([{ ...TRIMS, reason: 'Old.' }], { run: given }).checks[0]).toMatchObject({
      message: expect.stringContaining('actual 3'),
      reproduce: 'again',
      failure: { defect: 'drops', note: 'The baseline lists this check, but not this defect.' },
      moreFailures: [{ defect: 'trims', known: true, reason: 'Old.', reproduce: given.checks[0]?.reproduce }],
    });
  });

  test('shows the new input, and nothing of the known one', () => {
    const [shown] = applyBaseline([TRIMS], { run: runOf(failedWith(trims('1', '9'))) }).checks;
    expect(shown?.failure).toMatchObject({ input: 'input 9', actual: 'actual 9', conversation: [] });
    expect([shown?.message, shown?.failure?.transcript]).toEqual([expect.stringContaining('actual 9'), undefined]);
  });
});

test('an entry without a defect excuses the whole check, unless another requirement decides', () => {
  const other = defect('lacks', 'SUM-MISSING', '5');
  const statusWith = (given: CheckResult) => applyBaseline([WIDE], { run: runOf(given) }).checks[0]?.status;
  expect([statusWith(failedWith(drops, other, closes)), statusWith(failedWith(other, drops))]).toEqual([
    'known',
    'fail',
  ]);
});

test.each([
  [{ formatVersion: 1, known: [TRIMS] }, '"defect" needs "formatVersion: 2"'],
  [{ formatVersion: 2, known: [{ ...WIDE, edges: {} }] }, 'defect'],
  [{ formatVersion: 3 }, 'reads only up to 2'],
])('the file %j is refused', async (content, message) => {
  await expect(readBaseline(scratchFile('known.yaml', content))).rejects.toThrow(message);
});

describe('an update', () => {
  async function update(path: string, ...runs: RunResult[]) {
    const gate = await openGate({ baseline: path, updateBaseline: true });
    const gated = await gate?.(runs, { byTarget: runs.length > 1 });
    expect(gated?.map(({ verdict, message }) => message ?? verdict)).toEqual(runs.map(() => 'pass'));
    return { text: readFileSync(path, 'utf8'), ...(await readBaseline(path)) };
  }
  const fileOf = (...known: KnownFailure[]) => scratchFile('known.yaml', { formatVersion: 2, known });
  const DROPS = { ...WIDE, defect: 'drops', edges: edgesOf('3') };

  const YAML = `# Ours.
formatVersion: 1 # so far
known:
  # Since May.
  - check: a # slow
    protocol: sum
    reason: Old.
  - { check: z, protocol: sum }
  # Not today.
  - { check: unselected, protocol: sum, reason: Later. }
`;
  const JSONC = `// Ours.
{ "formatVersion": 1, // so far
  "known": [
    // Since May.
    { "check": "a", // slow
      "protocol": "sum", "reason": "Old." },
    { "check": "z", "protocol": "sum" }, /* Not today, */
    { "check": "unselected", "protocol": "sum", "reason": "Later." },
  ] }
`;
  test.each([
    ['known.yaml', YAML],
    ['known.json', JSONC],
  ])('migrates %s with its reasons, its comments, and what did not run', async (name, before) => {
    const path = scratchFile(name, before);
    const given = runOf(failedWith(trims('1'), trims('2'), drops));
    const { version, known, text } = await update(path, given);
    const later = { check: 'unselected', protocol: 'sum', reason: 'Later.' };
    expect([version, known]).toEqual([2, [{ ...TRIMS, reason: 'Old.' }, { ...DROPS, reason: 'Old.' }, later]]);
    for (const comment of ['Ours.', 'so far', 'Since May.', 'slow', 'Not today']) expect(text).toContain(comment);
    expect((await update(path, given)).text).toBe(text);
  });

  test('keeps strict JSON strict', async () => {
    const path = scratchFile(
      'known.json',
      JSON.stringify({ formatVersion: 1, known: [WIDE, { ...WIDE, check: 'z' }] }),
    );
    expect(JSON.parse((await update(path, runOf(failedWith(drops)))).text)).toEqual({
      formatVersion: 2,
      known: [DROPS],
    });
  });

  test.each<[string, KnownFailure, CheckResult, KnownFailure[]]>([
    ['follows the inputs', TRIMS, failedWith(trims('2', '9')), [{ ...TRIMS, edges: edgesOf('2', '9') }]],
    ['keeps inputs that were not judged', TRIMS, { ...failedWith(trims('2')), unjudged: 'It crashed.' }, [TRIMS]],
    ['replaces a defect that is gone', TRIMS, failedWith(drops), [{ ...DROPS, reason: '' }]],
    ['records the seed of a random case', WIDE, failedWith(defect('rare')), [RARE]],
    ['trades a seed for an edge case', { ...RARE, defect: 'drops' }, failedWith(drops), [DROPS]],
    [
      'leaves an entry for any input alone',
      { ...WIDE, defect: 'drops' },
      failedWith(drops),
      [{ ...WIDE, defect: 'drops' }],
    ],
  ])('%s', async (_, entry, given, after) => {
    const path = scratchFile('known.yaml', safeYaml({ formatVersion: 2, known: [entry] }));
    expect((await update(path, runOf(given))).known).toEqual(after);
  });

  test('writes any id, input and defect so that they read back', async () => {
    const inputs = ['', 'null', '1.50', '# a: b', '{\'a"', ' a\nb\u0000 ', '*a', '<<', '- a', '\u00a0a:\u00a0'];
    const edges = inputs.map((input, at) => ({ id: at === 0 ? '00000001' : `${at}e000001`, input, actual: '' }));
    const path = scratchFile('known.yaml', '');
    const given = runOf(failedWith({ ...defect('echo: wrong at /a #1\n"b"'), edges }));
    const { known, text } = await update(path, given);
    expect(Object.keys(known[0]?.edges ?? {})).toEqual(edges.map(({ id }) => id));
    expect((await update(path, given)).text).toBe(text);
  });

  test('shares an entry among targets only while they fail alike', async () => {
    const [ada, bob] = [runOf(failedWith(drops), { name: 'ada' }), runOf(failedWith(drops), { name: 'bob' })];
    expect((await update(fileOf(WIDE), ada, bob)).known).toEqual([DROPS]);
    expect((await update(fileOf(WIDE), ada, runOf(failedWith(trims('1', '2')), { name: 'bob' }))).known).toEqual([
      { ...DROPS, target: 'ada' },
      { ...TRIMS, target: 'bob' },
    ]);
    const shard = { index: 1, count: 2, split: 'x' };
    expect((await update(fileOf(WIDE), { ...ada, shard })).known).toEqual([WIDE]);
  });
});
