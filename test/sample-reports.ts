import type { CheckResult, Failure, OracleResult, Report, RunResult, Status } from '../kit/result/result.js';
import type { Requirement } from '../kit/spec/types.js';

/** Text that would act, if any output took it for anything but text. */
export const HOSTILE = [
  '<script>globalThis.pwned = 1</script><img src=x onerror="globalThis.pwned = 1">"\' onfocus="x',
  '</pre></style></title></textarea><!-- ]]> &amp; &#0;',
  '\u001b[2J\u001b]0;title\u0007\u009b31m \u0000\u0008\u007f\r\u0085\u2028 \u202egnp\u2066 \ud800 \uffff',
  '``` ```` [link](http://link.invalid) ![](http://image.invalid/x.png) @someone | cell | **bold**',
  '::error::planted',
  '  ::stop-commands::x ##[error]planted ##vso[task.complete] ##teamcity[x] [[ATTACHMENT|/x]] 100%0A',
  '=HYPERLINK("x");=1+1',
].join('\n');

function requirement(id: string, section: string, text: string): Requirement {
  return { id, section, text, level: text.includes('MUST') ? 'MUST' : 'SHOULD', role: 'server' };
}

const REQUIREMENTS = [
  requirement('SUM-RESULT', 'Adding', 'A request MUST get the sum of `a` and `b`.'),
  requirement('SUM-MISSING', 'Errors', 'A request without `a` MUST get [error](#errors) 3.'),
  requirement('SUM-OPEN', 'Errors', 'After an error the connection SHOULD stay open.'),
  requirement('SUM-DURABLE', 'Storage', 'A total MUST outlive a crash.'),
];

export function check(id: string, requirements: string[], status: Status = 'pass'): CheckResult {
  const [broken = ''] = requirements;
  const level = broken === 'SUM-OPEN' ? 'SHOULD' : 'MUST';
  const base: CheckResult = { id, requirements, level, status, exchanges: 500, durationMs: 12 };
  if (status === 'pass') return base;
  if (status === 'skip') return { ...base, exchanges: 0, message: 'It needs --start.' };
  if (status === 'not-run') return { ...base, exchanges: 0, message: 'The server had stopped.' };
  return {
    ...base,
    message: 'expected error 3, got error 0',
    reproduce: `npx conformance --protocol sum --target 127.0.0.1:7000 --seed 1 --timeout 2000 --only ${id}`,
    failure: {
      requirement: broken,
      input: '{"b":0}',
      expected: '{"error":3}',
      actual: '{"error":0}',
      conversation: [
        { connection: 1, from: 'client', atMs: 0, kind: 'open' },
        {
          connection: 1,
          from: 'client',
          atMs: 1,
          kind: 'data',
          hex: '7b2262223a307d0a',
          length: 8,
          text: '{"b":0}\\n',
        },
        {
          connection: 1,
          from: 'server',
          atMs: 2,
          kind: 'data',
          hex: '7b226572726f72',
          length: 12,
          text: '{"error":0}\\n',
        },
        { connection: 1, from: 'server', atMs: 3, kind: 'close' },
      ],
      transcript: { formatVersion: 1, steps: [{ sendHex: '7b2262223a307d0a' }, { expect: { error: 3 } }] },
    },
  };
}

/** A failure that shows on these edge cases, or without any only in a random case. */
export function defect(name: string, requirement = 'SUM-RESULT', ...ids: string[]): Failure {
  const edges = ids.map((id) => ({ id, input: `input ${id}`, actual: `actual ${id}` }));
  const { input = 'random', actual = 'wrong' } = edges[0] ?? {};
  const { failure } = check('a', [requirement], 'fail');
  return { ...failure, defect: name, input, actual, ...(ids.length > 0 && { edges }) } as Failure;
}

/** The check `a`, with failures of which the first breaks a MUST. */
export function failedWith(failure: Failure, ...moreFailures: Failure[]): CheckResult {
  return { ...check('a', [failure.requirement], 'fail'), failure, ...(moreFailures.length > 0 && { moreFailures }) };
}

export function run(changes: Partial<RunResult> = {}): RunResult {
  return {
    protocol: 'sum',
    target: '127.0.0.1:7000',
    role: 'server',
    seed: 1,
    strict: false,
    verdict: 'pass',
    durationMs: 412,
    checks: [
      check('add/small', ['SUM-RESULT']),
      check('errors/missing', ['SUM-MISSING', 'SUM-OPEN']),
      check('errors/stays-open', ['SUM-OPEN']),
      check('storage/crash', ['SUM-DURABLE'], 'skip'),
    ],
    requirements: REQUIREMENTS,
    notes: [],
    ...changes,
  };
}

export function failingRun(changes: Partial<RunResult> = {}): RunResult {
  const checks = [
    check('add/small', ['SUM-RESULT']),
    check('errors/missing', ['SUM-MISSING', 'SUM-RESULT'], 'fail'),
    check('errors/stays-open', ['SUM-OPEN'], 'warn'),
    check('storage/crash', ['SUM-DURABLE'], 'skip'),
  ];
  return run({ verdict: 'fail', checks, ...changes });
}

/** Two answers side by side, and a history in which the second operation overlaps the first and the third follows both. */
export function drawn(text: string): Pick<Failure, 'answers' | 'history'> {
  return {
    answers: [{ connection: 2, request: text, oracle: text, target: text }],
    history: [
      [0, 2],
      [1, 3],
      [4, 5],
    ].map(([startMs = 0, endMs = 0], at) => ({ connection: at + 1, startMs, endMs, input: text, output: text })),
  };
}

/** A run in which every string is this text. */
export function hostileRun(text = HOSTILE): RunResult {
  const checks = (['fail', 'warn', 'known', 'skip', 'not-run'] as const).map((status): CheckResult => {
    const { failure, ...base } = check(text, [text], status);
    const event = {
      connection: 1,
      from: 'server',
      atMs: 0,
      kind: 'data',
      hex: Buffer.from(text).toString('hex'),
      text,
    } as const;
    const texts = { input: text, expected: text, actual: text, note: text, output: text, defect: text };
    return {
      ...base,
      message: text,
      reproduce: text,
      reason: text,
      unjudged: text,
      ...(failure && {
        failure: { ...failure, ...texts, ...(status === 'warn' && drawn(text)), conversation: [event] },
        moreFailures: [{ ...failure, ...texts, reproduce: text, conversation: [] }],
      }),
    };
  });
  const named = { protocol: text, target: text, name: text, message: text, notes: [text] };
  const staleBaseline = [{ check: text, defect: text, cause: 'passes' } as const];
  const transitions = [{ from: text, operation: text, to: text, covered: false }];
  const requirements = [requirement(text, text, text)];
  const oracle: OracleResult = {
    target: text,
    operations: [{ name: text, status: 'different', requests: 1, reason: text }],
  };
  return run({ ...named, verdict: 'fail', checks, staleBaseline, requirements, transitions, oracle });
}

export function report(...runs: RunResult[]): Report {
  return { formatVersion: 1, runs };
}

/** Every third server fails, and the last is dead. */
export function classReport(size: number): Report {
  const runs = Array.from({ length: size }, (_, index) => {
    const name = `student-${index + 1}`;
    if (index === size - 1)
      return run({ name, verdict: 'error', checks: [], message: 'Nothing listens on port 7000.' });
    return index % 3 === 0 ? failingRun({ name }) : run({ name });
  });
  return report(...runs);
}
