import { showValue, valueAt } from '../../../base/index.js';
import type { Sent } from '../../../session/outcome.js';
import { hasIds } from '../../../spec/messages.js';
import { Skipped } from '../cases/violation.js';
import type { RunContext } from '../state/context.js';

/** Where a schema allows few ids, they are handed out in a ring that is shorter than this. */
const TRIES = 130;

/** A request that is about to be sent. */
export type Draft = Omit<Sent, 'bytes'>;

/** Gives the requests ids that no waiting request has. It returns fewer of them when the ids run out. */
export function withFreeIds(
  { ids, prepared }: RunContext,
  drafts: readonly Draft[],
  waiting: readonly Draft[],
): Draft[] {
  if (!hasIds(prepared.manifest)) return [...drafts];
  const pointerOf = ({ request, options }: Draft): string | undefined =>
    prepared.idsOf(request, options.fault?.operation)?.request;
  const idOf = (request: unknown, pointer: string): string => showValue(valueAt(request, pointer));
  const taken = new Set(
    waiting.flatMap((each) => {
      const pointer = pointerOf(each);
      return pointer !== undefined && prepared.getsReply(each.request) ? idOf(each.request, pointer) : [];
    }),
  );
  const stamp = (draft: Draft): Draft | undefined => {
    const { options } = draft;
    const pointer = pointerOf(draft);
    if (pointer === undefined) return draft;
    const isKept = options.keepId || options.fault?.member === pointer;
    for (let tries = TRIES; tries > 0; tries--) {
      const request = ids.stamp(draft.request, options);
      if (!isKept && taken.has(idOf(request, pointer))) continue;
      taken.add(idOf(request, pointer));
      return { request, options };
    }
    return undefined;
  };
  const stamped: Draft[] = [];
  for (const draft of drafts) {
    const free = stamp(draft);
    if (!free) break;
    stamped.push(free);
  }
  if (stamped.length < Math.min(2, drafts.length))
    throw new Skipped('The schema has too few ids for so many requests.');
  return stamped;
}
