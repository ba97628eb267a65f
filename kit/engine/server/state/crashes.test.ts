import { expect, test } from 'vitest';
import { ping, simulate } from '../../../../test/simulation/run.js';
import { pongTo } from '../../../../test/simulation/server.js';
import { check, eachRequest } from '../../../checks/check.js';

const sends = (id: string, ...texts: string[]) =>
  check(id, ['DEM-PONG'], eachRequest({ edges: texts.map((text) => ping(text)) }));

/** `throw X` ends the server with the exception X. */
function handle(request, client) {
  const [word, name] = request.text.split(' ');
  if (word === 'throw') client.server.die(`${name}Exception: bad\n\tat Server.on${name}(${name}.java:7)`);
  else client.send(pongTo(request));
}

const restarting = { handle, restartable: true };

test('a crash is proved once, and each later check that meets it costs one restart', async () => {
  const checks = [...'abcd'].map((id) => sends(id, `throw Parse ${id}1`, `throw Parse ${id}2`, `throw Parse ${id}3`));
  const { server, outcomes, unjudged } = await simulate(checks, restarting);
  expect(Object.values(outcomes)).toEqual(Array(4).fill('COM-SURVIVE'));
  expect([server.restarts, unjudged]).toEqual([3 + 3, [...'abcd']]);
});

test('an input that is known to kill fails its check without being sent again, unless there is a baseline', async () => {
  const checks = [...'abc'].map((id) => sends(id, 'throw Parse'));
  const usual = await simulate(checks, restarting);
  const gated = await simulate(checks, { ...restarting, provesEdges: true });
  expect([usual.server.restarts, gated.server.restarts]).toEqual([2, 4]);
  expect(usual.failures[2].note).toBe('It was not sent again, because a has shown that it ends the server.');
  expect(usual.failures.map(({ defect, edges }) => [defect, edges])).toEqual(
    gated.failures.map(({ defect, edges }) => [defect, edges]),
  );
});

test('another exception is proved by itself', async () => {
  const { server, failures } = await simulate([sends('a', 'throw Parse'), sends('b', 'throw Cast')], restarting);
  expect([server.restarts, failures.map(({ note }) => note)]).toEqual([4, [undefined, undefined]]);
});
