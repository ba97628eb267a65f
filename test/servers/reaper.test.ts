import { testTable } from './judge.js';

testTable('reaper', ['correct', 'pong-as-a-string']);
