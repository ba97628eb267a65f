import { byEdges, testTable } from './judge.js';

testTable('ideal', ['correct', 'workers-share-the-request'], {}, byEdges('IDL-'));
