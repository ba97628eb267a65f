import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { showBytes } from '../../base/show.js';
import { UsageError } from '../../base/usage-error.js';
import { bundledProtocols, projectProtocols } from '../../project/find.js';
import type { Protocol } from '../../spec/types.js';
import { DialError } from '../../transport/dial.js';
import type { Target } from '../../transport/target.js';
import type { RunOptions } from '../options.js';
import { NOTICE_MS } from '../server/state/pool.js';
import { Probing } from './probing.js';
import type { Candidate } from './recognise.js';
import { stretchOf } from './steps.js';

const DEFAULT_ORDER = 25;
/** A longer --timeout stretches this, and every wait. */
const GIVE_UP_MS = 7500;
/** Detection is as patient as the run with a server that turns a client away. */
const PAUSES_MS = NOTICE_MS.filter((ms) => ms > 0);

/** Tries each protocol's probe in their declared order, and listens for all of them in every answer. */
export async function detect(target: Target, run: RunOptions): Promise<Protocol> {
  const own = await projectProtocols(process.cwd());
  const protocols = [...own, ...(await bundledProtocols()).filter(({ id }) => !own.some((mine) => mine.id === id))];
  const candidates = protocols.map((protocol) => ({ protocol, wire: protocol.wire(run.options ?? {}) }));
  const orderOf = ({ protocol }: Candidate): number => protocol.manifest.probe?.order ?? DEFAULT_ORDER;
  const giveUpAt = performance.now() + GIVE_UP_MS * stretchOf(run);
  const heard: string[] = [];
  let last = '';
  const turns = candidates
    .toSorted((left, right) => orderOf(left) - orderOf(right))
    .map((candidate) => ({ candidate, hurry: true }));
  const open = async (candidate: Candidate): Promise<Probing> =>
    new Probing(await connect(target, last, heard), candidate, candidates, run);
  const pause = (ms: number): Promise<void> => sleep(ms, undefined, { signal: run.signal });
  for (const { candidate, hurry } of turns) {
    if (!hurry && performance.now() > giveUpAt) break;
    if (!hurry) await pause(Math.max(...PAUSES_MS));
    let probing = await open(candidate);
    try {
      for (const ms of hurry && last ? PAUSES_MS : []) {
        if (!(await probing.isTurnedAway())) break;
        await probing.leave();
        await pause(ms);
        probing = await open(candidate);
      }
      const found = await probing.play(hurry);
      if (found) return found.protocol;
      // Some servers drop a slow answer when the client has stopped sending, so these get a patient turn at the end.
      if (hurry && probing.wasCutShort) turns.push({ candidate, hurry: false });
    } finally {
      await probing.leave();
    }
    last = candidate.protocol.id;
    if (probing.received.length > 0) heard.push(`To the ${last} probe it sent: ${showBytes(probing.received)}`);
  }
  throw unrecognised(`The server on ${target.label} speaks no protocol that the kit recognises.`, heard);
}

async function connect(target: Target, last: string, heard: readonly string[]): Promise<Socket> {
  try {
    return await target.connect();
  } catch (error) {
    if (!(error instanceof DialError) || !target.reached) throw error;
    if (!target.restartable)
      throw unrecognised(`The server on ${target.label} stopped listening after the ${last} probe.`, heard);
    await target.restart();
    return target.connect();
  }
}

function unrecognised(what: string, heard: readonly string[]): UsageError {
  const said = heard.length > 0 ? heard.slice(0, 2) : ['It sent nothing.'];
  const advice =
    'Name the protocol with --protocol, and give its settings, such as a key, with --option. "conformance list" shows the protocols.';
  return new UsageError([what, ...said, advice].join('\n'));
}
