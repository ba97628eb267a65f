import { visible, visibleLines } from '../base/index.js';
import { brokenId, isBroken } from '../result/requirements.js';
import type { CheckResult, Report, RunResult } from '../result/result.js';
import { isFailing } from '../result/verdict.js';
import { findingText, runFaults, unjudgedText } from './finding.js';
import { protocolLabel } from './labels.js';
import { describeRuns } from './summary.js';
import { clip, firstLine } from './text.js';

interface Case {
  readonly name: string;
  readonly durationMs: number;
  readonly result?: { tag: 'failure' | 'error' | 'skipped'; message: string; type?: string; body?: string };
  readonly output?: string;
}

interface Suite {
  readonly name: string;
  readonly durationMs: number;
  readonly properties: Readonly<Record<string, string | number>>;
  readonly cases: readonly Case[];
  readonly output: string;
}

const LONGEST_FACT = 20_000;
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

function escapeXml(text: string): string {
  // Jenkins and GitLab read `[[ATTACHMENT|path]]` in a test's output as a file to publish.
  return text.replace(/[&<>"]/g, (sign) => ENTITIES[sign] ?? sign).replaceAll('[[ATTACHMENT', '[\\u005bATTACHMENT');
}

function attributes(values: Readonly<Record<string, string | number | undefined>>): string {
  const present = Object.entries(values).filter(([, value]) => value !== undefined);
  return present.map(([name, value]) => ` ${name}="${escapeXml(visible(String(value)))}"`).join('');
}

const content = (text: string): string => escapeXml(visibleLines(text).join('\n'));
const seconds = (ms: number): string => (ms / 1000).toFixed(3);

function checkCase(check: CheckResult, run: RunResult): Case {
  const base = { name: check.id, durationMs: check.durationMs };
  if (check.status === 'pass') return { ...base, output: unjudgedText(check).join() };
  const message = check.message ?? check.status;
  if (!isBroken(check.status)) {
    return { ...base, result: { tag: 'skipped', message: check.status === 'skip' ? message : `Not run: ${message}` } };
  }
  const body = findingText(check, run, LONGEST_FACT);
  if (isFailing(check, run.strict))
    return { ...base, result: { tag: 'failure', message, type: brokenId(check), body } };
  if (check.status === 'warn') return { ...base, output: `Warning: ${body}` };
  return { ...base, result: { tag: 'skipped', message: `Known failure: ${check.reason ?? message}` }, output: body };
}

/**
 * A CI server follows a test by its class and name, so a class holds no port, which may be random. Jenkins would split
 * it at a dot. GitLab keeps one result for each class and name, so no two runs share a class.
 */
function suiteNames(runs: readonly RunResult[]): string[] {
  const taken = new Map<string, number>();
  return runs.map((run) => {
    const own = run.role === 'client' ? undefined : (run.name ?? (run.target === 'reference' ? run.target : undefined));
    const name = `${protocolLabel(run)}${own === undefined ? '' : ` at ${own}`}`.replaceAll('.', '_');
    const number = (taken.get(name) ?? 0) + 1;
    taken.set(name, number);
    return number === 1 ? name : `${name} (${number})`;
  });
}

function runSuite(run: RunResult, name: string): Suite {
  const faults = runFaults(run).map(({ id, kind, message }): Case => {
    return { name: id, durationMs: 0, result: { tag: kind, message: firstLine(message), body: message } };
  });
  return {
    name,
    durationMs: run.durationMs,
    properties: { protocol: run.protocol, target: run.target, seed: run.seed, verdict: run.verdict },
    cases: [...run.checks.map((check) => checkCase(check, run)), ...faults],
    output: [...run.notes, run.message ?? ''].join('\n').trim(),
  };
}

function totals(cases: readonly Case[]): Record<string, number> {
  const count = (tag: string): number => cases.filter(({ result }) => result?.tag === tag).length;
  return { tests: cases.length, failures: count('failure'), errors: count('error'), skipped: count('skipped') };
}

function caseXml({ name, durationMs, result, output }: Case, classname: string): string[] {
  const open = `    <testcase${attributes({ classname, name, time: seconds(durationMs) })}`;
  const children = output ? [`      <system-out>${content(output)}</system-out>`] : [];
  if (result) {
    const { tag, message, type, body = '' } = result;
    children.unshift(`      <${tag}${attributes({ message: clip(message, 1000), type })}>${content(body)}</${tag}>`);
  }
  return children.length > 0 ? [`${open}>`, ...children, '    </testcase>'] : [`${open}/>`];
}

function suiteXml({ name, durationMs, properties, cases, output }: Suite): string[] {
  return [
    `  <testsuite${attributes({ name, ...totals(cases), time: seconds(durationMs) })}>`,
    '    <properties>',
    ...Object.entries(properties).map(([key, value]) => `      <property${attributes({ name: key, value })}/>`),
    '    </properties>',
    ...cases.flatMap((testCase) => caseXml(testCase, name)),
    ...(output ? [`    <system-out>${content(output)}</system-out>`] : []),
    '  </testsuite>',
  ];
}

function emptySuite(): Suite {
  const verdict: Case = { name: 'verdict', durationMs: 0, result: { tag: 'error', message: describeRuns([]) } };
  return { name: 'conformance', durationMs: 0, properties: { verdict: 'error' }, cases: [verdict], output: '' };
}

/** JUnit XML: a suite a run, a case a check. It is red exactly when the exit code is not 0. */
export function renderJunit({ runs }: Report): string {
  const names = suiteNames(runs);
  const suites = runs.length > 0 ? runs.map((run, at) => runSuite(run, names[at] ?? '')) : [emptySuite()];
  const time = seconds(suites.reduce((sum, suite) => sum + suite.durationMs, 0));
  const { tests, failures, errors } = totals(suites.flatMap((suite) => suite.cases));
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ name: 'conformance', tests, failures, errors, time })}>`,
    ...suites.flatMap(suiteXml),
    '</testsuites>\n',
  ].join('\n');
}
