import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import { SaxesParser } from 'saxes';
import { describe, expect, test } from 'vitest';
import { schemas } from '../../generated/kit/schemas.js';
import { check, classReport, failingRun, HOSTILE, hostileRun, report, run } from '../../test/sample-reports.js';
import type { Report } from '../result/result.js';
import { exitCode } from '../result/verdict.js';
import { renderAnnotations } from './annotations.js';
import { renderCsv } from './csv.js';
import { renderHtml } from './html.js';
import { renderJunit } from './junit.js';
import { renderMarkdown } from './markdown.js';
import { renderTerminal } from './terminal.js';
import { renderJson } from './write.js';

const ACTS_ON_A_TERMINAL = /[^\P{Cc}\n]|[\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/u;
const ACTS_ON_A_RUNNER = /^\s*::|##\w*\[/m;

const hostileReports = [HOSTILE, ...HOSTILE.split('\n'), `${'x'.repeat(26)} ::error::wrapped`].flatMap((text) =>
  [1, 2, 9].map((count) => report(...Array.from({ length: count }, () => hostileRun(text)))),
);

/** Throws on XML that is not well-formed. */
function elementsOf(xml: string): { name: string; attributes: Record<string, string> }[] {
  const elements: ReturnType<typeof elementsOf> = [];
  const parser = new SaxesParser();
  parser.on('opentag', (tag) => elements.push(tag));
  parser.write(xml).close();
  return elements;
}

test.each<[string, (value: Report) => string]>([
  ['terminal', (value) => renderTerminal(value, { columns: 40 })],
  ['verbose terminal', (value) => renderTerminal(value, { verbose: true })],
  ['JSON', renderJson],
  ['JUnit', renderJunit],
  ['Markdown', renderMarkdown],
  ['HTML', renderHtml],
  ['CSV', (value) => renderCsv(value).replaceAll('\r\n', '\n')],
])('the %s report is safe to print, whatever a server sent', (_, render) => {
  for (const text of hostileReports.map(render)) {
    expect(text).not.toMatch(ACTS_ON_A_TERMINAL);
    expect(text).not.toMatch(ACTS_ON_A_RUNNER);
  }
});

test('JSON loses nothing and fits its schema', () => {
  const value = report(hostileRun(), failingRun(), run());
  expect(JSON.parse(renderJson(value))).toEqual(value);
  expect(schemas.validator('report.json')(value)).toBe(true);
});

describe('JUnit', () => {
  const warned = [check('a', ['SUM-OPEN'], 'warn')];

  test.each<[string, Report, number]>([
    ['a pass', report(run()), 0],
    ['a warning', report(run({ checks: warned })), 0],
    ['a known failure', report(run({ checks: [check('a', ['SUM-RESULT'], 'known')] })), 0],
    ['a failure', report(run(), failingRun()), 1],
    ['a strict warning', report(run({ checks: warned, strict: true, verdict: 'fail' })), 1],
    ['a stale baseline', report(run({ verdict: 'fail', staleBaseline: [{ check: 'a', cause: 'passes' }] })), 1],
    ['a failure that no check owns', report(run({ verdict: 'fail' })), 1],
    ['no verdict after checks that passed', report(run({ verdict: 'error' })), 2],
    ['no verdict beside a failure', report(failingRun(), run({ verdict: 'error', checks: [] })), 2],
    ['no run', report(), 2],
  ])('agrees with the exit code on %s', (_, value, code) => {
    const elements = elementsOf(renderJunit(value));
    const count = (name: string) => elements.filter((element) => element.name === name).length;
    expect(exitCode(value)).toBe(code);
    expect(count('error') > 0 ? 2 : Math.min(count('failure'), 1)).toBe(code);
    const totals = { tests: `${count('testcase')}`, failures: `${count('failure')}`, errors: `${count('error')}` };
    expect(elements[0]?.attributes).toMatchObject(totals);
  });

  test('has names without a port or a dot, and no two runs share one', () => {
    const classesOf = (...runs) => [
      ...new Set(elementsOf(renderJunit(report(...runs))).flatMap(({ attributes }) => attributes.classname ?? [])),
    ];
    expect(classesOf(run({ target: '127.0.0.1:40001' }))).toEqual(['sum']);
    expect(classesOf(run({ target: '10.0.0.1:1' }), run({ target: '10.0.0.2:2' }))).toEqual(['sum', 'sum (2)']);
    expect(classesOf(run({ name: 'a.b' }), run({ name: 'a_b' }))).toEqual(['sum at a_b', 'sum at a_b (2)']);
    expect(classesOf(run({ role: 'client', name: 'python3 /tmp/x1/client.py' }))).toEqual(['sum client']);
  });

  test('is well-formed whatever the text, and gains no element from it', () => {
    const names = (text: string) => elementsOf(renderJunit(report(hostileRun(text)))).map(({ name }) => name);
    const unit = fc.oneof(fc.nat(0xffff), fc.nat(0xa0)).map((code) => String.fromCharCode(code));
    const property = fc.property(fc.string({ unit }), (text) => {
      expect(names(`x${text}`)).toEqual(names('x'));
    });
    fc.assert(property, { seed: 1, examples: [[HOSTILE]] });
    expect(renderJunit(report(hostileRun()))).not.toContain('[[ATTACHMENT');
  });
});

describe('Markdown', () => {
  test('gains no markup from hostile text', () => {
    const parser = new MarkdownIt({ html: true });
    const tags = (value: Report) => parser.render(renderMarkdown(value)).match(/<\/?(?!code)\b[a-z!][\w-]*/g);
    for (const count of [1, 2]) {
      const withText = (text: string) => report(...Array.from({ length: count }, () => hostileRun(text)));
      for (const text of [HOSTILE, ...HOSTILE.split('\n')]) expect(tags(withText(text))).toEqual(tags(withText('x')));
    }
  });

  test('fits a comment, starts with the verdict, and says that it was cut', () => {
    const text = renderMarkdown(report(...Array.from({ length: 100 }, () => hostileRun('漢'.repeat(5000)))));
    expect(Buffer.byteLength(text)).toBeLessThan(65_536);
    expect(text).toMatch(/^## ❌ FAIL: 100 runs.*The rest is left out/s);
  });
});

describe('CSV', () => {
  test('has a row an implementation and a column a requirement', () => {
    expect(renderCsv(classReport(3)).split('\r\n')).toEqual([
      'name,target,protocol,verdict,message,failed,warned,known,passed,skipped,not run,score %,MUSTs met,MUSTs required,SUM-RESULT,SUM-MISSING,SUM-OPEN,SUM-DURABLE',
      'student-1,127.0.0.1:7000,sum,fail,,1,1,0,1,1,0,50,1,2,pass,fail,warn,skip',
      'student-2,127.0.0.1:7000,sum,pass,,0,0,0,3,1,0,100,2,2,pass,pass,pass,skip',
      'student-3,127.0.0.1:7000,sum,error,Nothing listens on port 7000.,0,0,0,0,0,0,0,0,0,,,,',
      '',
    ]);
  });

  test.each([
    ['=1+1', "'=1+1"],
    ['+1', "'+1"],
    ['-1', "'-1"],
    [' @A1', "' @A1"],
    ['\t=1', '\\t=1'],
    ['a;=1', `"a;'=1"`],
    ['a","=1', '"a"",""=1"'],
  ])('the name %j is no formula', (name, cell) => {
    expect(renderCsv(report(run({ name })))).toContain(`\r\n${cell},127.0.0.1:7000,`);
  });
});

describe('annotations', () => {
  test('are one command a cause, whatever its text', () => {
    const lines = renderAnnotations(report(hostileRun())).trimEnd().split('\n');
    expect(lines.map((line) => /^::(\w+) title=[^:,]+::/.exec(line)?.[1])).toEqual(['error', 'error', 'warning']);
    expect(lines.join('')).not.toMatch(ACTS_ON_A_TERMINAL);
    expect(lines.join('')).toContain('100%250A');
  });

  test('stop at what GitHub shows, and count the rest', () => {
    const errors = renderAnnotations(classReport(100)).match(/^::error.*/gm);
    expect(errors).toHaveLength(10);
    expect(errors?.at(-1)).toContain('25 more');
  });
});
