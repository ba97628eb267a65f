import { text } from 'node:stream/consumers';
import { WireError } from 'tcp-conformance';
import { expect, test } from 'vitest';
import { at, failureOf, opened, rawSocket, scriptedServer, started } from '../../test/reference-harness.js';
import { connect, serve } from './index.js';
import { wireWith } from './wire.js';

const pair = async (serverOptions = {}, clientOptions = {}) =>
  opened(connect({ ...at(await started(serve(serverOptions))), ...clientOptions }));

test('the server repeats the logged exchange, and skips what is no request', async () => {
  const socket = await rawSocket(await started(serve()));
  socket.end('junk$\r\nJRR_CLIENT|TEST METHOD|param1#0$');
  expect(await text(socket)).toBe('0|JRR_CLIENT|0|TEST METHOD|UnImplementedValue|$');
});

test('methods come before the worker, and a just-send reaches them without a response', async () => {
  const [calls, pushes] = [[], []];
  const methods = { join: ({ parameters }) => parameters.join('+'), log: (call) => String(calls.push(call)) };
  const worker = ({ method }) => ({ code: 7, value: `no ${method}` });
  const client = await pair({ methods, worker }, { name: 'ann', onPush: (push) => pushes.push(push) });
  client.justSend('log', ['x']);
  expect(await client.call('join', ['é', ''])).toEqual({
    number: 1,
    client: 'ann',
    code: 0,
    method: 'join',
    value: 'é+',
  });
  expect((await failureOf(client.call('toString'))).reply).toMatchObject({ code: 7, value: 'no toString' });
  expect([calls, pushes]).toEqual([[{ client: 'ann', method: 'log', parameters: ['x'] }], []]);
});

test('a field that cannot be escaped is sent by neither side', async () => {
  const client = await pair({ worker: () => 'a|b' });
  for (const reserved of '|#$\r\n') {
    await expect(client.call('m', [`a${reserved}`])).rejects.toThrow(WireError);
    expect(() => client.justSend(`m${reserved}`)).toThrow(WireError);
  }
  await expect(client.call('m')).rejects.toThrow('Code -1');
});

test('the text of requests and responses can be replaced', async () => {
  const [buildRequest, buildResponse] = [JSON.stringify, JSON.stringify];
  const [parseRequest, parseResponse] = [JSON.parse, JSON.parse];
  const worker = ({ parameters }) => parameters[0];
  const client = await pair({ parseRequest, buildResponse, worker }, { buildRequest, parseResponse });
  expect((await client.call('m', ['a|b#c'])).value).toBe('a|b#c');
});

test('the client finds its number in the first field or the third, in any order', async () => {
  const scripted = await scriptedServer(wireWith({}));
  const client = await opened(connect(at(scripted)));
  const responses = Promise.all([client.call('a'), client.call('b')]);
  (await scripted.accepted).socket.write('0|c|2|b|two|$\r\n1|c|0|a|one|$');
  expect(await responses).toMatchObject([
    { number: 1, code: 0, value: 'one' },
    { number: 2, code: 0, value: 'two' },
  ]);
});
