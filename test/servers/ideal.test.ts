import { testTable } from './judge.js';

testTable('ideal');
