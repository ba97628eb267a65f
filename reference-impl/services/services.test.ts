import { ProtocolError, RefusedError } from 'tcp-conformance/reference';
import { expect, test } from 'vitest';
import { at, failureOf, opened, scriptedServer, started } from '../../test/reference-harness.js';
import { scratchFolder } from '../../test/scratch-project.js';
import { connect, ServiceFailure, serve, stringField } from './index.js';
import { wire } from './wire.js';

const start = (options = {}) => started(serve({ data: scratchFolder(), ...options }));
const clientOf = (server) => opened(connect(at(server)));

test('the client offers all five services', async () => {
  const client = await clientOf(await start());
  expect(await client.echo('café \0 😀')).toBe('café \0 😀');
  expect(await client.add(2 ** 31 - 1, 1)).toBe(2 ** 31);
  expect([await client.addMany([1, 2, -5]), await client.addMany([])]).toEqual([-2, 0]);
  expect([await client.charCount('Sally sells'), await client.charCount('Sally sells', 's')]).toEqual([11, 2]);
  const board = [{ name: 'ann', story: 'It rained.' }];
  expect([await client.addStory('ann', 'It rained.'), await client.viewBoard()]).toEqual([board, board]);
  await expect(client.add(1.5, 1)).rejects.toThrow('Field num1 needs to be of type: int');
});

test('an echo that no reply can hold is refused, and the connection goes on', async () => {
  const client = await clientOf(await start());
  await expect(client.echo('x'.repeat(70_000))).rejects.toThrow(/The reply cannot be sent.*65,535/);
  expect(await client.add(1, 2)).toBe(3);
});

test('of racing entries under one name, one wins', async () => {
  const server = await start();
  const clients = await Promise.all(Array.from({ length: 10 }, () => clientOf(server)));
  const outcomes = await Promise.allSettled(clients.map((client, index) => client.addStory('ann', String(index))));
  const winners = outcomes.flatMap(({ status }, index) => (status === 'fulfilled' ? String(index) : []));
  expect(winners).toHaveLength(1);
  expect(await clients[0].viewBoard()).toEqual([{ name: 'ann', story: winners[0] }]);
});

test('the board fills a reply to the last byte, and refuses what would not fit', async () => {
  const client = await clientOf(await start());
  const room = 65_535 - JSON.stringify({ type: 'storyboard', ok: true, storyboard: [''], users: ['ann'] }).length;
  await expect(client.addStory('ann', 'x'.repeat(room + 1))).rejects.toThrow('too full');
  expect(await client.addStory('ann', 'x'.repeat(room))).toHaveLength(1);
  await expect(client.addStory('bob', '')).rejects.toThrow('too full');
  expect(await client.viewBoard()).toHaveLength(1);
});

test("a user's service fails a request in its own words, also from a promise", async () => {
  async function shout(request) {
    if (stringField(request, 'data') === '') throw new ServiceFailure('Say something');
    return { type: 'shout', ok: true };
  }
  const client = await clientOf(await start({ handlers: { shout } }));
  await expect(client.request({ type: 'shout' })).rejects.toThrow('Field data does not exist in request');
  const error = await failureOf(client.request({ type: 'shout', data: '' }));
  expect(error).toBeInstanceOf(RefusedError);
  expect(error.reply).toEqual({ ok: false, message: 'Say something' });
  await expect(client.request({ type: 'constructor' })).rejects.toThrow('Type constructor is not supported.');
});

test('the client refuses a board whose arrays are not parallel', async () => {
  const scripted = await scriptedServer(wire);
  const board = (await clientOf(scripted)).viewBoard();
  (await scripted.accepted).send({ type: 'storyboard', ok: true, storyboard: ['One.'], users: [] });
  await expect(board).rejects.toThrow(ProtocolError);
});
