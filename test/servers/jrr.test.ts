import { testTable } from './judge.js';

testTable('jrr', ['correct', 'dies-on-a-reset']);
