import { testTable } from './judge.js';

testTable('reaper');
