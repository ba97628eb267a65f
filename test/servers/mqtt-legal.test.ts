import { loadProtocol, testTable } from './judge.js';

const protocol = await loadProtocol('mqtt');

// The legal rows get every check. In a file of their own they run beside the others.
testTable(
  'mqtt',
  ['correct'],
  { foreignTopics: 0, leftBehind: 0 },
  { includes: ({ breaks }) => breaks === undefined, settingsOf: () => ({ protocol }) },
);
