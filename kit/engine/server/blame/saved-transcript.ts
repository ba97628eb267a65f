// A failure as a transcript that repeats it.
import { isObject, mapMembers, withBigInts, withPlainNumbers, writeJson } from '../../../base/index.js';
import { ANY_REPLY, CLOSED, IGNORED } from '../../../checks/rule.js';
import type { PreparedProtocol } from '../../../checks/types.js';
import type { Sent } from '../../../session/outcome.js';
import { hasIds } from '../../../spec/messages.js';
import { exactly, type Pattern } from '../../../spec/pattern/index.js';
import type { Step, Transcript } from '../../../spec/types.js';
import { showChunk } from '../../../wire/show.js';
import type { Finding } from '../cases/attempt.js';
import type { JournalEntry } from '../cases/journal.js';

/** Reports hold transcripts, and a hundred targets make a hundred reports. */
const SAVED_BYTES = 2 * 1024 * 1024;

export function expectation(allow: readonly Pattern[]): Step {
  const replies = allow.filter((pattern) => typeof pattern !== 'symbol');
  const closing = allow.includes(CLOSED) ? (['close'] as const) : [];
  const or = [...(allow.includes(IGNORED) ? (['silence'] as const) : []), ...closing];
  const expect = replies.length > 1 ? { $oneOf: replies } : replies[0];
  if (replies.length > 0) return { expect, ...(or[0] && { or }) };
  if (!allow.includes(IGNORED)) return { expectClose: true };
  return { expectSilence: true, ...(closing[0] && { or: [...closing] }) };
}

const patienceOf = (entry: JournalEntry): Step => (entry.did === 'get' && entry.waitMs ? { waitMs: entry.waitMs } : {});

const isPlain = ({ request, options: { write, spell, frame } }: Sent): boolean =>
  isObject(request) && !write && !spell && !frame;

/** Its bytes hold a token that is good for no other connection. */
function asMessage({ request, options }: Sent): unknown {
  return withPlainNumbers({
    ...mapMembers(withBigInts(request as Record<string, unknown>), exactly),
    ...options.savedAs,
  });
}

function stepsOf(entry: JournalEntry, next: JournalEntry | undefined, { wire }: PreparedProtocol): Step[] {
  const noteOn = (bytes: Buffer): string => showChunk(wire.client, bytes, bytes.length);
  switch (entry.did) {
    case 'send':
      if (entry.parts.length === 1 && entry.sents.some(({ options }) => options.savedAs) && entry.sents.every(isPlain))
        return [
          entry.sents.length > 1 ? { sendAll: entry.sents.map(asMessage) } : { send: entry.sents.map(asMessage)[0] },
        ];
      return entry.parts.flatMap((part, at) => [
        ...(at > 0 ? [{ pause: Math.ceil(entry.pauseMs) }] : []),
        { sendHex: part.toString('hex'), ...(part.length > 3 && { note: noteOn(part) }) },
      ]);
    case 'write':
      return [{ sendHex: entry.bytes.toString('hex'), note: noteOn(entry.bytes) }];
    case 'open':
      // A connection opens at its first step, which may come too late: after another one has been used.
      return entry.bare || next?.on !== entry.on ? [{ sendHex: '', note: 'Opens the connection.' }] : [];
    case 'leave':
      return [{ close: entry.how }];
    case 'stall':
      return [];
    case 'crash':
      return [{ crash: true }];
    case 'step':
      return [entry.step];
    case 'get':
      if (entry.maySkip) return [expectation([ANY_REPLY, IGNORED, CLOSED])];
      if (entry.outcome.kind === 'reply') return [{ expect: ANY_REPLY, ...patienceOf(entry) }];
      if (entry.outcome.kind === 'closed' && entry.waitMs) return [{ expectClose: true, ...patienceOf(entry) }];
      return [{ pause: entry.outcome.kind === 'timeout' ? Math.min(Math.ceil(entry.outcome.waitedMs), 500) : 50 }];
  }
}

/** The conversation as a transcript of its exact bytes, ending in the step that the server failed. */
export function toTranscript({ attempt, facts }: Finding, prepared: PreparedProtocol): Transcript | undefined {
  const { journal } = attempt.log;
  const { requirement, outcome, allow, down } = facts;
  // No step of a transcript stops reading.
  if (journal.some(({ did }) => did === 'stall')) return undefined;
  const failedAt = down ? -1 : journal.findIndex((entry) => entry.did === 'get' && entry.outcome === outcome);
  const first = journal[0]?.on;
  const steps = (failedAt < 0 ? journal : journal.slice(0, failedAt + 1)).flatMap((entry, at) => {
    const own =
      at === failedAt && allow
        ? [{ ...expectation(allow), ...patienceOf(entry) }]
        : stepsOf(entry, journal[at + 1], prepared);
    return own.map((step) => (entry.on === first || step.pause !== undefined ? step : { on: entry.on, ...step }));
  });
  const last = journal.at(-1);
  if (down && !steps.at(-1)?.expectServing) steps.push({ expectServing: true });
  else if (!down && !outcome && last?.did === 'get' && last.outcome.kind === 'reply') {
    steps.push({ ...steps.pop(), expect: { $not: exactly(last.outcome.value) } });
  }
  if (hasIds(prepared.manifest)) mergeUnordered(steps, journal, failedAt);
  const size = steps.reduce((sum, step) => sum + (step.sendHex?.length ?? 0) / 2, 0);
  // The bytes of a transcript that reads variables would not do twice, so it stands for itself.
  const own = attempt.check.transcript;
  const stands = own && !facts.steps && (own.cleanup || /"\$(var|text|like)"/.test(writeJson(own.steps)));
  const chosen = facts.steps ?? (stands ? [...own.steps, ...(down ? [{ expectServing: true } as const] : [])] : steps);
  if (size > SAVED_BYTES || chosen.length === 0) return undefined;
  const declared = prepared.manifest.options;
  const options = Object.entries(prepared.options).filter(([key, value]) => value !== declared?.[key]?.default);
  const bare = !facts.steps && journal.some((entry) => entry.did === 'open' && entry.bare);
  return {
    formatVersion: 1,
    protocol: prepared.protocol.id,
    requirements: [requirement],
    ...(options.length > 0 && { options: Object.fromEntries(options) }),
    ...(bare && { bare }),
    ...(stands && { ...own, requirements: own.requirements ?? [requirement] }),
    steps: chosen,
    ...(facts.cleanup && { cleanup: facts.cleanup }),
  };
}

/** Where replies may come in any order, the wanted one may be any of those to the same write. */
function mergeUnordered(steps: Step[], journal: readonly JournalEntry[], failedAt: number): void {
  const send = journal.slice(0, Math.max(failedAt, 0)).findLast((entry) => entry.did === 'send');
  const failed = steps.at(-1);
  if (!send || send.sents.length < 2 || failed?.expect === undefined) return;
  while (steps.at(-1)?.expect !== undefined) steps.pop();
  steps.push({ expectAnyOrder: [failed.expect, ...send.sents.slice(1).map(() => ANY_REPLY)] });
}
