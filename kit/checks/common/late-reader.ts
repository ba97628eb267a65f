import { constant } from 'fast-check';
import { valueAt, withValueAt } from '../../base/index.js';
import type { Outcome, Reply } from '../../session/outcome.js';
import { REQUIRED_SIZE } from '../../spec/configured-protocol.js';
import { allowsFlood } from '../../spec/requirements.js';
import { check, forAll } from '../check.js';
import type { Peer } from '../peer.js';
import { ANY_REPLY, rule } from '../rule.js';
import type { CaseSetup, Check, PreparedProtocol } from '../types.js';
import { LARGE_SIZE, paddedInside } from './size.js';

/** More than Linux holds for a connection that is not read: a send buffer of up to 4 MiB, and a receive window. */
const FULL_BYTES = 5 * 1024 * 1024;
/** Where the replies are too short or too slow for that. It still fills a send buffer that was made small. */
const LESSER_BYTES = 320 * 1024;
const LONG_REPLY = 8 * 1024;
const MOST_TRIED = 4;
const MOST_SENT_BYTES = 32 * 1024 * 1024;
/** Batches that are read at once show how fast the server writes. */
const TRIAL = { bytes: 128 * 1024, requests: 200, ms: 100, tries: 4, retryMs: 1000 };

const LOOKS = 4;

const plays = (): { count: number } => ({ count: 0 });

interface Effort {
  readonly requests: number;
  readonly ms: number;
  /** The pause is this many times what the trial suggests. About a third of that is the kit's own work, and so margin too. */
  readonly margin: number;
}

const USUAL: Effort = { requests: 25_000, ms: 2000, margin: 1 };
/** The one further case of a run with `--runs 500` or more. */
const THOROUGH: Effort = { requests: 250_000, ms: 15_000, margin: 2 };

/** Long requests that are harmless to repeat, and may get a long reply. */
function longRequests({ prepared, operations, sample }: CaseSetup): unknown[] {
  const { manifest } = prepared;
  const echoes = (name: string): boolean =>
    prepared.operation(name).padEchoed ?? JSON.stringify(prepared.operation(name).expect ?? null).includes('$request');
  const names = [...new Set([...operations.filter(echoes), ...operations.slice(0, 1)])];
  const id = prepared.idsOf(sample)?.request;
  const hasFewIds =
    id !== undefined && typeof valueAt(sample, id) === 'number' && !prepared.operationOf(withValueAt(sample, id, 1000));
  const sizes = allowsFlood(manifest) ? [...(hasFewIds ? [LARGE_SIZE] : []), REQUIRED_SIZE] : [LARGE_SIZE];
  const requests = sizes.flatMap((size) => names.map((name) => paddedInside(prepared, name, size)));
  return prepared.binds('COM-SIZE') ? requests.filter((each) => each !== undefined).slice(0, MOST_TRIED) : [];
}

/** What becomes of a long request is for the checks of size to judge. */
async function longestReply(peer: Peer, setup: CaseSetup): Promise<Reply> {
  for (const request of longRequests(setup)) {
    const long = await peer.ask(request);
    if (long.kind === 'reply' && !setup.prepared.isError(long.value) && long.bytes.length > LONG_REPLY) return long;
    await peer.expectServing();
  }
  if (!allowsFlood(setup.prepared.manifest)) peer.skip('The server gives no reply that is long enough.');
  const short = await peer.verify(peer.sample);
  return short.kind === 'reply' ? short : peer.skip('The server gave no reply that could be measured.');
}

