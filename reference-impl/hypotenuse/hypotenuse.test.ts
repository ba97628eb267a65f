import { ProtocolError, RefusedError } from 'tcp-conformance/reference';
import { expect, test } from 'vitest';
import { at, failureOf, opened, scriptedServer, started } from '../../test/reference-harness.js';
import { connect, ErrorCode, serve } from './index.js';
import { wire } from './wire.js';

test('the client gets results, and errors with their codes, in any mix', async () => {
  const client = await opened(connect(at(await started(serve()))));
  const [small, overflow, unknown, huge] = await Promise.all([
    client.hypotenuse(3, 4),
    failureOf(client.hypotenuse(Number.MAX_VALUE, Number.MAX_VALUE)),
    failureOf(client.request({ operation: 9 })),
    client.hypotenuse(3e200, 4e200),
  ]);
  expect(small).toBe(5);
  expect(overflow).toBeInstanceOf(RefusedError);
  expect([overflow.reply.error, unknown.reply.error]).toEqual([ErrorCode.wrongType, ErrorCode.unknownOperation]);
  expect(huge / 5e200).toBeCloseTo(1, 12);
  await expect(client.hypotenuse(Number.NaN, 1)).rejects.toThrow(RangeError);
});

test('the client takes no notice for a reply, checks the reply, and leaves with a shutdown', async () => {
  const scripted = await scriptedServer(wire);
  const client = await connect(at(scripted));
  const server = await scripted.accepted;
  const [first, second] = [client.hypotenuse(3, 4), failureOf(client.hypotenuse(3, 4))];
  server.send({ operation: 0 }, { operation: 1, a: 3, b: 4, result: 5 }, { operation: 1, a: 3, b: 4, result: '5' });
  expect(await first).toBe(5);
  expect(await second).toBeInstanceOf(ProtocolError);
  await client.close();
  expect((await server.whenClosed()).at(-1)).toEqual({ operation: 0 });
});
