import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BROKEN, deadAddress, FINDS_IT, serve } from '../../test/cli/command.js';
import { scratchFolder } from '../../test/scratch-project.js';
import { exitCode, renderReport, runSuite, runSuites, UsageError } from '../index.js';

const SHORT = { protocol: 'hypotenuse', only: [FINDS_IT], runs: 1 };

test('a run gives a result that renders, and obeys a baseline', async () => {
  const options = { ...SHORT, target: await serve(BROKEN) };
  const result = await runSuite(options);
  expect(result.verdict).toBe('fail');
  for (const format of ['text', 'json', 'junit', 'html', 'markdown', 'csv'] as const) {
    expect(await renderReport(result, format)).toContain('HYP-ERR-MISSING');
  }
  const baseline = join(scratchFolder(), 'known.yaml');
  await runSuite({ ...options, baseline, updateBaseline: true });
  expect(await runSuite({ ...options, baseline })).toMatchObject({ verdict: 'pass', checks: [{ status: 'known' }] });
});

test('several targets give a report', async () => {
  const targets = [{ target: await serve('correct') }, { target: await deadAddress(), name: 'dead' }];
  const report = await runSuites({ ...SHORT, targets });
  expect(report.runs).toMatchObject([{ verdict: 'pass' }, { verdict: 'error', name: 'dead' }]);
  expect(exitCode(report)).toBe(2);
});

test.each([{ timeout: Number.NaN }, { jobs: 0 }, { targets: [] }, { baseline: 'missing.yaml' }])(
  '%j is refused',
  async (mistake) => {
    await expect(runSuites({ ...SHORT, targets: [{ target: await deadAddress() }], ...mistake })).rejects.toThrow(
      UsageError,
    );
  },
);
