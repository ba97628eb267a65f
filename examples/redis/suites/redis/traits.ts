import type { Leeway } from 'tcp-conformance';

const COLLECTIONS = ['/array', '/set', '/map'];
/** Two servers are asked at slightly different times, and their clocks differ. */
const SECONDS_APART = 30;
const clock = (tolerance: number): Leeway[] => [{ at: '/integer', when: { integer: { $min: 1 } }, tolerance }];

/** For each trait of commands.yaml, how two right answers may differ. */
export const TRAITS: Readonly<Record<string, readonly Leeway[]>> = {
  reads: [],
  'first-key': [],
  unordered: COLLECTIONS.map((at) => ({ at, compare: 'unordered' })),
  'unordered-pairs': [
    { at: '/array', compare: 'unordered', group: 2 },
    { at: '/map', compare: 'unordered' },
  ],
  'unordered-page': [{ at: '/array/1/array', compare: 'unordered' }],
  random: ['/bulk', '/*/*/bulk', '/*/*/array/*/*'].map((at) => ({ at, compare: 'type' })),
  seconds: clock(SECONDS_APART),
  millis: clock(1000 * SECONDS_APART),
};
