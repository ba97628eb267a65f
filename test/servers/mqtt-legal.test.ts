import { testTable } from './judge.js';

// The legal rows get every check. In a file of their own they run beside the others.
testTable('mqtt', ['correct'], { foreignTopics: 0, leftBehind: 0 }, { includes: ({ breaks }) => breaks === undefined });
