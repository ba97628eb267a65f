import { expect, test } from 'vitest';
import { check, run } from '../../../test/sample-reports.js';
import { entryStatus } from './entry.js';

test.each(['client', 'server'] as const)(
  "an entry holds for a client whose check cites a %s's numbered rule",
  (role) => {
    const id = 'MQTT-3.1.0-1';
    const requirements = [{ id, level: 'MUST', text: 'It MUST.', section: '', role } as const];
    const judged = run({ role: 'client', verdict: 'fail', checks: [check('sent/first', [id], 'fail')], requirements });
    expect(entryStatus({ protocol: 'sum', check: 'sent/first', requirement: id }, { run: judged })).toBe('shows');
  },
);
