import { alsoBreaking, table } from '../harness/table.js';
import { lineEcho, said } from '../protocols/line-echo.js';
import { echoRows, transportRows } from './transport.js';

export const lineEchoTable = table(lineEcho, [
  ...echoRows,
  ...alsoBreaking(transportRows, {
    'one-read-is-one-message': ['COM-SIZE-LARGE'],
    'replies-twice': ['LIN-ECHO', 'LIN-QUIT', 'LIN-TEXT'],
    'writes-the-c-terminator': ['LIN-ECHO', 'LIN-QUIT', 'LIN-TEXT'],
  }),

  { name: 'ends-no-answer', breaks: 'COM-FRAME', lineEnd: (line) => (line === 'Welcome' ? '\r\n' : '') },
  { name: 'ends-lines-with-lf', breaks: 'LIN-CRLF', lineEnd: () => '\n' },
  { name: 'ends-the-farewell-with-lf', breaks: 'LIN-CRLF', lineEnd: (line) => (line === 'Goodbye!' ? '\n' : '\r\n') },
  { name: 'reads-only-crlf', breaks: 'LIN-BARE-LF', delimiter: '\r\n' },
  { name: 'greets-in-other-words', breaks: 'LIN-GREETING', greeting: ['Welcome!'] },
  { name: 'does-not-flush-the-greeting', breaks: 'LIN-GREETING', shy: true },
  { name: 'trims', breaks: 'LIN-ECHO', echo: (line) => said(line.trim()) },
  { name: 'joins-words-with-one-space', breaks: 'LIN-ECHO', echo: (line) => said(line.replace(/ +/g, ' ')) },
  { name: 'skips-empty-lines', breaks: 'LIN-ECHO', echo: (line) => (line ? said(line) : []) },
  {
    name: 'line-is-a-format-string',
    breaks: 'LIN-ECHO',
    echo: (line) => said(line.replace(/%[sdn%]/g, (code) => (code === '%%' ? '%' : ''))),
  },
  { name: 'halves-percent-signs', breaks: 'LIN-ECHO', echo: (line) => said(line.replaceAll('%%', '%')) },
  { name: 'line-is-a-regex-replacement', breaks: 'LIN-ECHO', echo: (line) => said(line.replace(/\\(.)/g, '$1')) },
  { name: 'cuts-lines-at-1023', breaks: 'COM-SIZE', echo: (line) => said(line.slice(0, 1023)) },
  { name: 'writes-ascii', breaks: 'LIN-TEXT', echo: (line) => said(line.replace(/\P{ASCII}/gu, '?')) },
  { name: 'does-not-echo-quit', breaks: 'LIN-QUIT', echo: (line) => (line === 'quit' ? [] : said(line)) },
  { name: 'quits-without-a-farewell', breaks: 'LIN-QUIT', farewell: [] },
  { name: 'stays-after-the-farewell', breaks: 'LIN-QUIT', quit: () => {} },
  {
    name: 'quit-closes-everyone',
    breaks: 'LIN-QUIT',
    quit(link, others) {
      for (const each of [link, ...others]) each.close();
    },
  },
  { name: 'quit-ignores-case', breaks: 'LIN-QUIT-EXACT', isQuit: (line) => line.toLowerCase() === 'quit' },
  { name: 'quit-ignores-spaces', breaks: 'LIN-QUIT-EXACT', isQuit: (line) => line.trim() === 'quit' },
  { name: 'quit-is-a-prefix', breaks: 'LIN-QUIT-EXACT', isQuit: (line) => line.startsWith('quit') },

  { name: 'passes-bytes-through', legal: true, encoding: 'latin1' },
  { name: 'closes-on-invalid-utf-8', legal: true, on: { 'bad-input': 'close' } },
  { name: 'is-slow-to-greet-and-answer', legal: true, delayMs: 20 },
  { name: 'answers-what-follows-quit', legal: true, quit: (link) => void setTimeout(() => link.close(), 20) },
]);
