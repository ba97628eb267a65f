import { count, shorten, showBytes, showValue } from '../../../base/show.js';
import { type Outcome, Payload, type Sent } from '../../../checks/peer.js';
import type { Material } from '../../../checks/prepare.js';
import { ANY_REPLY, CLOSED, IGNORED } from '../../../checks/rule.js';
import type { Leaving } from '../../../session/connection.js';
import { exactly, type Pattern } from '../../../spec/pattern/index.js';
import type { Transcript } from '../../../spec/types.js';
import type { ViolationFacts } from './violation.js';

type Step = Transcript['steps'][number];

/** What a check did, without the engine's own handshakes and follow-ups. It tells the input of a failure. */
export type Entry = { readonly on: number } & (
  | { readonly did: 'open'; readonly bare: boolean }
  | {
      readonly did: 'send';
      readonly sents: readonly Sent[];
      readonly parts: readonly Buffer[];
      readonly pauseMs: number;
    }
  | { readonly did: 'write'; readonly bytes: Buffer }
  | { readonly did: 'get'; readonly outcome: Outcome; readonly maySkip?: boolean }
  | { readonly did: 'leave'; readonly how: Leaving | 'abrupt' }
  | { readonly did: 'crash' }
  | { readonly did: 'step'; readonly step: Step }
);

const SHOWN_LINES = 12;
/** Reports hold transcripts, and a hundred targets make a hundred reports. */
const SAVED_BYTES = 2 * 1024 * 1024;

const LEAVING = {
  fin: 'closes the connection',
  half: 'closes its sending half',
  reset: 'resets the connection',
  abrupt: 'closes the connection without reading',
};

export function describeSent({ request, options }: Sent, material: Material): string {
  if (request instanceof Payload) {
    const { content } = request;
    return content.length === 0
      ? 'an empty payload'
      : typeof content === 'string'
        ? shorten(content)
        : showBytes(content);
  }
  if (options.spell) return shorten(options.spell(request)).replace(/[\t\n\r]/g, (gap) => showBytes(Buffer.from(gap)));
  const { codec } = material.wire.client;
  const readsAsText = codec.charset === 'utf-8' && codec.name !== 'json' && typeof request !== 'string';
  return readsAsText ? shorten(codec.encode(request).toString()) : showValue(request);
}

function describeEntry(entry: Entry, material: Material): string[] {
  switch (entry.did) {
    case 'open':
      return entry.bare ? ['(the client connects)'] : [];
    case 'write':
      return [`the bytes ${showBytes(entry.bytes)}`];
    case 'leave':
      return [`(the client ${LEAVING[entry.how]})`];
    case 'crash':
      return ['(the server is killed with SIGKILL, and started again)'];
    case 'send': {
      const { sents, parts, pauseMs } = entry;
      const lines = sents.slice(0, 3).map((sent) => describeSent(sent, material));
      const size = parts.reduce((sum, part) => sum + part.length, 0);
      const sizes = parts.length === 2 ? ` of ${parts[0]?.length} and ${parts[1]?.length} bytes` : '';
      if (sents.length > 1)
        lines.push(`(${sents.length > 3 ? 'and more: ' : ''}${sents.length} messages back to back)`);
      if (parts.length > 1) lines.push(`(sent in ${parts.length} parts${sizes}, ${Math.round(pauseMs)} ms apart)`);
      else if (sents[0]?.options.frame) lines.push(`(framed as ${showBytes(parts[0] ?? Buffer.alloc(0))})`);
      else if (size > 1000) lines.push(`(${count(size, 'byte')} on the wire)`);
      return lines;
    }
    default:
      return [];
  }
}

export function describeInput(journal: readonly Entry[], material: Material): string {
  const told = journal.map((entry) => ({ ...entry, lines: describeEntry(entry, material) }));
  const numbers = [
    ...new Set(told.filter(({ did, lines }) => did !== 'crash' && lines.length > 0).map(({ on }) => on)),
  ];
  const lines = told.flatMap(({ did, on, lines }) =>
    numbers.length > 1 && did !== 'crash' ? lines.map((line) => `[${numbers.indexOf(on) + 1}] ${line}`) : lines,
  );
  if (lines.length === 0) return '(the client connects)';
  const dropped = lines.length - SHOWN_LINES;
  return (dropped > 0 ? [`(${count(dropped, 'earlier line')})`, ...lines.slice(dropped)] : lines).join('\n');
}

