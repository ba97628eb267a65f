// Where servers cannot be cleared, new keys stand in for a fresh state. Values have to stay as they are, or the edge
// cases among them would be lost. No manifest says which members are keys, so the oracle is asked.
import { sample } from 'fast-check';
import { newUnique, renamed, textMembersOf } from '../../../checks/oracle/names.js';
import type { Script } from '../../../checks/oracle/script.js';
import { Sequences } from '../../../checks/oracle/sequences.js';
import type { Check } from '../../../checks/types.js';
import type { TestCase } from '../cases/case-queue.js';
import type { Comparison } from './comparison.js';
import type { Pair } from './pair.js';

/** How many sequences are tried. A slow server gets as many as fit in `ms`, which is judged by its latency. */
const SEQUENCES = { least: 2, most: 24, ms: 4000 };
const REQUESTS_A_SEQUENCE = 40;

/** The fewest members that need new values for the oracle to answer a sequence again as it did at first. */
export async function findKeys(
  pair: Pair,
  comparison: Comparison,
  check: Check,
  testCase: TestCase,
): Promise<string[]> {
  const { prepared, capabilities, settings, timing } = pair.run;
  if (prepared.manifest.budget?.requests) return textMembersOf(testCase.value as Script);

  /** The others are new for the first play, and the same in the second. */
  async function noiseWith(script: Script, keys: readonly string[]): Promise<number> {
    const others = textMembersOf(script).filter((name) => !keys.includes(name));
    const form = renamed(prepared, renamed(prepared, script, others, newUnique()), keys);
    const first = await pair.play(check, testCase, form);
    return comparison.noiseIn(first, await pair.play(check, testCase, form), []).length;
  }

  const affordable = Math.floor(SEQUENCES.ms / (REQUESTS_A_SEQUENCE * timing.latencyMs));
  const numRuns = Math.max(SEQUENCES.least, Math.min(SEQUENCES.most, affordable));
  const sequences = new Sequences(prepared, (name) => capabilities.offers(name));
  let keys: string[] = [];
  for (const drawn of sample(sequences, { seed: settings.seed, numRuns })) {
    const script = await pair.fitted(check, drawn);
    const candidates = textMembersOf(script).filter((name) => !keys.includes(name));
    const noise = candidates.length > 0 ? await noiseWith(script, keys) : 0;
    let enough = [...keys, ...candidates];
    const least = noise > 0 ? await noiseWith(script, enough) : 0;
    if (noise <= least) continue;
    for (const name of candidates.toReversed()) {
      const fewer = enough.filter((each) => each !== name);
      if ((await noiseWith(script, fewer)) < noise) enough = fewer;
    }
    keys = enough;
  }
  return keys;
}
