import { loadProtocol, testTable } from './judge.js';

const protocol = await loadProtocol('smtp');

// The broken rows. Each runs only the checks that cite its requirement.
testTable(
  'smtp',
  ['tls-keeps-the-input'],
  {},
  { includes: ({ breaks }) => breaks !== undefined, settingsOf: ({ breaks = '' }) => ({ protocol, only: [breaks] }) },
);
