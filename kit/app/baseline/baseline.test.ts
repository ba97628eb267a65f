import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { check, run } from '../../../test/sample-reports.js';
import { scratchFile, scratchFolder } from '../../../test/scratch-project.js';
import type { CheckResult, RunResult } from '../../result/result.js';
import { verdictOf } from '../../result/verdict.js';
import { applyBaseline } from './baseline.js';
import type { KnownFailure } from './entry.js';
import { readBaseline } from './file.js';
import { openGate } from './gate.js';

const failed = check('a', ['SUM-MISSING', 'SUM-RESULT'], 'fail');
const warned = check('a', ['SUM-OPEN'], 'warn');
const passed = check('a', ['SUM-MISSING']);
const other = check('z', ['SUM-RESULT']);
const entry = (more: Partial<KnownFailure> = {}): KnownFailure => ({ check: 'a', protocol: 'sum', ...more });

function runOf(checks: CheckResult[], more: Partial<RunResult> = {}): RunResult {
  const made = run({ checks, ...more });
  return { ...made, verdict: more.verdict ?? verdictOf(made) };
}

describe('a baseline', () => {
  test.each<[string, KnownFailure, RunResult, string]>([
    ['excuses a failure', entry({ requirement: 'SUM-MISSING' }), runOf([failed]), 'pass known'],
    ['excuses any requirement if it names none', entry(), runOf([failed]), 'pass known'],
    ['does not excuse another requirement', entry({ requirement: 'SUM-RESULT' }), runOf([failed]), 'fail fail'],
    ['excuses a warning under --strict', entry(), runOf([warned], { strict: true }), 'pass known'],
    ['is not stale for a warning without --strict', entry(), runOf([warned]), 'pass known'],
    [
      'is stale once only a warning is left',
      entry({ requirement: 'SUM-MISSING' }),
      runOf([warned]),
      'fail warn passes',
    ],
    ['is stale for a pass', entry(), runOf([passed]), 'fail pass passes'],
    ['is stale for an unknown check', entry({ check: 'gone' }), runOf([passed]), 'fail pass no-such-check'],
    ['ignores a check that was left out', entry({ check: 'unselected' }), runOf([passed]), 'pass pass'],
    ['ignores a skipped check', entry(), runOf([check('a', [], 'skip'), other]), 'pass skip'],
    ['ignores another protocol', entry({ protocol: 'product', check: 'gone' }), runOf([passed]), 'pass pass'],
    ['ignores another target', entry({ target: 'bob' }), runOf([failed], { name: 'ada' }), 'fail fail'],
    ['knows a target by name', entry({ target: 'ada' }), runOf([failed], { name: 'ada' }), 'pass known'],
    ['knows a target by port', entry({ target: '81' }), runOf([failed], { target: 'localhost:81' }), 'pass known'],
    ['does not excuse what was not run', entry(), runOf([failed, check('z', [], 'not-run')]), 'fail known'],
    ['does not excuse a run without a verdict', entry(), runOf([failed], { verdict: 'error' }), 'error fail'],
  ])('%s', (_, known, given, outcome) => {
    const gated = applyBaseline([known], { run: given, checkIds: new Set(['a', 'z', 'unselected']) });
    const causes = gated.staleBaseline?.map(({ cause }) => cause) ?? [];
    expect([gated.verdict, gated.checks[0]?.status, ...causes].join(' ')).toBe(outcome);
  });

  test('points out a misspelt protocol, but not another one', () => {
    const { notes, verdict } = applyBaseline([entry({ protocol: 'SUM' }), entry({ protocol: 'product' })], {
      run: runOf([failed]),
    });
    expect([verdict, ...notes]).toEqual(['fail', 'The baseline lists a for the protocol "SUM". Did you mean "sum"?']);
  });

  test('leaves an interrupted run with only known failures without a verdict', () => {
    expect(applyBaseline([entry()], { run: runOf([failed]), interrupted: true }).verdict).toBe('error');
  });
});

