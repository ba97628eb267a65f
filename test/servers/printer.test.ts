import { testTable } from './judge.js';

testTable('printer', ['correct', 'replies-twice'], { jobs: 100 });
