import { testTable } from './judge.js';

testTable('line-echo', ['correct', 'quit-is-a-prefix']);
