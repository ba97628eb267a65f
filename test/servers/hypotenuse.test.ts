import { testTable } from './judge.js';

testTable('hypotenuse', ['correct', 'truncates-the-operation']);
