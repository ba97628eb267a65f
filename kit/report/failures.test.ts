import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { check, defect, failedWith, report, run } from '../../test/sample-reports.js';
import { scratchFile, scratchFolder } from '../../test/scratch-project.js';
import { judgeRequirements } from '../result/requirements.js';
import { cannotBeJudged } from '../result/unjudged.js';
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

test.each(Object.entries({ ...readable, terminal: renderTerminal }))(
  '%s shows each failure of a check, and what went unjudged',
  async (_, render) => {
    const text = await render(report(several));
    for (const part of ['actual 1', 'actual 2', 'actual 3', 'its own command', 'Old clients', 'The rest was cut off']) {
      expect(text).toContain(part);
    }
  },
);

test('an annotation stands for each cause that the baseline does not excuse', () => {
  expect(renderAnnotations(report(several)).match(/actual \d/g)).toEqual(['actual 1', 'actual 2', 'actual 3']);
});

describe('failures with one cause', () => {
  const alike = [...'12345'].map((id) => ({
    ...check(`c${id}`, ['SUM-RESULT'], 'fail'),
    failure: { ...defect(`op${id}: no reply`, 'SUM-RESULT', id), symptom: 'no reply' },
  }));
  const blocked = { ...check('later', ['SUM-MISSING'], 'skip'), unjudged: cannotBeJudged('SUM-RESULT') };
  const many = report(run({ verdict: 'fail', checks: [check('w', ['SUM-OPEN'], 'warn'), ...alike, blocked] }));

  test.each(Object.entries({ html: RENDERERS.html, markdown: RENDERERS.markdown, terminal: renderTerminal }))(
    'have one command in the %s report, which names the other checks and comes before a warning',
    async (_, render) => {
      const text = await render(many);
      expect(text.match(/--only \w+/g)).toEqual(['--only c1', '--only w']);
      for (const part of ['c2, c3, c4, c5', 'input 5 got actual 5', 'fails 5 checks, blocks 1'])
        expect(text).toContain(part);
    },
  );

  test('are each a case in JUnit, and shown in full under --verbose', async () => {
    expect((await RENDERERS.junit(many)).match(/<failure /g)).toHaveLength(5);
    expect(renderTerminal(many, { verbose: true }).match(/^ {2}reproduce/gm)).toHaveLength(6);
  });

  test('are one line of what to fix, just above the verdict', () => {
    expect(renderTerminal(many).split('\n').slice(-8, -4)).toEqual([
      'To fix, in this order:',
      '  1. SUM-RESULT  op1: no reply (fails 5 checks, blocks 1)',
      'Then the warnings:',
      '  2. SUM-OPEN  {"error":0} (warns in 1 check)',
    ]);
  });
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
