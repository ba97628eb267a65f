import { testTable } from './judge.js';

testTable('line-echo');
