import { setTimeout as sleep } from 'node:timers/promises';
import type { Listener } from '../../transport/listener.js';
import type { ProcessGroup } from '../../transport/process-group.js';
import type { MockServer } from './mock-server.js';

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
export interface ClientRun {
  readonly server: MockServer;
  readonly ending: Ending;
  /** Such as "exited with code 1". Undefined for code 0, and when the kit stopped it. */
  readonly error: string | undefined;
  /** Whether a client that never exits answered the heartbeat. Undefined when none was sent. */
  readonly responsive: boolean | undefined;
  /** The kit stopped it sooner than it would stop a plain run. That saves time, and must convict nobody. */
  readonly hurried: boolean;
  /** From the client's first byte. */
  readonly activeMs: number;
  readonly longestSilenceMs: number;
  /** The last lines of its output, and all of it unless there was too much. */
  readonly output: string;
  readonly wholeOutput: string | undefined;
}

/** What a later run is measured by. A `patient` one gets as long as the plain run had. */
export interface Comparison {
  readonly plain: ClientRun;
  readonly patient?: boolean | undefined;
}

/** How much a later run has to send to have got as far as the plain one. */
export function goalOf({ ending, server: { activity } }: ClientRun): { requests: number; kinds: number } {
  if (ending !== 'talking') return { requests: activity.requests, kinds: activity.kinds.size };
  const kinds = Math.min(activity.kinds.size, MOST_KINDS_AWAITED);
  return { requests: Math.min(activity.requests, kinds + REPEATS_AWAITED), kinds };
}

/** Runs the client once against the mock server, until it exits or the kit has seen enough. */
export async function launch(setup: LaunchSetup, server: MockServer, comparison?: Comparison): Promise<ClientRun> {
  const plain = comparison?.plain;
  setup.signal?.throwIfAborted();
  setup.listener.accept = (stream) => server.accept(stream);
  const client = setup.start();
  let ending: Ending = 'talking';
  try {
    ending = await supervise(setup, server, client, comparison);
    const activeMs = performance.now() - (server.activity.firstByteAt ?? performance.now());
    // A heartbeat can upset a client, so runs are compared as they were before it.
    const [{ longestSilenceMs }, { wholeOutput }] = [server.activity, client];
    const asks = ending !== 'exited' && plain?.ending !== 'exited' && plain?.responsive !== false;
    const responsive = asks ? await sendHeartbeat(setup, server) : undefined;
    const { exit } = client;
    // Reports escape a tab, which would make a stack trace hard to read.
    const output = client.output.replaceAll('\t', '    ');
    const error = exit && exit.code !== 0 ? client.ending : undefined;
    const hurried = comparison !== undefined && !comparison.patient && ending !== 'exited' && !error;
    const measured = { hurried, activeMs, longestSilenceMs, output, wholeOutput };
    return { server, ending: error ? 'exited' : ending, error, responsive, ...measured };
  } finally {
    setup.listener.accept = undefined;
    // The watchers hear of the end first: what a dying client does is not held against it.
    for (const connection of server.connections)
      server.guard(() => connection.part(ending === 'talking' ? 'cut' : 'silent'));
    await client.stop(ending === 'exited' ? 'kill' : 'terminate');
    server.end('cut');
  }
}

/** When to stop a client that has not exited: after this much silence, or this long after it has reached the goal. */
function limitsOf(timeoutMs: number, comparison?: Comparison) {
  const fullMs = PLAIN_TIMEOUTS.silence * timeoutMs;
  if (!comparison) return { patienceMs: fullMs, afterGoalMs: 0 };
  const { plain, patient } = comparison;
  const hasGoal = plain.ending === 'talking' || (plain.ending === 'silent' && !patient);
  return {
    goal: hasGoal ? goalOf(plain) : undefined,
    patienceMs: (patient ? fullMs : timeoutMs) + 2 * plain.longestSilenceMs,
    afterGoalMs: Math.max(AFTER_GOAL_MS, patient ? timeoutMs : 0),
  };
}

async function supervise(setup: LaunchSetup, server: MockServer, client: RunningClient, comparison?: Comparison) {
  const { timeoutMs, startTimeoutMs, signal, listener } = setup;
  const { activity, delays, connections } = server;
  const began = performance.now();
  const plain = comparison?.plain;
  const { goal, patienceMs, afterGoalMs } = limitsOf(timeoutMs, comparison);
  let exitedAt: number | undefined;
  let goalAt: number | undefined;

  const endingAt = (now: number): Ending | undefined => {
    const quietMs = server.busy ? 0 : now - activity.lastActiveAt;
    const { firstByteAt } = activity;
    if (client.exit && exitedAt === undefined) activity.active();
    if (client.exit) exitedAt ??= now;
    // Whatever it does, even connecting again and again without a word, a run ends.
    if (firstByteAt === undefined && now - began > startTimeoutMs + PLAIN_TIMEOUTS.whole * timeoutMs) return 'silent';
    if (exitedAt !== undefined && connections.size === 0) {
      const inBackground = !client.gone && client.exit?.code === 0;
      const afterMs = !inBackground ? AFTER_EXIT_MS : firstByteAt === undefined ? startTimeoutMs : AFTER_WRAPPER_MS;
      return quietMs >= afterMs ? 'exited' : undefined;
    }
    // A wrapper may look at the port long before the client itself connects, and a cold runtime is slow to write.
    if (firstByteAt === undefined)
      return (connections.size > 0 ? quietMs > PLAIN_TIMEOUTS.silence * timeoutMs : now - began > startTimeoutMs)
        ? 'silent'
        : undefined;
    // Between connections a script may be starting its next program.
    if (quietMs > patienceMs + (connections.size === 0 ? 2 * (firstByteAt - began) : 0))
      return client.gone ? 'exited' : 'silent';
    if (goal && activity.requests >= goal.requests && activity.kinds.size >= goal.kinds) goalAt ??= now;
    if (goalAt !== undefined && now - goalAt > afterGoalMs) return 'talking';
    const limitMs = plain ? 3 * plain.activeMs + delays.spentMs + 2 * patienceMs : PLAIN_TIMEOUTS.whole * timeoutMs;
    const onlyRepeats =
      !plain &&
      activity.repeats >= MOST_REPEATS &&
      activity.lastActiveAt - activity.lastNewAt > PLAIN_TIMEOUTS.repeating * timeoutMs;
    return onlyRepeats || now - firstByteAt > limitMs ? 'talking' : undefined;
  };

  // Timers run before sockets are polled, so on a busy machine one look can miss what is waiting.
  for (let last: Ending | undefined; ; ) {
    await sleep(POLL_MS, undefined, { signal });
    if (server.fault) throw server.fault.error;
    if (listener.shortage) throw listener.shortage;
    const ending = endingAt(performance.now());
    if (ending && ending === last) return ending;
    last = ending;
  }
}

async function sendHeartbeat({ timeoutMs, signal }: LaunchSetup, server: MockServer): Promise<boolean | undefined> {
  const heartbeat = server.prepared.suite.client?.heartbeat;
  const open = heartbeat ? [...server.connections].filter((connection) => connection.push(heartbeat.send)) : [];
  if (open.length === 0) return undefined;
  for (const until = performance.now() + timeoutMs; !server.activity.answeredHeartbeat; ) {
    if (!open.some((connection) => connection.writable)) return undefined;
    if (performance.now() > until) return false;
    await sleep(POLL_MS, undefined, { signal });
  }
  return true;
}
