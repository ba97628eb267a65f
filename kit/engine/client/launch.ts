import { setTimeout as sleep } from 'node:timers/promises';
import type { Listener } from '../../transport/listener.js';
import type { ProcessGroup } from '../../transport/process-group.js';
import type { Host } from './mock-server.js';

const POLL_MS = 5;
/** A client can connect, write and exit before the kit has accepted the connection. */
const AFTER_EXIT_MS = 15;
/** The same where something that the command started lives on, such as a build tool's daemon. */
const AFTER_WRAPPER_MS = 300;
/** How long a client that never exits is still watched once it has done what it did in the plain run. */
const AFTER_GOAL_MS = 450;
/** The limits of the plain run, in timeouts. It is patient, because nothing is known yet of the client's pace. */
const PLAIN_TIMEOUTS = { silence: 3, repeating: 1.5, whole: 10 } as const;
/** With this many requests in a row that it has sent before, a client may be down to its heartbeat. */
const MOST_REPEATS = 3;
/** What a client that never stops has to send again. */
const MOST_KINDS_AWAITED = 20;
const REPEATS_AWAITED = 2;

/** A client that has been started. */
export type RunningClient = Pick<ProcessGroup, 'exit' | 'ending' | 'gone' | 'output' | 'wholeOutput' | 'stop'>;

export interface LaunchSetup {
  start(): RunningClient;
  readonly listener: Listener;
  readonly timeoutMs: number;
  readonly startTimeoutMs: number;
  readonly signal?: AbortSignal | undefined;
}

/** `silent` and `talking`: the kit stopped the client, which had gone quiet or had not. */
export type Ending = 'exited' | 'silent' | 'talking';

/** How one run of the client went. */
export interface Outcome {
  readonly host: Host;
  readonly ending: Ending;
  /** Such as "exited with code 1". Undefined for code 0, and when the kit stopped it. */
  readonly error: string | undefined;
  /** Whether a client that never exits answered the heartbeat. Undefined when none was sent. */
  readonly responsive: boolean | undefined;
  /** From the client's first byte. */
  readonly activeMs: number;
  readonly longestSilenceMs: number;
  /** The last lines of its output, and all of it unless there was too much. */
  readonly output: string;
  readonly wholeOutput: string | undefined;
}

/** How much a later run has to send to have got as far as the plain one. */
export function goalOf({ ending, host: { tally } }: Outcome): { requests: number; kinds: number } {
  if (ending !== 'talking') return { requests: tally.requests, kinds: tally.kinds.size };
  const kinds = Math.min(tally.kinds.size, MOST_KINDS_AWAITED);
  return { requests: Math.min(tally.requests, kinds + REPEATS_AWAITED), kinds };
}

/** Runs the client once against the host, until it exits or the kit has seen enough. */
export async function launch(setup: LaunchSetup, host: Host, plain?: Outcome): Promise<Outcome> {
  setup.signal?.throwIfAborted();
  setup.listener.accept = (socket) => host.accept(socket);
  const client = setup.start();
  let ending: Ending = 'talking';
  try {
    ending = await supervise(setup, host, client, plain);
    const activeMs = performance.now() - (host.tally.firstByteAt ?? performance.now());
    // A heartbeat can upset a client, so runs are compared as they were before it.
    const [{ longestSilenceMs }, { wholeOutput }] = [host.tally, client];
    const asks = ending !== 'exited' && plain?.ending !== 'exited' && plain?.responsive !== false;
    const responsive = asks ? await sendHeartbeat(setup, host) : undefined;
    const { exit } = client;
    // Reports escape a tab, which would make a stack trace hard to read.
    const output = client.output.replaceAll('\t', '    ');
    const error = exit && exit.code !== 0 ? client.ending : undefined;
    return {
      host,
      ending: error ? 'exited' : ending,
      error,
      responsive,
      activeMs,
      longestSilenceMs,
      output,
      wholeOutput,
    };
  } finally {
    setup.listener.accept = undefined;
    // The watchers hear of the end first: what a dying client does is not held against it.
    for (const visit of host.visits) host.guard(() => visit.part(ending === 'talking' ? 'cut' : 'silent'));
    await client.stop(ending === 'exited' ? 'kill' : 'terminate');
    host.end('cut');
  }
}

async function supervise(setup: LaunchSetup, host: Host, client: RunningClient, plain?: Outcome): Promise<Ending> {
  const { timeoutMs, startTimeoutMs, signal } = setup;
  const { tally, manner, visits } = host;
  const began = performance.now();
  const goal = plain && plain.ending !== 'exited' ? goalOf(plain) : undefined;
  const patienceMs = plain ? timeoutMs + 2 * plain.longestSilenceMs : PLAIN_TIMEOUTS.silence * timeoutMs;
  let exitedAt: number | undefined;
  let goalAt: number | undefined;

  const endingAt = (now: number): Ending | undefined => {
    const quietMs = host.busy ? 0 : now - tally.lastActiveAt;
    const { firstByteAt } = tally;
    if (client.exit && exitedAt === undefined) tally.active();
    if (client.exit) exitedAt ??= now;
    if (exitedAt !== undefined && visits.size === 0) {
      const inBackground = !client.gone && client.exit?.code === 0;
      const afterMs = !inBackground ? AFTER_EXIT_MS : firstByteAt === undefined ? startTimeoutMs : AFTER_WRAPPER_MS;
      return quietMs >= afterMs ? 'exited' : undefined;
    }
    // A wrapper may look at the port long before the client itself connects, and a cold runtime is slow to write.
    if (firstByteAt === undefined)
      return (visits.size > 0 ? quietMs > PLAIN_TIMEOUTS.silence * timeoutMs : now - began > startTimeoutMs)
        ? 'silent'
        : undefined;
    // Between connections a script may be starting its next program.
    if (quietMs > patienceMs + (visits.size === 0 ? 2 * (firstByteAt - began) : 0))
      return client.gone ? 'exited' : 'silent';
    if (goal && tally.requests >= goal.requests && tally.kinds.size >= goal.kinds) goalAt ??= now;
    if (goalAt !== undefined && now - goalAt > AFTER_GOAL_MS) return 'talking';
    const limitMs = plain ? 3 * plain.activeMs + manner.delayedMs + 2 * patienceMs : PLAIN_TIMEOUTS.whole * timeoutMs;
    const onlyRepeats =
      !plain &&
      tally.repeats >= MOST_REPEATS &&
      tally.lastActiveAt - tally.lastNewAt > PLAIN_TIMEOUTS.repeating * timeoutMs;
    return onlyRepeats || now - firstByteAt > limitMs ? 'talking' : undefined;
  };

  // Timers run before sockets are polled, so on a busy machine one look can miss what is waiting.
  for (let last: Ending | undefined; ; ) {
    await sleep(POLL_MS, undefined, { signal });
    if (host.fault) throw host.fault.error;
    const ending = endingAt(performance.now());
    if (ending && ending === last) return ending;
    last = ending;
  }
}

async function sendHeartbeat({ timeoutMs, signal }: LaunchSetup, host: Host): Promise<boolean | undefined> {
  const heartbeat = host.material.suite.client?.heartbeat;
  const open = [...host.visits].filter((visit) => visit.writable);
  if (!heartbeat || open.length === 0) return undefined;
  for (const visit of open) visit.send({ messages: [heartbeat.send] });
  for (const until = performance.now() + timeoutMs; !host.tally.answeredHeartbeat; ) {
    if (!open.some((visit) => visit.writable)) return undefined;
    if (performance.now() > until) return false;
    await sleep(POLL_MS, undefined, { signal });
  }
  return true;
}
