import { testTable } from './judge.js';

testTable('printer', { jobs: 100 });
