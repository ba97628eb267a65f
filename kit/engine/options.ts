import type { Protocol } from '../checks/types.js';
import type { OptionSources } from '../spec/options.js';
import type { Transcript } from '../spec/types.js';
import type { TlsOptions } from '../transport/credentials.js';

export const DEFAULTS = { seed: 1, runs: 100, timeoutMs: 2000, startTimeoutMs: 120_000 } as const;

/** One run against one server. Give `target`, `start`, both, or `reference`. */
export interface RunOptions extends OptionSources, TlsOptions {
  /** `HOST:PORT`, a port on this machine, `tls://HOST:PORT` or `unix:PATH`. With `start`, it may hold `{port}` or `{dir}`. */
  readonly target?: string | number | undefined;
  /** A shell command that starts the server. `{port}` in it is the target's port, or a free one, and `{dir}` a new folder. */
  readonly start?: string | undefined;
  /** The address of a server that is taken to be right. An answer of the target that differs from its answer fails. */
  readonly oracle?: string | number | undefined;
  /** A shell command that starts that server, as `start` does the target. */
  readonly oracleStart?: string | undefined;
  /** The folder in which `start` and `oracleStart` run. */
  readonly cwd?: string | undefined;
  /** Starts the protocol's reference server, and tests that. */
  readonly reference?: boolean | undefined;
  /** An id, a project folder or a loaded protocol. Left out, it is detected. */
  readonly protocol?: string | Protocol | undefined;
  /** What reports call the target. */
  readonly name?: string | undefined;
  /** Globs of check ids or requirement ids. */
  readonly only?: readonly string[] | undefined;
  readonly skip?: readonly string[] | undefined;
  readonly seed?: number | undefined;
  /** Random cases a property. Left out, 100, and fewer on a slow server. */
  readonly runs?: number | undefined;
  /** The longest wait for one reply, in milliseconds. */
  readonly timeout?: number | undefined;
  /** The longest wait for `start` to listen, in milliseconds. */
  readonly startTimeout?: number | undefined;
  /** The most connections at once. */
  readonly concurrency?: number | undefined;
  /** A broken SHOULD fails the run too. */
  readonly strict?: boolean | undefined;
  /** A file of known failures. It goes by edge cases, so a run with one proves each that fails, also if that takes a wait. */
  readonly baseline?: string | undefined;
  /** Plays this transcript in place of the suite. `path` is for the command that repeats it. */
  readonly replay?: { readonly path: string; readonly transcript: Transcript } | undefined;
  /** Called once the protocol is known, named or detected. What it gives replaces these options. */
  readonly adapt?: ((protocol: Protocol) => Promise<Partial<RunOptions>> | undefined) | undefined;
  /** Ends the run early. The result tells what had been judged by then. */
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

export const hasOracle = ({ oracle, oracleStart }: Pick<RunOptions, 'oracle' | 'oracleStart'>): boolean =>
  oracle !== undefined || oracleStart !== undefined;

export interface Progress {
  /** The check that is about to run, or what else is going on. */
  readonly doing: string;
  readonly done: number;
  readonly total: number;
  readonly failed: number;
}
