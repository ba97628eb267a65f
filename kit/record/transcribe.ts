import type { Material } from '../checks/prepare.js';
import { testsSomething } from '../spec/transcripts/read-transcript.js';
import type { Step, Transcript } from '../spec/types.js';
import type { ProtocolOptions } from '../wire/index.js';
import { decodeTape, type Turn } from './decode.js';
import { Script } from './script.js';
import type { Happening } from './tape.js';

/** What was taped, as a transcript. Undefined when nothing was said. */
export function transcribe(
  happenings: readonly Happening[],
  material: Material,
  options: ProtocolOptions,
): Transcript | undefined {
  const turns = decodeTape(happenings, material.wire);
  const bare = isBare(turns, material);
  const steps: Step[] = [];
  const scripts = new Map<number, Script>();
  for (const turn of turns) {
    const script =
      scripts.get(turn.on) ?? new Script(material, steps, scripts.size > 0 ? { on: scripts.size + 1 } : {});
    scripts.set(turn.on, script);
    if (bare || turn.did !== 'header') script.add(turn);
  }
  // The kit closes what is still open when a transcript ends.
  while (steps.at(-1)?.close === 'fin') steps.pop();
  if (steps.length === 0) return undefined;
  if (!steps.some(testsSomething)) steps.push({ expectServing: true });

  const requirements = [...new Set(steps.flatMap(({ requirement }) => requirement ?? []))];
  for (const step of steps) if (step.requirement === requirements[0]) delete step.requirement;
  return {
    formatVersion: 1,
    protocol: material.protocol.id,
    ...(requirements.length > 0 && { requirements }),
    ...(Object.keys(options).length > 0 && { options }),
    ...(bare && { bare }),
    steps,
  };
}

/** Whether the steps have to hold the opening of each connection, because the kit would open it in another way. */
function isBare(turns: readonly Turn[], { manifest, suite, wire }: Material): boolean {
  if (manifest.greeting || suite.handshake) return true;
  const withHeader = new Set(turns.filter(({ did }) => did === 'header').map(({ on }) => on));
  return wire.client.framing.preamble !== undefined && turns.some(({ on }) => !withHeader.has(on));
}
