import { testTable } from './judge.js';

// The broken rows. Each runs only the checks that cite its requirement.
testTable(
  'smtp',
  ['tls-keeps-the-input'],
  {},
  { includes: ({ breaks }) => breaks !== undefined, settingsOf: ({ breaks = '' }) => ({ only: [breaks] }) },
);
