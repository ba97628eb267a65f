import { visible } from '../base/index.js';
import type { TimedOperation } from '../session/trace.js';
import { clip } from './text.js';

const MOST_SHOWN = 16;
const LONGEST_TEXT = 100;
const WIDEST_LANE = 32;

/** An operation from one moment to another. The moments are evenly spaced, since only their order matters. */
export interface Bar extends TimedOperation {
  readonly from: number;
  readonly to: number;
}

export interface Timeline {
  readonly bars: readonly Bar[];
  readonly moments: number;
  /** How many earlier operations are not drawn. */
  readonly leftOut: number;
}

export function timelineOf(history: readonly TimedOperation[]): Timeline {
  const shown = history.toSorted((left, right) => left.startMs - right.startMs).slice(-MOST_SHOWN);
  const times = [...new Set(shown.flatMap(({ startMs, endMs }) => [startMs, endMs]))].sort(
    (left, right) => left - right,
  );
  const bars = shown.map((each) => ({ ...each, from: times.indexOf(each.startMs), to: times.indexOf(each.endMs) }));
  return { bars, moments: times.length, leftOut: history.length - shown.length };
}

/** A line for each operation, with its connection and a bar from its request to its answer. */
export function timelineLines(history: readonly TimedOperation[]): string[] {
  const { bars, moments, leftOut } = timelineOf(history);
  const step = Math.max(1, Math.min(4, Math.floor(WIDEST_LANE / moments)));
  const lines = bars.map(({ connection, from, to, input, output }) => {
    const bar = to > from ? `|${'-'.repeat((to - from) * step - 1)}|` : '|';
    const lane = (' '.repeat(from * step) + bar).padEnd((moments - 1) * step + 1);
    return `[${connection}] ${lane}  ${visible(clip(input, LONGEST_TEXT))} got ${visible(clip(output, LONGEST_TEXT))}`;
  });
  return [...(leftOut > 0 ? [`(and ${leftOut} earlier ones)`] : []), ...lines];
}
