import { expect, test } from 'vitest';
import { applySelection } from './select.js';

const IDS = ['MQTT-3.1.0-1', 'MQTT-3.1.0-10', 'MQTT-3.1.2-1', 'MQTT-3.10.1-1'];
const CHECKS = IDS.map((id, at) => ({ id: `check/${at}`, requirements: [id] }));

test.each([
  ['MQTT-3.1.0-1', [0]],
  ['[MQTT-3.1.0-1]', [0]],
  ['mqtt-3.1.0-*', [0, 1]],
  ['MQTT-3.1.*', [0, 1, 2]],
  ['MQTT-3*', [0, 1, 2, 3]],
  ['MQTT-3.{1.2,10.1}-1', [2, 3]],
])('%s selects by an id with dots', async (glob, places) => {
  const wanted = places.map((at) => CHECKS[at]);
  expect((await applySelection(CHECKS, { only: [glob] })).selected).toEqual(wanted);
  expect((await applySelection(CHECKS, { skip: [glob] })).selected).toEqual(
    CHECKS.filter((each) => !wanted.includes(each)),
  );
});
