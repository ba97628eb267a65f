import { testTable } from './judge.js';

testTable('sysinfo');
