import { getOrAdd } from '../base/index.js';
import type { PreparedProtocol } from '../checks/types.js';
import { testsSomething } from '../spec/transcripts/read-transcript.js';
import type { Step, Transcript } from '../spec/types.js';
import type { ProtocolOptions } from '../wire/index.js';
import { decodeTape, type TapeMessage } from './decode.js';
import { StepWriter } from './step-writer.js';
import type { TapeEvent } from './tape.js';

/** What was taped, as a transcript. Undefined when nothing was said. */
export function transcribe(
  events: readonly TapeEvent[],
  prepared: PreparedProtocol,
  options: ProtocolOptions,
): Transcript | undefined {
  const messages = decodeTape(events, prepared.wire);
  const bare = isBare(messages, prepared);
  const steps: Step[] = [];
  const writers = new Map<number, StepWriter>();
  const newWriter = (): StepWriter => new StepWriter(prepared, steps, writers.size > 0 ? { on: writers.size + 1 } : {});
  for (const message of messages) {
    const writer = getOrAdd(writers, message.on, newWriter);
    if (bare || message.did !== 'header') writer.add(message);
  }
  // The kit closes what is still open when a transcript ends.
  while (steps.at(-1)?.close === 'fin') steps.pop();
  if (steps.length === 0) return undefined;
  if (!steps.some(testsSomething)) steps.push({ expectServing: true });

  const requirements = [...new Set(steps.flatMap(({ requirement }) => requirement ?? []))];
  for (const step of steps) if (step.requirement === requirements[0]) delete step.requirement;
  return {
    formatVersion: 1,
    protocol: prepared.protocol.id,
    ...(requirements.length > 0 && { requirements }),
    ...(Object.keys(options).length > 0 && { options }),
    ...(bare && { bare }),
    steps,
  };
}

/** Whether the steps have to hold the opening of each connection, because the kit would open it in another way. */
function isBare(messages: readonly TapeMessage[], { manifest, suite, wire }: PreparedProtocol): boolean {
  if (manifest.greeting || suite.handshake) return true;
  const withHeader = new Set(messages.filter(({ did }) => did === 'header').map(({ on }) => on));
  return wire.client.framing.preamble !== undefined && messages.some(({ on }) => !withHeader.has(on));
}