describe('an update', () => {
  async function update(path: string, ...runs: RunResult[]) {
    const gate = await openGate({ baseline: path, updateBaseline: true });
    const verdicts = (await gate(runs, { byTarget: runs.length > 1 })).map(({ verdict }) => verdict);
    return { verdicts, text: readFileSync(path, 'utf8'), known: (await readBaseline(path)).known };
  }
  const fileOf = (...known: KnownFailure[]) => scratchFile('known.yaml', { formatVersion: 1, known });

  test('keeps comments, reasons and what it could not judge', async () => {
    const head = '# Ours.\nformatVersion: 1\nknown:\n';
    const mended = '  - { check: z, protocol: sum }\n';
    const kept =
      "  # Since May.\n  - check: a # slow\n    protocol: sum\n    reason: 'Why: not'\n\n  - check: 0010\n    protocol: product\n";
    const added = '  - check: b\n    protocol: sum\n    requirement: SUM-RESULT\n    reason: ""\n';
    const path = scratchFile('known.yaml', `${head}${mended}${kept}# The end.\n`);
    const { text, verdicts } = await update(path, runOf([failed, other, check('b', ['SUM-RESULT'], 'fail')]));
    expect(text.replace('\n\n# The end', '\n# The end')).toBe(`${head.replace('1', '2')}${kept}${added}# The end.\n`);
    expect(verdicts).toEqual(['pass']);
  });

  test('adds a warning only under --strict, and keeps it without', async () => {
    const path = fileOf();
    expect((await update(path, runOf([warned]))).known).toEqual([]);
    expect((await update(path, runOf([warned], { strict: true }))).known).toMatchObject([{ requirement: 'SUM-OPEN' }]);
    expect((await update(path, runOf([warned]))).known).toHaveLength(1);
  });

  test('follows a check to the requirement that it breaks now', async () => {
    const { known } = await update(fileOf(entry({ requirement: 'SUM-RESULT', reason: 'r' })), runOf([failed]));
    expect(known).toEqual([entry({ requirement: 'SUM-MISSING', reason: 'r' })]);
  });

  test('narrows a shared entry to the targets that may still need it', async () => {
    const dead = runOf([], { name: 'dead', protocol: 'unknown', verdict: 'error' });
    const runs = [runOf([failed], { name: 'ada' }), runOf([passed], { name: 'bob' }), dead];
    const { known, verdicts } = await update(fileOf(entry({ reason: 'r' })), ...runs);
    expect(known).toEqual([entry({ target: 'ada', reason: 'r' }), entry({ target: 'dead', reason: 'r' })]);
    expect(verdicts).toEqual(['pass', 'pass', 'error']);
  });

  test('keeps a reason that a removed entry had lent', async () => {
    const text =
      'formatVersion: 1\nknown:\n- &z {check: z, protocol: sum, reason: &why r}\n- {<<: *z, check: a}\n- {check: c, protocol: sum, reason: *why}\n';
    const { known } = await update(scratchFile('known.yaml', text), runOf([failed, other]));
    expect(known).toEqual([entry({ reason: 'r' }), entry({ check: 'c', reason: 'r' })]);
  });

  test.each([
    ['known.yaml', '', 'formatVersion: 2'],
    ['known.yaml', '# Mine', '# Mine'],
    ['known.yaml', 'formatVersion: 1\nknown: # none yet\n', '# none yet'],
    ['known.yaml', Buffer.from('\ufeffformatVersion: 1\r\nknown: [] # é\r\n', 'utf16le'), '# é'],
    ['known.json', '', '"formatVersion": 2'],
    ['known.json', '// Mine\n{"formatVersion": 1, "known": []}', '// Mine'],
  ])('fills %s that holds %j', async (name, content, kept) => {
    const { known, text } = await update(scratchFile(name, content), runOf([failed]));
    expect(known).toEqual([entry({ requirement: 'SUM-MISSING', reason: '' })]);
    expect(text).toContain(kept);
  });

  test('writes through a link, and keeps the mode', async () => {
    const [real, link] = [fileOf(), join(scratchFolder(), 'link.yaml')];
    chmodSync(real, 0o640);
    symlinkSync(real, link);
    await update(link, runOf([failed]));
    expect([lstatSync(link).isSymbolicLink(), statSync(real).mode & 0o777]).toEqual([true, 0o640]);
    expect((await readBaseline(real)).known).toHaveLength(1);
  });
});
