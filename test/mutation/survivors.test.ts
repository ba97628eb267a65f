import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { RUNS } from './scope.mjs';
import { parseSurvivors, readSurvivors, tally } from './survivors.mjs';

const KILLED = { killedBy: 'valid/echo' };
const PASSED = { reached: true };

const file = (...groups: object[]): string => JSON.stringify({ formatVersion: 1, groups });
const kinds = parseSurvivors(
  file({ kind: 'wording', reason: 'Free.', mutants: ['b'] }, { kind: 'missed', reason: 'Unseen.', mutants: ['c'] }),
  'x.yaml',
);

describe('the survivors of mutation', () => {
  it('are counted by their explanation', () => {
    expect(tally(new Map(Object.entries({ a: KILLED, b: PASSED, c: PASSED })), kinds)).toEqual({
      counts: { mutants: 3, killed: 1, equivalent: 1, missed: 1, unexplained: 0 },
      problems: [],
    });
  });

  it('are a problem when unexplained, and so is an explanation of a mutant that is killed or gone', () => {
    const fates = { a: { reached: false }, b: KILLED, d: { reached: true, noVerdict: 'Why.' } };
    expect(tally(new Map(Object.entries(fates)), kinds).problems).toEqual([
      'unexplained, not reached: a',
      'stale, killed by valid/echo: b',
      'unexplained, no verdict (Why.): d',
      'stale, no such mutant: c',
    ]);
  });

  it.each([
    ['', 'x.yaml needs formatVersion 1'],
    [file({ kind: 'fine', reason: 'So.', mutants: [] }), 'a group has a kind'],
    [file({ kind: 'free', mutants: [] }), 'a group has a kind'],
    [file({ kind: 'free', reason: 'So.', mutants: ['a', 'a'] }), 'lists this twice: a'],
  ])('are not read from %j', (text, message) => {
    expect(() => parseSurvivors(text, 'x.yaml')).toThrow(message);
  });

  it('have a readable file for each reference server', () => {
    const protocols = readdirSync('reference-impl').filter((name) => name !== 'runtime');
    expect(Object.keys(RUNS)).toEqual(protocols);
    for (const protocol of protocols) expect(readSurvivors(protocol).size, protocol).toBeGreaterThan(0);
  });
});
