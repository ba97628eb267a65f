import { expect, test } from 'vitest';
import { lastWords, thrownIn } from './stack-trace.js';

const lines = (count: number, line: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => line(at)).join('\n');

const JAVA = `Waiting for a client
Exception in thread "main" org.json.JSONException: A text must begin with '{'
${lines(9, (at) => `\tat org.json.JSONTokener.step${at}(JSONTokener.java:${500 + at})`)}
\tat shop.Server.read(Server.java:72)
\tat shop.Server.main(Server.java:30)`;

const OVERFLOW = `Exception in thread "main" java.lang.StackOverflowError
${lines(1024, (at) => `\tat Parser.${at % 2 ? 'array' : 'value'}(Parser.java:${at % 2 ? 12 : 40})`)}`;

const PYTHON = `Traceback (most recent call last):
  File "/srv/server.py", line 40, in <module>
    serve()
  File "/srv/server.py", line 12, in serve
    request = json.loads(text)
              ^^^^^^^^^^^^^^^^
${lines(7, (at) => `  File "/usr/lib/python3.11/json/decoder.py", line ${300 + at}, in decode\n    return step()`)}
json.decoder.JSONDecodeError: Expecting value: line 1 column 1 (char 0)`;

test.each([
  ['Java', JAVA, 'JSONException', 'Server.java:72'],
  ['Java on Windows', JAVA.replaceAll('\n', '\r\n'), 'JSONException', 'Server.java:72'],
  [
    'Java under a build tool',
    `${JAVA}\n\n${lines(20, () => 'The task has failed.')}`,
    'JSONException',
    'Server.java:72',
  ],
  [
    'Java with a cause',
    'java.lang.RuntimeException: wrapped\n\tat Server.main(Server.java:9)\nCaused by: java.io.EOFException\n\tat Server.read(Server.java:3)\n\t... 1 more',
    'RuntimeException',
    'Server.java:9',
  ],
  [
    'a trace after one that was survived',
    `java.io.EOFException\n\tat Old.read(Old.java:1)\n${JAVA}`,
    'JSONException',
    'Server.java:72',
  ],
  ['a recursion', OVERFLOW, 'StackOverflowError', undefined],
  ['Python', PYTHON, 'JSONDecodeError', 'server.py:12'],
  [
    'Node',
    'undefined:1\n[\n\nSyntaxError: Unexpected end of JSON input\n    at JSON.parse (<anonymous>)\n    at Socket.<anonymous> (file:///srv/server.mjs:8:22)\n    at Socket.emit (node:events:524:28)\n\nNode.js v20.20.2',
    'SyntaxError',
    'server.mjs:8',
  ],
  [
    'Go',
    'panic: runtime error: index out of range\n\ngoroutine 6 [running]:\nbytes.Cut(...)\n\t/usr/local/go/src/bytes/bytes.go:9\nmain.serve({0x1})\n\t/srv/main.go:21 +0x1d',
    'panic',
    'main.go:21',
  ],
  [
    'Rust',
    "thread 'main' panicked at src/main.rs:14:37:\ncalled `Option::unwrap()` on a `None` value",
    'panic',
    'main.rs:14',
  ],
  [
    '.NET',
    'Unhandled exception. System.FormatException: bad\n   at System.Int32.Parse(String s)\n   at Server.Main() in /srv/Program.cs:line 18',
    'FormatException',
    'Program.cs:18',
  ],
  [
    'Ruby',
    "server.rb:4:in `/': divided by 0 (ZeroDivisionError)\n\tfrom server.rb:4:in `<main>'",
    'ZeroDivisionError',
    'server.rb:4',
  ],
])('the exception and its place are read from %s, also after it has been shortened', (_, output, name, place) => {
  expect(thrownIn(output)).toEqual({ name, place });
  expect(thrownIn(lastWords(output))).toEqual({ name, place });
});

test.each([undefined, '', 'Segmentation fault', `${JAVA}\n${lines(50, () => 'A client has come.')}`])(
  'output that does not end in a trace has none',
  (output) => expect(thrownIn(output)).toBeUndefined(),
);

test('a stack is shown from its exception on, and a frame only once', () => {
  expect(
    lastWords(`${lines(99, () => 'noise')}\n${OVERFLOW}\n`)
      .split('\n')
      .slice(-4),
  ).toEqual([
    'Exception in thread "main" java.lang.StackOverflowError',
    '\tat Parser.value(Parser.java:40)',
    '\tat Parser.array(Parser.java:12)',
    '    … 1022 more',
  ]);
});

test('other output is shown by its last lines', () => {
  expect(lastWords(lines(99, String))).toBe(lines(20, (at) => String(79 + at)));
});

test('output that only looks like a trace, at great length, is cut short too', () => {
  const output = `\tat a\n${'\n'.repeat(200_000)}\tat ${'x'.repeat(300_000)}`;
  expect([lastWords(output).length < 500, thrownIn(output)?.place]).toEqual([true, undefined]);
});
