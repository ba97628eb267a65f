import { hostname, totalmem } from 'node:os';
import { RefusedError, TimeoutError } from 'tcp-conformance/reference';
import { expect, test } from 'vitest';
import { at, failureOf, opened, rawClient, scriptedServer, started } from '../../test/reference-harness.js';
import { connect, serve } from './index.js';
import { wire } from './wire.js';

test("the server tells this machine's name and memory, and random numbers", async () => {
  const client = await opened(connect(at(await started(serve()))));
  expect([await client.hostname(), await client.memory()]).toEqual([hostname(), totalmem()]);
  const numbers = await Promise.all(Array.from({ length: 20 }, () => client.randomNumber()));
  expect(new Set(numbers).size).toBeGreaterThan(15);
  expect(numbers.map((number) => Math.abs(number | 0))).toEqual(numbers);
  await expect(client.request('Get<Nothing>')).rejects.toThrow('Unknown request name');
});

test('a request may be any XML that says the same, but no entity is expanded', async () => {
  const client = await rawClient(await started(serve()), wire);
  client.socket.write('<?xml version="1.0"?>\n<Request>\n  <Name>Get&#77;emory</Name>\n</Request >\r\n');
  client.socket.end('<!DOCTYPE Request [<!ENTITY e "GetMemory">]><Request><Name>&e;</Name></Request>');
  expect((await client.whenClosed()).map(({ Response }) => Response.Name)).toEqual(['MemoryResponse', 'ErrorResponse']);
});

test('the client keeps in step with a server that ignores unknown names', async () => {
  const scripted = await scriptedServer(wire);
  const client = await opened(connect(at(scripted)));
  expect(await failureOf(client.request('Nope', { timeoutMs: 10 }))).toBeInstanceOf(TimeoutError);
  const outcomes = Promise.all([failureOf(client.request('Nope')), client.memory()]);
  (await scripted.accepted).send({ Response: { Name: 'MemoryResponse', TotalPhysicalMemory: '8' } });
  expect(await outcomes).toEqual([expect.any(RefusedError), 8]);
});
