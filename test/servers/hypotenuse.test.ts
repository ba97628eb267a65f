import { testTable } from './judge.js';

testTable('hypotenuse');
