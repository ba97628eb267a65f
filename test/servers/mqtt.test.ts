import { loadProtocol, testTable } from './judge.js';

const protocol = await loadProtocol('mqtt');

// The broken rows. Each runs only the checks that cite its requirement, and even a run that fails must leave no trace.
testTable(
  'mqtt',
  ['removes-no-retained'],
  { foreignTopics: 0, leftBehind: 0 },
  {
    includes: ({ breaks }) => breaks !== undefined,
    settingsOf: ({ breaks = '' }) => ({ protocol, only: [breaks], runs: 5, timeout: 1000 }),
  },
);
