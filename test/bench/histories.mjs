// checkHistory on the published histories, each round in a new process and with the parsing, as Porcupine was timed.
import { strictEqual } from 'node:assert';
import { fileURLToPath } from 'node:url';
import { checkHistory } from '../../dist/index.js';
import { hasHistories, MODELS, readHistories } from '../histories.mjs';
import { atMost, inTurns, timeNode } from './command.mjs';

const ROUNDS = 7;
/** What Porcupine's own tests take for them on the machine of docs/performance.md. It is not run here. */
const PORCUPINE_MS = 420;
const SELF = fileURLToPath(import.meta.url);

export async function measure() {
  const measure = 'checkHistory on 108 histories, time against Porcupine';
  if (!hasHistories) return [{ measure, detail: 'skipped, since ../shared/histories.jsonl is not there' }];
  const [{ ms }] = await inTurns(ROUNDS, async () => ({ ms: Number.parseFloat((await timeNode([SELF])).stdout) }));
  return [atMost(2, measure, ms / PORCUPINE_MS, `${Math.round(ms)} ms against a recorded ${PORCUPINE_MS} ms`)];
}

if (process.argv[1] === SELF) {
  const began = performance.now();
  for (const { model, history, linearizable } of readHistories()) {
    const { verdict } = await checkHistory(MODELS[model], history);
    strictEqual(verdict, linearizable ? 'linearizable' : 'violation');
  }
  console.log(performance.now() - began);
}
