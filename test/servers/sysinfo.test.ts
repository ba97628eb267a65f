import { testTable } from './judge.js';

testTable('sysinfo', ['correct', 'buffer-of-8-kib']);
