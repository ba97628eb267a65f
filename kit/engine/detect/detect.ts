import { type Clock, showBytes, UsageError } from '../../base/index.js';
import { prepareProtocol } from '../../checks/prepare.js';
import type { PreparedProtocol, Protocol } from '../../checks/types.js';
import { bundledProtocols, projectProtocols } from '../../project/find.js';
import { readOptions } from '../../spec/options.js';
import { DialError } from '../../transport/dial.js';
import type { Stream } from '../../transport/stream.js';
import { RECONNECT_PAUSES_MS, type Target } from '../../transport/target.js';
import { DEFAULTS, type RunOptions } from '../options.js';
import { ProbeConnection } from './probe-connection.js';

const DEFAULT_ORDER = 25;
/** A longer --timeout stretches this, and every wait. */
const GIVE_UP_MS = 7500;

/** Tries each protocol's probe in their declared order, and listens for all of them in every answer. */
export async function detect(target: Target, run: RunOptions, clock: Clock): Promise<Protocol> {
  const { signal, timeout = DEFAULTS.timeoutMs } = run;
  const own = await projectProtocols(process.cwd());
  const protocols = [...own, ...(await bundledProtocols()).filter(({ id }) => !own.some((mine) => mine.id === id))];
  // Probes are data, so no suite is loaded.
  const candidates = await Promise.all(
    protocols.map((protocol) => prepareProtocol(protocol, readOptions(run, protocol.manifest), {})),
  );
  const detection = { candidates, clock, signal, stretch: Math.max(1, timeout / DEFAULTS.timeoutMs) };
  const orderOf = ({ manifest }: PreparedProtocol): number => manifest.probe?.order ?? DEFAULT_ORDER;
  const giveUpAt = clock.now() + GIVE_UP_MS * detection.stretch;
  const heard: string[] = [];
  let last = '';
  const turns = candidates
    .toSorted((left, right) => orderOf(left) - orderOf(right))
    .map((candidate) => ({ candidate, isQuick: true }));
  const open = async (candidate: PreparedProtocol): Promise<ProbeConnection> =>
    new ProbeConnection(await connect(target, last, heard), candidate, detection);
  for (const { candidate, isQuick } of turns) {
    if (!isQuick && clock.now() > giveUpAt) break;
    if (!isQuick) await clock.sleep(Math.max(...RECONNECT_PAUSES_MS), signal);
    let probe = await open(candidate);
    const interrupt = (): void => void probe.leave();
    signal?.addEventListener('abort', interrupt);
    try {
      for (const ms of isQuick && last ? RECONNECT_PAUSES_MS : []) {
        if (!(await probe.isTurnedAway())) break;
        await probe.leave();
        await clock.sleep(ms, signal);
        probe = await open(candidate);
      }
      const found = await probe.play(isQuick);
      if (found) return found.protocol;
      // Some servers drop a slow answer when the client has stopped sending, so these get a slow turn at the end.
      if (isQuick && probe.wasCutShort) turns.push({ candidate, isQuick: false });
      last = candidate.protocol.id;
      if (probe.received.length > 0) heard.push(`To the ${last} probe it sent: ${showBytes(probe.received)}`);
    } finally {
      signal?.removeEventListener('abort', interrupt);
      await probe.leave();
    }
  }
  throw unrecognised(`The server on ${target.label} speaks no protocol that the kit recognises.`, heard);
}

async function connect(target: Target, last: string, heard: readonly string[]): Promise<Stream> {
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
