import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { check, classReport, failingRun, report, run } from '../../test/sample-reports.js';
import { renderTerminal } from './terminal.js';

const lastLine = (text: string) => text.trimEnd().split('\n').at(-1);

test('a pass is a few lines', () => {
  expect(renderTerminal(report(run({ notes: ['One connection at a time.'] })))).toBe(`sum at 127.0.0.1:7000  seed 1
  note      One connection at a time.
  skipped   storage/crash: It needs --start.

4 checks: 3 passed, 1 skipped; 1,500 exchanges in 412 ms
PASS  127.0.0.1:7000 conforms to sum
`);
});

test('a failure gives the sentence, the values and an unwrapped command, and the verdict is last', () => {
  const text = renderTerminal(report(failingRun()), { columns: 40 });
  expect(text).toContain(`FAIL  errors/missing  SUM-MISSING (MUST)
  A request without \`a\` MUST get error
  3.
  input     {"b":0}
  expected  {"error":3}
  actual    {"error":0}
  reproduce npx conformance --protocol sum --target 127.0.0.1:7000 --seed 1 --timeout 2000 --only errors/missing
`);
  expect(lastLine(text)).toBe('FAIL  127.0.0.1:7000 does not conform to sum');
});

test('colour adds nothing but colour', () => {
  const coloured = renderTerminal(report(failingRun()), { color: true });
  expect(coloured).toContain('\u001b[31m');
  expect(stripVTControlCharacters(coloured)).toBe(renderTerminal(report(failingRun())));
});

test('a crash shows the output, and the checks that did not run take one entry', () => {
  const crash = check('survive/reset', ['SUM-RESULT'], 'fail');
  Object.assign(crash.failure ?? {}, { crashed: true, output: 'Exception\r\n  at Main\r\n' });
  const rest = Array.from({ length: 30 }, (_, index) => check(`c${index}`, ['SUM-OPEN'], 'not-run'));
  const text = renderTerminal(report(failingRun({ checks: [crash, ...rest] })));
  expect(text).toContain('  output    | Exception\n            |   at Main\n');
  expect(text).toContain('  not run   c0, c1, c2, c3 and 26 more: The server had stopped.\n');
});

test('known failures and stale entries are listed', () => {
  const checks = [{ ...check('errors/missing', ['SUM-MISSING'], 'known'), reason: 'Until version 2.' }];
  const text = renderTerminal(report(failingRun({ checks, staleBaseline: [{ check: 'old', cause: 'passes' }] })));
  expect(text).toContain('known     errors/missing, SUM-MISSING (MUST): Until version 2.');
  expect(text).toContain('stale     old now passes');
  expect(lastLine(text)).toBe('FAIL  127.0.0.1:7000 has a stale baseline for sum');
});

test('verbose lists every check and the conversation', () => {
  const text = renderTerminal(report(failingRun()), { verbose: true });
  expect(text).toMatch(/pass +add\/small +500 exchanges/);
  expect(text).toContain('#1 server sends {"error":0}\\n');
});

test('several protocols get a line each, after the failures', () => {
  const text = renderTerminal(report(run({ protocol: 'product' }), failingRun()));
  expect(text).toMatch(/FAIL {2}errors\/missing.*\n {2}PASS {2}product .*\n {2}FAIL {2}sum /s);
  expect(lastLine(text)).toBe('FAIL  2 runs: 1 failed, 1 passed');
});

test('a few targets stand side by side', () => {
  expect(renderTerminal(classReport(3))).toMatch(/student-1 +student-2 +student-3\n +MUST +SUM-MISSING +fail +pass\n/);
});

test('100 targets and 60 broken requirements fit 80 columns', () => {
  const runs = Array.from({ length: 100 }, (_, target) => {
    const checks = Array.from({ length: 60 }, (_, id) => check(`c${id}`, [`R-${id}`], id === target ? 'fail' : 'pass'));
    return run({ name: `s${target}`, verdict: target < 60 ? 'fail' : 'pass', checks });
  });
  const lines = renderTerminal(report(...runs), { columns: 80 }).split('\n');
  expect(lines.filter((line) => line.length > 80)).toEqual([]);
  expect(lines.filter((line) => /^ {2}s\d+ .*✗/.test(line))).toHaveLength(60);
});

test('a report without a run has no verdict', () => {
  expect(renderTerminal(report())).toBe('NO VERDICT  The report holds no run\n');
});

test('long names that start alike can be told apart', () => {
  const runs = ['ann', 'bob'].map((name) => run({ name: `submissions/autumn/assignment-3/sockets/${name}` }));
  expect(renderTerminal(report(...runs))).toMatch(/submissions\/….*\/ann .*\n.*submissions\/….*\/bob /);
});

test('long names that differ only in the middle stay whole', () => {
  const runs = ['ann', 'bob'].map((name) => run({ name: `submissions/autumn/${name}/assignment-3/sockets/server` }));
  expect(renderTerminal(report(...runs))).toMatch(/autumn\/ann\/.*\n.*autumn\/bob\//);
});

test('a run of some checks says how many, and does not say that the server conforms', () => {
  const text = renderTerminal(report(run({ partial: true, allChecks: 81 })));
  expect(text).toContain('4 of 81 checks: 3 passed, 1 skipped;');
  expect(lastLine(text)).toBe('PASS  127.0.0.1:7000 has no failure in 4 of 81 checks of sum');
  expect(renderTerminal(report(run({ partial: true })))).not.toContain('conforms');
});

test('wide and accented names keep the columns straight', () => {
  const text = renderTerminal(report(...['李雷', 'Zoe\u0308', 'Grace'].map((name) => run({ name }))));
  for (const cell of ['李雷   100', 'Zoe\u0308    100', 'Grace  100']) expect(text).toContain(`PASS  ${cell} %`);
});

test('a target without a verdict says so in the matrix', () => {
  expect(renderTerminal(classReport(20))).toContain('student-20  not judged');
});
