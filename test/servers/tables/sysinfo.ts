import { randomInt } from 'node:crypto';
import { table } from '../harness/table.js';
import { hostname, memory, random, sysinfo, tags } from '../protocols/sysinfo.js';
import { transportRows } from './transport.js';

export const sysinfoTable = table(sysinfo, [
  // Among them is the original's habit of taking each `recv` for one request.
  ...transportRows,

  { name: 'memory-through-a-signed-format', breaks: 'SYS-MEMORY', memory: () => memory((3 * 2 ** 30) | 0) },
  { name: 'memory-wraps-to-zero', breaks: 'SYS-MEMORY', memory: () => memory((8 * 2 ** 30) >>> 0) },
  { name: 'memory-as-a-double', breaks: 'SYS-MEMORY', memory: () => memory('8.589934592E9') },
  { name: 'ends-no-line', breaks: 'COM-FRAME', lineEnd: '' },
  {
    name: 'indents-over-several-lines',
    breaks: 'COM-FRAME',
    render: (elements) => `<Response>\n${tags(elements, '\n')}\n</Response>`,
  },
  { name: 'does-not-escape', breaks: 'COM-FRAME', hostname: () => hostname('r&d') },
  {
    name: 'mismatched-closing-tag',
    breaks: 'COM-FRAME',
    render: (elements) => `<Response>${tags(elements)}</response>`,
  },
  { name: 'workers-reply-out-of-order', breaks: 'COM-JOINED', batches: 'reversed' },
  { name: 'dies-without-a-name', breaks: 'COM-SURVIVE', on: { 'bad-input': 'die' } },
  { name: 'empty-hostname', breaks: 'SYS-HOSTNAME', hostname: () => hostname('') },
  {
    name: 'misspells-hostname',
    breaks: 'SYS-HOSTNAME',
    hostname: () => ({ Name: 'HostnameResponse', HostName: 'alpha' }),
  },
  { name: 'random-fraction', breaks: 'SYS-RANDOM', random: () => random(`0.${randomInt(1000)}1`) },
  { name: 'reseeds-with-a-constant', breaks: 'SYS-RANDOM-VARIES', random: () => random(41) },
  { name: 'unknown-falls-through-to-random', breaks: 'SYS-UNKNOWN', unknown: () => random(randomInt(1000)) },
  { name: 'closes-on-an-unknown-name', breaks: 'SYS-UNKNOWN', unknown: (_name, link) => void link.close() },
  { name: 'matches-a-prefix', breaks: 'SYS-UNKNOWN', matches: (sent, known) => sent.startsWith(known) },
  { name: 'keeps-whitespace', breaks: 'SYS-WHITESPACE', ignores: '' },

  { name: 'ignores-unknown-names', legal: true, unknown: () => undefined },
  { name: 'ignores-case', legal: true, matches: (sent, known) => sent.toLowerCase() === known.toLowerCase() },
  { name: 'closes-on-bad-xml', legal: true, on: { 'bad-input': 'close' } },
  {
    name: 'declares-spaces-and-adds-elements',
    legal: true,
    lineEnd: '\r\n',
    render: (elements) =>
      `<?xml version="1.0" encoding="UTF-8"?> <Response>\t${tags({ Version: 2, ...elements }, ' ')} <End/></Response>`,
  },
  {
    name: 'uses-cdata-and-references',
    legal: true,
    hostname: () => hostname('<![CDATA[r&d]]>&#45;h&#xF4;te<!-- lab -->'),
  },
  { name: 'hostname-of-digits', legal: true, hostname: () => hostname('007') },
  {
    name: 'signed-64-bit-numbers',
    legal: true,
    memory: () => memory(2n ** 63n - 1n),
    random: () => random(-(2n ** 62n) - BigInt(randomInt(100))),
  },
  { name: 'reseeds-from-a-coarse-clock', legal: true, random: () => random(Math.floor(Date.now() / 16) % 32_768) },
]);
