import { beforeAll, describe, expect, it } from 'vitest';
import { type Requirement, requirementsOf } from './command.js';
import { protocols, serversOf } from './index.js';

describe.each([...protocols, 'modbus', 'smtp'])('the table of %s', (protocol) => {
  const rows = serversOf(protocol);
  const broken = rows.flatMap(({ breaks }) => breaks ?? []);
  let requirements: Requirement[] = [];
  beforeAll(() => {
    requirements = requirementsOf(protocol).filter(({ role, unchecked }) => role === 'server' && !unchecked);
  });

  it('breaks every MUST, and every SHOULD of its own spec', () => {
    // A row has the system's own send buffer, which only long replies fill in a default run.
    const wanted = requirements
      .filter(({ id }) => id !== 'COM-LATE-READER' || ['line-echo', 'services'].includes(protocol))
      // It takes a second server. test/oracle/ has its rows.
      .filter(({ id }) => id !== 'COM-ORACLE')
      .filter(({ id, level }) => level === 'MUST' || !id.startsWith('COM-'));
    expect(wanted).not.toEqual([]);
    expect(wanted.map(({ id }) => id).filter((id) => !broken.includes(id))).toEqual([]);
  });

  it('breaks only requirements that bind the server', () => {
    expect(broken.filter((breaks) => !requirements.some(({ id }) => id === breaks))).toEqual([]);
  });

  it('gives each row its own name', () => {
    expect(rows.map(({ name }) => name).filter((name, at, names) => names.indexOf(name) !== at)).toEqual([]);
  });
});
