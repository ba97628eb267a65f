import { testTable } from './judge.js';

testTable('ideal', ['correct', 'workers-share-the-request']);
