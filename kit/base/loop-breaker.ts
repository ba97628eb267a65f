import { UsageError } from './errors.js';

// A loop in a suite's code gives no timer and no signal a turn. Only another thread can stop it, through the inspector.
// That would be rude in somebody else's program, so the command has to allow it.

const TICK_MS = 250;
const USUAL_LIMIT_MS = 20_000;
const [BEAT, LIMIT_MS] = [0, 1];

/** It counts ticks and not time, so a process that was suspended is not taken for one that loops. */
const WATCHER = `
const { parentPort, workerData: shared } = require('node:worker_threads');
let [beat, stuckMs] = [0, 0];
setInterval(() => {
  const limitMs = Atomics.load(shared, ${LIMIT_MS});
  stuckMs = limitMs > 0 && beat === Atomics.load(shared, ${BEAT}) ? stuckMs + ${TICK_MS} : 0;
  beat = Atomics.load(shared, ${BEAT});
  if (limitMs === 0 || stuckMs < limitMs) return;
  stuckMs = 0;
  const session = new (require('node:inspector').Session)();
  session.connectToMainThread();
  session.post('Runtime.terminateExecution', () => {
    session.disconnect();
    parentPort.postMessage(limitMs);
  });
}, ${TICK_MS});`;

class BrokenLoop extends UsageError {}

interface Running {
  /** The subject of a sentence, such as `The check own/a`. */
  readonly who: string;
  readonly limitMs: number;
}

const shared = new Int32Array(new SharedArrayBuffer(8));
/** The innermost last. */
const running: Running[] = [];
let onBroken: ((error: UsageError) => void) | undefined;
/** It keeps the process alive until a loop that has been stopped is told of. */
let heartbeat: NodeJS.Timeout | undefined;

/** `act` hears of each loop that has been stopped, and should abort the run with the error. */
export function allowBreakingLoops(act: (error: UsageError) => void): void {
  onBroken = act;
}

/** Called before a project's code is loaded, so that a run without any pays for no thread. */
export async function watchForLoops(): Promise<void> {
  if (!onBroken || heartbeat) return;
  heartbeat = setInterval(() => Atomics.add(shared, BEAT, 1), TICK_MS);
  publish();
  const { Worker } = await import('node:worker_threads');
  const watcher = new Worker(WATCHER, { eval: true, workerData: shared });
  // Without descriptors or an inspector, the run goes on unwatched.
  watcher.on('error', () => {});
  watcher.on('message', (limitMs: number) => {
    const who = running.at(-1)?.who ?? "The suite's code";
    running.length = 0;
    publish();
    onBroken?.(new BrokenLoop(`${who} does not end: it has run for ${limitMs / 1000} s without waiting for anything.`));
  });
  watcher.unref();
}

/** Notes that a suite's code may be running. Returns the function that notes its end. */
export function enterCode(who: string, limitMs: number = running.at(-1)?.limitMs ?? USUAL_LIMIT_MS): () => void {
  const entry = { who, limitMs };
  running.push(entry);
  publish();
  return () => {
    if (running.includes(entry)) running.splice(running.indexOf(entry), 1);
    publish();
  };
}

/** Calls a function of a suite that has to return at once. */
export function runCode<T>(who: string, code: () => T): T {
  const leave = enterCode(who);
  try {
    return code();
  } finally {
    leave();
  }
}

/** Work whose loop has been stopped never settles. This rejects in its place, when the signal tells of that. */
export function unlessLooping<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const onAbort = (): void => void (signal?.reason instanceof BrokenLoop && reject(signal.reason));
    signal?.addEventListener('abort', onAbort);
    work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', onAbort));
  });
}

function publish(): void {
  Atomics.store(shared, LIMIT_MS, Math.min(running.at(-1)?.limitMs ?? 0, 2 ** 31 - 1));
  if (running.length > 0) heartbeat?.ref();
  else heartbeat?.unref();
}
