import { join } from 'node:path';
import { expect, test } from 'vitest';
import { check, failingRun, report, run } from '../../test/sample-reports.js';
import { scratchFolder } from '../../test/scratch-project.js';
import type { RunResult } from '../result/result.js';
import { renderHtml } from './html.js';
import { renderMarkdown } from './markdown.js';
import { mergeReports } from './merge.js';
import { renderTerminal } from './terminal.js';

const MACHINE = [
  { from: 'new', operation: 'login', to: 'open' },
  { from: 'open', operation: 'count', to: 'open' },
  { from: 'open', operation: 'list', to: 'open' },
  { from: 'open', operation: 'watch', to: 'watching' },
  { from: 'open', operation: 'quit' },
];

function covering(...operations: string[]): RunResult {
  return run({ transitions: MACHINE.map((each) => ({ ...each, covered: operations.includes(each.operation) })) });
}

test.each([
  [['login', 'count', 'list', 'watch', 'quit'], '5 of 5 transitions covered'],
  [['login', 'count', 'watch'], '3 of 5 transitions covered; not list in open, quit in open → (closed)'],
  [[], '0 of 5 transitions covered; not login in new → open, count in open, list in open and 2 more'],
])('the terminal gives the coverage of %j in one line', (operations, line) => {
  expect(renderTerminal(report(covering(...operations))).split('\n')).toContain(line);
});

test('HTML and Markdown have a table of transitions, if there are any', () => {
  const partly = report(covering('login', 'count', 'list'));
  expect(renderMarkdown(partly)).toContain(`| \`new\` | \`login\` | \`open\` | ✅ yes |
| \`open\` | \`count\` \`list\` | \`open\` | ✅ yes |
| \`open\` | \`watch\` | \`watching\` | ❔ no |
| \`open\` | \`quit\` | \`(closed)\` | ❔ no |`);
  expect(renderHtml(partly).replace(/(<[^>]+>)+/g, '|')).toContain('|open|watch|watching|?| no|');
  for (const render of [renderMarkdown, renderHtml, renderTerminal]) {
    expect(render(partly)).toContain('3 of 5 transitions covered');
    expect(render(report(run()))).not.toContain('covered');
  }
});

test('merged shards have covered what any of them has', async () => {
  const shard = (index: number, part: RunResult): string =>
    JSON.stringify(report({ ...part, name: `s${index}`, shard: { index, count: 2, split: 'a' } }));
  const folder = scratchFolder({
    '1.json': shard(1, covering('login', 'count')),
    '2.json': shard(2, covering('login', 'list', 'watch')),
  });
  const merged = await mergeReports([join(folder, '1.json'), join(folder, '2.json')]);
  expect(renderTerminal(merged)).toContain('sum: 4 of 5 transitions covered; not quit in open → (closed)\n');
  expect(renderMarkdown(merged)).toContain('| `open` | `count` `list` | `open` | ✅ in 1 of 2 runs |');
  expect(renderHtml(merged)).toContain('sum: 4 of 5 transitions covered');
});

test('a defect that fails the checks of many states is shown once', () => {
  const many = Array.from({ length: 20 }, (_, at) => check(`states/s${at}/add`, ['SUM-RESULT'], 'fail'));
  const failed = report(failingRun({ checks: [...many, check('states/walk', ['SUM-MISSING'], 'fail')] }));
  const text = renderTerminal(failed);
  expect(text.match(/^FAIL {2}states\S+/gm)).toEqual(['FAIL  states/s0/add', 'FAIL  states/walk']);
  expect(text).toMatch(/also in +states\/s1\/add, .* states\/s19\/add\n/s);
  expect(renderTerminal(failed, { verbose: true }).match(/^FAIL {2}states/gm)).toHaveLength(21);
});
