import { testTable } from './judge.js';

testTable('jrr');