/** How long the server takes for each of many such requests. It also shows that they are answered when read at once. */
async function msForEach(peer: Peer, reply: Reply, effort: Effort): Promise<number> {
  const { sent, bytes } = reply;
  const count = Math.max(
    2,
    Math.floor(Math.min(TRIAL.requests, TRIAL.bytes / bytes.length, TRIAL.ms / peer.latencyMs)),
  );
  const time = async (): Promise<number> => {
    const began = performance.now();
    const outcomes = await peer.askAll(Array(count).fill(sent?.request));
    const tookMs = performance.now() - began;
    for (const outcome of outcomes) peer.judge(outcome, undefined, 'COM-JOINED');
    return tookMs / count;
  };
  const leastMs = peer.latencyMs / count;
  if (countFor(reply, leastMs, effort) === 0) return leastMs;
  let best = await time();
  // Both sides warm up, and the pause of the late reader is as long as this says.
  for (let tries = 1; tries < TRIAL.tries && best * count < TRIAL.ms; tries++) best = Math.min(best, await time());
  // A busy moment must not pass for a slow server, which is asked for less.
  const fillsAt = (eachMs: number): boolean => countFor(reply, eachMs, effort) * bytes.length >= FULL_BYTES;
  const until = performance.now() + TRIAL.retryMs;
  while (fillsAt(leastMs) && !fillsAt(best) && performance.now() < until) best = Math.min(best, await time());
  return best;
}

function countFor({ sent, bytes }: Reply, eachMs: number, effort: Effort): number {
  const most = Math.min(effort.requests, effort.ms / eachMs, MOST_SENT_BYTES / (sent?.bytes.length ?? 1));
  const enough = [FULL_BYTES, LESSER_BYTES].map((wanted) => Math.ceil(wanted / bytes.length));
  return enough.find((count) => count <= most) ?? 0;
}

async function servesLateReader(peer: Peer, setup: CaseSetup, effort: Effort): Promise<void> {
  const { prepared } = setup;
  const hasCompany = prepared.binds('COM-CONCURRENT') && peer.concurrency !== 1 && (await peer.connections(2)) === 2;
  const floods = allowsFlood(prepared.manifest);
  const reply = await longestReply(peer, setup);
  const eachMs = floods ? await msForEach(peer, reply, effort) : 100;
  const count = floods ? countFor(reply, eachMs, effort) : 1;
  if (count === 0) peer.skip('The replies are too short or too slow to fill a buffer in time.');
  // A connection that has read much has been given larger buffers.
  await peer.leave('fin');
  const late = await peer.open();
  const second = hasCompany ? await peer.open() : undefined;
  const writingMs = 60 + Math.min(effort.margin * count * eachMs, effort.ms) + peer.latencyMs;
  // A repeat must not miss what the first play has seen.
  const stallMs = writingMs + (peer.shared(plays).count++ === 0 ? 0 : Math.min(2 * writingMs, 1000));
  let other: Outcome | undefined;
  await late.verifyLate(reply.sent?.request, count, 'COM-LATE-READER', async () => {
    // An answer on the second connection also shows that the server has had its turn on a busy machine.
    const looks = prepared.binds('COM-KEEP-OPEN') ? LOOKS : 1;
    for (let look = 0; look < looks && (other?.kind ?? 'reply') === 'reply'; look++) {
      await peer.pause(Math.max(0, stallMs / looks - (second ? peer.latencyMs : 0)));
      other = await second?.ask(peer.sample);
    }
  });
  if (other?.kind === 'timeout') peer.judge(other, [rule('COM-CONCURRENT', ANY_REPLY)]);
}

/** A client that lets the replies pile up. */
export function lateReaderChecks({ manifest }: PreparedProtocol): Check[] {
  const property = forAll<(peer: Peer) => Promise<void>>(
    (setup) => ({
      edges: [(peer) => servesLateReader(peer, setup, USUAL)],
      arbitrary: manifest.budget ? undefined : constant((peer) => servesLateReader(peer, setup, THOROUGH)),
    }),
    (peer, play) => play(peer),
    { share: 0.001, cap: 1 },
  );
  const assumes = [
    'COM-KEEP-OPEN',
    'COM-NO-EXTRA',
    'COM-SPLIT',
    'COM-JOINED',
    'COM-ID-MATCH',
    'COM-ISOLATED',
    'COM-SIZE',
  ];
  if (!allowsFlood(manifest)) assumes.push('COM-SIZE-LARGE');
  const requirements = ['COM-LATE-READER', 'COM-CONCURRENT'];
  return [check('stream/late-reader', requirements, property, { stage: 'size', exclusive: true, assumes })];
}