function expectation(allow: readonly Pattern[]): Step {
  const replies = allow.filter((pattern) => typeof pattern !== 'symbol');
  const closing = allow.includes(CLOSED) ? (['close'] as const) : [];
  const or = [...(allow.includes(IGNORED) ? (['silence'] as const) : []), ...closing];
  if (replies.length > 0)
    return { expect: replies.length > 1 ? { $oneOf: replies } : replies[0], ...(or[0] && { or }) };
  return allow.includes(IGNORED)
    ? { expectSilence: true, ...(closing[0] && { or: [...closing] }) }
    : { expectClose: true };
}

function stepsOf(entry: Entry, next: Entry | undefined): Step[] {
  switch (entry.did) {
    case 'send':
      return entry.parts.flatMap((part, at) => [
        ...(at > 0 ? [{ pause: Math.ceil(entry.pauseMs) }] : []),
        { sendHex: part.toString('hex'), ...(part.length > 3 && { note: showBytes(part) }) },
      ]);
    case 'write':
      return [{ sendHex: entry.bytes.toString('hex'), note: showBytes(entry.bytes) }];
    case 'open':
      // A connection opens at its first step, which may come too late: after another one has been used.
      return entry.bare || next?.on !== entry.on ? [{ sendHex: '', note: 'Opens the connection.' }] : [];
    case 'leave':
      return [{ close: entry.how }];
    case 'crash':
      return [{ crash: true }];
    case 'step':
      return [entry.step];
    case 'get':
      if (entry.maySkip) return [expectation([ANY_REPLY, IGNORED, CLOSED])];
      if (entry.outcome.kind === 'reply') return [{ expect: ANY_REPLY }];
      return entry.outcome.kind === 'timeout'
        ? [{ pause: Math.min(Math.ceil(entry.outcome.waitedMs), 500) }]
        : [{ pause: 50 }];
  }
}

/** The conversation as a transcript of its exact bytes, ending in the step that the server failed. */
export function toTranscript(
  journal: readonly Entry[],
  facts: ViolationFacts,
  material: Material,
): Transcript | undefined {
  const { requirement, outcome, allow, down } = facts;
  const failedAt = down ? -1 : journal.findIndex((entry) => entry.did === 'get' && entry.outcome === outcome);
  const first = journal[0]?.on;
  const steps = (failedAt < 0 ? journal : journal.slice(0, failedAt + 1)).flatMap((entry, at) => {
    const own = at === failedAt && allow ? [expectation(allow)] : stepsOf(entry, journal[at + 1]);
    return own.map((step) => (entry.on === first || step.pause !== undefined ? step : { on: entry.on, ...step }));
  });
  const last = journal.at(-1);
  if (down && !steps.at(-1)?.expectServing) steps.push({ expectServing: true });
  else if (!down && !outcome && last?.did === 'get' && last.outcome.kind === 'reply') {
    steps.push({ ...steps.pop(), expect: { $not: exactly(last.outcome.value) } });
  }
  if (material.manifest.ids) mergeUnordered(steps, journal, failedAt);
  const size = steps.reduce((sum, step) => sum + (step.sendHex?.length ?? 0) / 2, 0);
  const chosen = facts.steps ?? steps;
  if (size > SAVED_BYTES || chosen.length === 0) return undefined;
  const options = Object.entries(material.options).filter(
    ([key, value]) => value !== material.manifest.options?.[key]?.default,
  );
  const bare = !facts.steps && journal.some((entry) => entry.did === 'open' && entry.bare);
  return {
    formatVersion: 1,
    protocol: material.protocol.id,
    requirements: [requirement],
    ...(options.length > 0 && { options: Object.fromEntries(options) }),
    ...(bare && { bare }),
    steps: chosen,
  };
}

/** Where replies may come in any order, the wanted one may be any of those to the same write. */
function mergeUnordered(steps: Step[], journal: readonly Entry[], failedAt: number): void {
  const send = journal.slice(0, Math.max(failedAt, 0)).findLast((entry) => entry.did === 'send');
  const failed = steps.at(-1);
  if (!send || send.sents.length < 2 || failed?.expect === undefined) return;
  while (steps.at(-1)?.expect !== undefined) steps.pop();
  steps.push({ expectAnyOrder: [failed.expect, ...send.sents.slice(1).map(() => ANY_REPLY)] });
}
