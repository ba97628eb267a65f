import { catching, getOrAdd, withValueAt } from '../base/index.js';
import { hasOpening } from '../checks/routes.js';
import type { PreparedProtocol } from '../checks/types.js';
import { testsSomething } from '../spec/transcripts/read-transcript.js';
import type { Step, Transcript } from '../spec/types.js';
import type { ProtocolOptions } from '../wire/index.js';
import { ConversationsDiffer, compare, type Edit } from './compare.js';
import { decodeTape, type TapeMessage } from './decode.js';
import type { Skipping } from './skipping.js';
import { StepWriter } from './step-writer.js';
import type { TapeEvent } from './tape.js';

/**
 * The tape as one transcript for each time that the same conversation was held, each on connections of its own.
 * A tape that is no such repetition gives one transcript, and a silent one none.
 */
export function repetitionsOf(
  events: readonly TapeEvent[],
  prepared: PreparedProtocol,
  options: ProtocolOptions,
  skipping: Skipping,
): Transcript[] {
  const spoken = events.filter(({ did, from }) => did === 'write' && from === 'client');
  const connections = [...new Set(spoken.map(({ on }) => on))];
  const ranks = new Map(connections.map((on, rank) => [on, rank]));
  for (let size = 1; 2 * size <= connections.length; size++) {
    const repetitionOf = ({ on }: TapeEvent): number => Math.floor((ranks.get(on) ?? Number.NaN) / size);
    const overlap = spoken.some((each, at) => repetitionOf(each) < repetitionOf(spoken[at - 1] ?? each));
    if (connections.length % size !== 0 || overlap) continue;
    const repetitions = Array.from({ length: connections.length / size }, (_, index) => {
      const own = events.filter((each) => repetitionOf(each) === index);
      return transcribe(own, prepared, options, skipping) ?? [];
    }).flat();
    if (repetitions.length > 1 && catching(ConversationsDiffer, () => fold(repetitions, prepared))) return repetitions;
  }
  return [transcribe(events, prepared, options, skipping) ?? []].flat();
}

/** The first repetition, with matchers where the others differ from it. Throws `ConversationsDiffer`. */
export function fold(repetitions: readonly Transcript[], prepared: PreparedProtocol): Transcript {
  const apply = (edited: Transcript, { pointer, value }: Edit) => withValueAt(edited, pointer, value) as Transcript;
  return repetitions.reduce((folded, next) => compare(folded.steps, next.steps, prepared).reduce(apply, folded));
}

/** What was taped, as a transcript. Undefined when nothing was said. */
function transcribe(
  events: readonly TapeEvent[],
  prepared: PreparedProtocol,
  options: ProtocolOptions,
  skipping: Skipping,
): Transcript | undefined {
  const messages = skipping.without(decodeTape(events, prepared), prepared);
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
function isBare(messages: readonly TapeMessage[], prepared: PreparedProtocol): boolean {
  const { manifest, wire } = prepared;
  if (manifest.greeting || hasOpening(prepared)) return true;
  const withHeader = new Set(messages.filter(({ did }) => did === 'header').map(({ on }) => on));
  return wire.client.framing.preamble !== undefined && messages.some(({ on }) => !withHeader.has(on));
}
