import { integer } from 'fast-check';
import { hasIds } from '../../spec/messages.js';
import type { Manifest } from '../../spec/types.js';
import { mergeCases } from '../../values/cases.js';
import { check, forAll } from '../check.js';
import type { Peer } from '../peer.js';
import type { CaseSetup, Check, CheckOptions, PreparedProtocol } from '../types.js';
import { beforeTheEnd } from './stream.js';

const MANY = 40;
/** On a slow server, as many as take about this long. */
const MANY_MS = 700;
const PAST_A_BYTE = 260;
const SHORT_REQUEST = 120;

/** What follows a refusal is for other checks to judge. */
function likelyServed(prepared: PreparedProtocol, name: string): readonly unknown[] {
  const { edges } = prepared.valid(name);
  const served = edges.filter((request) => !prepared.declared.refusalOf(name, request));
  return served.length > 0 ? served : edges.slice(0, 1);
}

/** Requests that differ, so that a reply in the wrong place shows. */
export function variedRequests({ prepared, operations }: CaseSetup): unknown[] {
  const { error, staysOpen } = prepared.manifest;
  // Unless the protocol forbids it, a close may follow a refusal, and would take the rest of the batch with it.
  const mayEnd = (name: string): boolean =>
    !staysOpen && error !== undefined && prepared.operation(name).reply === error;
  const lasting = operations.every(mayEnd) ? operations : operations.filter((name) => !mayEnd(name));
  const { edges } = mergeCases(lasting.map((name) => ({ edges: likelyServed(prepared, name) })));
  const plain = edges.filter((request) => /^[ -[\]-~]*$/.test(JSON.stringify(request)));
  const short = plain.filter((request) => JSON.stringify(request).length < SHORT_REQUEST);
  return short.length > 0 ? short : edges.slice(0, 1);
}

/** Those that have not failed, so that a defect of one request hides none of delivery. */
export function soundOf(peer: Peer, requests: readonly unknown[]): unknown[] {
  const sound = requests.filter((request) => !peer.hasFailedOn(request));
  return sound.length > 0 ? sound : [peer.sample];
}

/** A property over how many requests go together. */
function batches(sizes: number[], body: (peer: Peer, requests: unknown[]) => Promise<void>) {
  let pool: unknown[] = [];
  let most = MANY;
  const cases = (setup: CaseSetup) => {
    pool = variedRequests(setup);
    most = Math.floor((setup.prepared.manifest.perConnection?.requests ?? 2 * MANY) / 2);
    return { edges: sizes, arbitrary: integer({ min: 2, max: MANY }) };
  };
  const run = (peer: Peer, size: number): Promise<void> => {
    const length = Math.max(2, Math.min(size, most, Math.floor(MANY_MS / peer.latencyMs)));
    const sound = soundOf(peer, pool);
    const requests = Array.from({ length }, (_, at) => sound[at % sound.length]);
    return body(peer, requests);
  };
  return forAll(cases, run, { share: 0.02, cap: 20 });
}

/** Finds out whether a server pipelines, in a run that has not checked it. */
export const pipeliningTrial: Check = check('stream/joined', ['COM-JOINED'], (peer) =>
  peer.verifyAll([peer.sample, peer.sample, peer.sample], { as: 'COM-JOINED' }),
);

async function answersEach(peer: Peer, requests: unknown[], manifest: Manifest): Promise<void> {
  const outcomes = await peer.askAll(requests);
  const lost = outcomes.find(({ kind }) => kind !== 'reply');
  // With every reply there, the server has read the requests, and it is the ids that it has mixed up.
  const blamed = hasIds(manifest) && !lost ? 'COM-ID-MATCH' : 'COM-JOINED';
  for (const outcome of lost ? [lost] : outcomes) peer.judge(outcome, undefined, blamed);
}

async function answersMany(peer: Peer): Promise<void> {
  const length = Math.max(2, Math.min(MANY, Math.floor(MANY_MS / peer.latencyMs / 4)));
  // The quickest batch says how many there is time for, so that a busy moment does not pass for a slow server.
  let leastMs = Number.POSITIVE_INFINITY;
  for (let batch = 0; batch * length < PAST_A_BYTE && (batch < 2 || batch * leastMs < MANY_MS); batch++) {
    const began = performance.now();
    await peer.verifyAll(Array(length).fill(peer.sample), { as: 'COM-KEEP-OPEN' });
    leastMs = Math.min(leastMs, performance.now() - began);
  }
}

/** Several messages in one write. */
export function joinedChecks(prepared: PreparedProtocol): Check[] {
  const assumes = ['COM-KEEP-OPEN', 'COM-NO-EXTRA'];
  const later: CheckOptions = { stage: 'stream', assumes: [...assumes, 'COM-JOINED', 'COM-SPLIT', 'COM-ID-MATCH'] };
  const whole = batches([2, 5, MANY], (peer, requests) => answersEach(peer, requests, prepared.manifest));
  const split = batches([2], (peer, requests) => peer.verifyAll(requests, { as: 'COM-JOINED', cuts: beforeTheEnd }));
  return [
    check('stream/joined', ['COM-JOINED', 'COM-ID-MATCH'], whole, { stage: 'stream', assumes }),
    check('stream/joined-and-split', ['COM-JOINED'], split, later),
    ...(prepared.binds('COM-JOINED') && !prepared.manifest.perConnection?.requests
      ? [check('stream/many-requests', ['COM-KEEP-OPEN'], answersMany, later)]
      : []),
  ];
}
