import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { failingRun, HOSTILE, hostileRun, report, run } from '../../test/sample-reports.js';
import { scratchFolder } from '../../test/scratch-project.js';
import { reportCommand } from '../cli/report.js';
import { readTranscript } from '../spec/transcripts/read-transcript.js';
import { prepareOutputs } from './outputs.js';
import { writeReports } from './write.js';

let folder: string;
let printed: { stdout: string; stderr: string };
const at = (...parts: string[]) => join(folder, ...parts);
const read = (...parts: string[]) => readFileSync(at(...parts), 'utf8');

beforeEach(() => {
  folder = scratchFolder();
  printed = { stdout: '', stderr: '' };
  vi.stubEnv('GITHUB_ACTIONS', '');
  vi.stubEnv('NO_COLOR', '1');
  for (const name of ['stdout', 'stderr'] as const) {
    vi.spyOn(process[name], 'write').mockImplementation((text, done?: unknown) => {
      printed[name] += text;
      if (typeof done === 'function') done();
      return true;
    });
  }
});

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

describe('before a run', () => {
  test('the folders are made, and no file is made or changed', () => {
    writeFileSync(at('old.json'), 'old');
    prepareOutputs({ json: at('old.json'), html: at('a', 'b', 'r.html'), junit: '-' });
    expect(readdirSync(at('a', 'b'))).toEqual([]);
    expect(read('old.json')).toBe('old');
  });

  test('a path that cannot be written is refused with the cause', () => {
    writeFileSync(at('file'), '');
    expect(() => prepareOutputs({ json: folder })).toThrow(/--json .* it is a folder/);
    expect(() => prepareOutputs({ csv: at('file', 'x.csv') })).toThrow(/--csv .* is a file, not a folder/);
    expect(() => prepareOutputs({ saveFailures: at('file') })).toThrow(/--save-failures .* is a file/);
    expect(() => prepareOutputs({ html: at('x'.repeat(300)) })).toThrow(/too long/);
    expect(() => prepareOutputs({ junit: '' })).toThrow('--junit needs a path.');
  });

  test('two reports to one place are refused, under any name', () => {
    symlinkSync(folder, at('link'));
    expect(() => prepareOutputs({ json: at('r'), csv: at('link', 'r') })).toThrow(/--json and --csv both write/);
    expect(() => prepareOutputs({ json: '-', markdown: '-' })).toThrow(/both write to standard output/);
  });
});

describe('after a run', () => {
  test('a write that fails does not lose the others', async () => {
    mkdirSync(at('taken'));
    const writing = writeReports(report(run()), { json: at('taken'), csv: at('r.csv') }, {});
    await expect(writing).rejects.toThrow(/--json .* it is a folder/);
    expect(read('r.csv')).toContain('SUM-RESULT');
  });

  test('each failure is saved under a name of its own, inside the folder, over no other file', async () => {
    mkdirSync(at('saved'));
    writeFileSync(at('saved', 'sum.errors-missing.yaml'), 'mine');
    for (const value of [failingRun(), failingRun(), hostileRun('../../x')]) {
      await writeReports(report(value), { saveFailures: at('saved') }, {});
    }
    expect(readdirSync(at('saved')).sort()).toEqual([
      ...['sum.errors-missing.2.yaml', 'sum.errors-missing.yaml', 'sum.errors-stays-open.yaml'],
      ...['x.x.2.yaml', 'x.x.3.yaml', 'x.x.4.yaml', 'x.x.5.yaml', 'x.x.6.yaml', 'x.x.yaml'],
    ]);
    expect(read('saved', 'sum.errors-missing.yaml')).toBe('mine');
  });

  test('a saved failure reads back as it was', async () => {
    const [, failed] = failingRun().checks;
    const steps = [
      { sendHex: '0010' },
      { sendHex: '1e10' },
      { sendText: HOSTILE },
      { expect: { text: 'a\r\n\u202e' } },
    ];
    Object.assign(failed?.failure ?? {}, { transcript: { formatVersion: 1, steps } });
    await writeReports(report(failingRun({ checks: failed && [failed] })), { saveFailures: folder }, {});
    const saved = await readTranscript(at('sum.errors-missing.yaml'));
    expect(saved.value).toEqual({ formatVersion: 1, protocol: 'sum', steps });
    expect(read('sum.errors-missing.yaml')).not.toMatch(/[^\P{Cc}\n]|\p{Cf}/u);
  });

  test('GitHub Actions gets annotations and a summary, and standard output stays one document', async () => {
    const env = { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: at('summary') };
    writeFileSync(at('summary'), 'earlier\n');
    await writeReports(report(failingRun()), { json: '-' }, env);
    expect(JSON.parse(printed.stdout)).toEqual(report(failingRun()));
    expect(printed.stderr).toMatch(/^::error title=errors\/missing/);
    expect(read('summary')).toMatch(/^earlier\n## ❌ FAIL/);
    await writeReports(report(failingRun()), {}, { ...env, GITHUB_STEP_SUMMARY: at('no', 'such') });
    expect(printed.stdout).toMatch(/^::error title=/m);
    expect(printed.stderr).toContain('The step summary was not written');
  });
});

describe('conformance report', () => {
  const saved = (name: string, value: unknown): string => {
    writeFileSync(at(name), JSON.stringify(value));
    return at(name);
  };

  test('merges files, each once, and keeps members that it does not know', async () => {
    const added = { ...run({ name: 'a' }), later: 1 };
    const [first, second] = [saved('a.json', report(added)), saved('b.json', report(failingRun()))];
    expect(await reportCommand([first, second, first], { json: '-' })).toBe(1);
    expect(JSON.parse(printed.stdout).runs).toEqual([added, failingRun()]);
    expect(printed.stderr).toMatch(/FAIL {2}2 runs: 1 failed, 1 passed\n$/);
  });

  test('renders a report that holds only the public minimum', async () => {
    const checks = failingRun().checks.map(({ failure, ...rest }) => rest);
    const runs = [{ protocol: 'sum', target: ':1', seed: 1, verdict: 'fail', durationMs: 1, checks }];
    const files = { html: at('html'), junit: at('junit'), markdown: at('markdown') };
    expect(await reportCommand([saved('a.json', { formatVersion: 1, runs })], { ...files, csv: at('csv') })).toBe(1);
    for (const text of [printed.stdout, ...Object.keys(files).map((name) => read(name))]) {
      expect(text).toContain('expected error 3, got error 0');
      expect(text).not.toContain('undefined');
    }
    expect(read('csv')).toContain(',pass,fail,warn,skip');
  });

  test.each([
    [{ formatVersion: 2, runs: [] }, /formatVersion 2/],
    [{ formatVersion: 1, runs: [{}] }, /a\.json:1: /],
    [report(failingRun({ verdict: 'pass' })), /the verdict is "pass", but the check "errors\/missing" fails/],
  ])('refuses a bad file and writes nothing (%#)', async (value, message) => {
    await expect(reportCommand([saved('a.json', value)], { html: at('out') })).rejects.toThrow(message);
    expect(existsSync(at('out'))).toBe(false);
  });
});
