import { once } from 'node:events';
import { createServer } from 'node:http';
import { WireError } from 'tcp-conformance';
import { ConnectionError, TimeoutError } from 'tcp-conformance/reference';
import { expect, onTestFinished, test } from 'vitest';
import { at, opened, rawServer, started } from '../../test/reference-harness.js';
import { answer, connect, connectLines, serve } from './index.js';

async function linesOf(client) {
  const lines = [];
  for await (const line of client) lines.push(line);
  return lines;
}

test('a conversation from greeting to farewell', async () => {
  const client = await connect(at(await started(serve())));
  expect(client.greeting).toBe('Welcome');
  expect(await Promise.all(['', ' é ', 'QUIT'].map((line) => client.say(line)))).toEqual([
    'You said: ',
    'You said:  é ',
    'You said: QUIT',
  ]);
  await expect(client.say('two\nlines')).rejects.toThrow(WireError);
  expect(await client.quit()).toBe('Goodbye!');
  await expect(client.say('more')).rejects.toThrow(ConnectionError);
});

test('a handler may answer a line, skip it or hand it on', async () => {
  const handler = (line, connection) =>
    line === 'skip' ? undefined : line === 'id' ? `#${connection.id}` : answer(line, connection);
  const client = await opened(connectLines(at(await started(serve({ handler })))));
  for (const line of ['skip', 'id', 'quit', 'unheard']) client.send(line);
  expect(await linesOf(client)).toEqual(['Welcome', '#1', 'You said: quit', 'Goodbye!']);
});

test('the line client fetches a page from an HTTP server', async () => {
  const body = Array.from({ length: 20_000 }, (_, index) => `line ${index}`);
  const http = createServer((request, response) => response.end([request.url, ...body].join('\n')));
  await once(http.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void http.close());
  const client = await opened(connectLines(at(http.address())));
  client.send('GET / HTTP/1.0');
  client.send('');
  const lines = await linesOf(client);
  expect(lines[0]).toBe('HTTP/1.1 200 OK');
  expect(lines.slice(lines.indexOf('') + 1)).toEqual(['/', ...body]);
});

test('the line client loses no line to a timeout or to bad UTF-8, and tells a reset from the end', async () => {
  const server = await rawServer((socket) => {
    socket.once('data', () => socket.once('data', () => socket.resetAndDestroy()).write('caf\xe9\r\n', 'latin1'));
  });
  const client = await opened(connectLines(at(server)));
  await expect(client.readLine({ timeoutMs: 10 })).rejects.toThrow(TimeoutError);
  client.send('speak');
  expect(await client.readLine()).toBe('caf\ufffd');
  client.send('reset');
  await expect(client.readLine()).rejects.toThrow(ConnectionError);
});
