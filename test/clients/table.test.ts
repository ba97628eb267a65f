import { describe, expect, it } from 'vitest';
import { findProtocol } from '../../kit/project/find.js';
import { rowsToTest } from '../sample.js';
import { brokenClients } from './broken.js';
import { judge } from './judge.js';
import { legalClients } from './legal.js';
import { SCRIPTS } from './scripts.js';

const firstOfEach = <Row extends { protocol: string }>(rows: readonly Row[]): Row[] =>
  rows.filter((row) => row === rows.find(({ protocol }) => protocol === row.protocol));

describe.concurrent('a client', () => {
  for (const { protocol, name, program, only, passes = [] } of rowsToTest(legalClients, firstOfEach(legalClients))) {
    it(`of ${protocol} that ${name} is legal`, async ({ expect, signal }) => {
      const { verdict, idsWith, summary } = await judge(protocol, program, { only, signal });
      expect(verdict, summary).toBe('pass');
      expect(idsWith('pass'), summary).toEqual(expect.arrayContaining([...passes]));
    });
  }

  for (const { protocol, name, program, breaks, only, andSo = [] } of rowsToTest(
    brokenClients,
    firstOfEach(brokenClients),
  )) {
    it(`of ${protocol} that ${name} breaks ${breaks}`, async ({ expect, signal }) => {
      const { verdict, checks, summary } = await judge(protocol, program, { only, signal });
      const blamed = new Set(checks.flatMap(({ failure }) => failure?.requirement ?? []));
      expect(verdict, summary).toBe('fail');
      expect(blamed, summary).toEqual(new Set([breaks, ...andSo]));
      const failures = checks.flatMap(({ failure, moreFailures = [] }) => (failure ? [failure, ...moreFailures] : []));
      for (const { defect, edges } of failures) expect([defect, edges?.[0]?.id], summary).not.toContain(undefined);
    });
  }
});

describe.each(Object.keys(SCRIPTS))('the table of %s', (id) => {
  const broken = brokenClients.filter(({ protocol }) => protocol === id).map(({ breaks }) => breaks);

  it('breaks every MUST of a client, and nothing else', async () => {
    const { requirements } = await findProtocol(id);
    const musts = [...requirements.values()].filter(({ role, level }) => role === 'client' && level === 'MUST');
    expect(new Set(broken)).toEqual(new Set(musts.map((must) => must.id)));
    expect(broken.length).toBeGreaterThanOrEqual(3);
  });
});
