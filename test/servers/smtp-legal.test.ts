import { testTable } from './judge.js';

// The legal rows, which get whole runs. In a file of their own they run beside the broken ones.
testTable('smtp', ['correct'], {}, { includes: ({ breaks }) => breaks === undefined });
