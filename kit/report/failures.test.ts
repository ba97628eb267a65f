import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { check, defect, failedWith, report, run } from '../../test/sample-reports.js';
import { scratchFile, scratchFolder } from '../../test/scratch-project.js';
import { judgeRequirements } from '../result/requirements.js';
import { renderAnnotations } from './annotations.js';
import { readReport } from './read.js';
import { saveFailures } from './save-failures.js';
import { renderTerminal } from './terminal.js';
import { RENDERERS } from './write.js';

const failures = [
  defect('trims', 'SUM-RESULT', '1'),
  defect('drops', 'SUM-RESULT', '2'),
  { ...defect('closes', 'SUM-OPEN', '3'), reproduce: 'its own command' },
  { ...defect('lacks', 'SUM-MISSING', '4'), known: true, reason: 'Old clients' },
];
const several = run({
  verdict: 'fail',
  checks: [
    { ...failedWith(...failures), requirements: ['SUM-RESULT', 'SUM-DURABLE'], unjudged: 'The rest was cut off' },
    check('b', ['SUM-RESULT', 'SUM-OPEN', 'SUM-MISSING', 'SUM-DURABLE']),
  ],
});

const { json, csv, ...readable } = RENDERERS;

test.each(Object.entries({ ...readable, terminal: renderTerminal, annotations: renderAnnotations }))(
  '%s shows each failure of a check, and what went unjudged',
  async (_, render) => {
    const text = await render(report(several));
    for (const part of ['actual 1', 'actual 2', 'actual 3', 'its own command', 'Old clients', 'The rest was cut off']) {
      expect(text).toContain(part);
    }
  },
);

test('the terminal says a requirement and a command once for failures that share them', () => {
  const text = renderTerminal(report(several));
  expect(text.match(/^(FAIL|WARN) {2}a .*/gm)).toEqual([
    'WARN  a  SUM-OPEN (SHOULD)',
    'FAIL  a  SUM-RESULT (MUST)  2 failures',
  ]);
  expect(text.match(/npx conformance/g)).toHaveLength(1);
});

test('the terminal gives many failures two lines each, unless it is verbose', () => {
  const [first, ...more] = [...'12345'].map((id) => defect(`defect ${id}`, 'SUM-RESULT', id));
  const many = report(run({ verdict: 'fail', checks: [failedWith(first, ...more)] }));
  expect(renderTerminal(many).match(/^ {2}also +defect (\d)\n +input \1 got actual \1$/gm)).toHaveLength(4);
  expect(renderTerminal(many, { verbose: true }).match(/^ {2}expected/gm)).toHaveLength(5);
});

test('each failure breaks its own requirement, and what was cut off has not passed', async () => {
  const [header, row] = (await csv(report(several))).split('\r\n').map((line) => line.split(',').slice(-4));
  expect(header).toEqual(['SUM-RESULT', 'SUM-MISSING', 'SUM-OPEN', 'SUM-DURABLE']);
  expect(row).toEqual(['fail', 'known', 'warn', 'not-run']);
});

test.each([
  ['crashed', { ...failedWith({ ...defect('dies', 'SUM-DURABLE'), crashed: true }), requirements: ['SUM-RESULT'] }],
  ['passed in part', { ...check('a', ['SUM-RESULT']), unjudged: 'Cut off.' }],
  ['was skipped for a defect', { ...check('a', ['SUM-RESULT'], 'skip'), unjudged: 'Another is broken.' }],
])('a requirement has not passed if one of its checks %s', (_, cutShort) => {
  const judged = judgeRequirements(run({ checks: [cutShort, check('b', ['SUM-RESULT'])] }));
  expect(judged.get('SUM-RESULT')?.status).toBe('not-run');
});

test('each failure is saved, and read back from JSON', async () => {
  const folder = scratchFolder();
  expect(await saveFailures(report(several), folder)).toEqual([]);
  expect(readdirSync(folder)).toHaveLength(failures.length);
  expect(await readReport(scratchFile('r.json', await json(report(several))))).toEqual(report(several));
});
