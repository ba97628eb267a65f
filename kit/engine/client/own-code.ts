import { createContext, Script } from 'node:vm';
import { PreconditionFailure } from 'fast-check';
import { UsageError } from '../../base/index.js';
import { descriptorShortage } from '../../transport/descriptors.js';

/** A deadline costs a thread for each call, so a client with thousands of messages pays only for the first. */
const TIMED_CALLS = 300;
/** That thread has an event loop, and Node aborts if it cannot make one. */
const DESCRIPTORS_TO_TIME = 8;

let timer: { readonly script: Script; readonly scope: { act?: () => unknown } } | undefined;

/** A loop gives no timer a turn. Only V8 itself can stop it. */
function timed<Result>(limitMs: number, act: () => Result): Result {
  if (descriptorShortage(DESCRIPTORS_TO_TIME)) return act();
  timer ??= { script: new Script('act()'), scope: createContext({}) };
  timer.scope.act = act;
  return timer.script.runInContext(timer.scope, { timeout: Math.ceil(limitMs) });
}

/** One function of a suite, which the kit calls between two reads of a socket. */
export class OwnCode {
  #calls = 0;

  /** `who` is the subject of a sentence, such as `The watcher of sent/text`. */
  constructor(
    readonly who: string,
    readonly limitMs: number,
  ) {}

  /** Undefined after a failed `fc.pre`. Whatever else goes wrong is a `UsageError` that names the function. */
  call<Result>(act: () => Result): Result | undefined {
    let result: Result;
    try {
      result = this.limitMs !== Infinity && this.#calls++ < TIMED_CALLS ? timed(this.limitMs, act) : act();
    } catch (error) {
      if (PreconditionFailure.isFailure(error)) return undefined;
      throw this.#explain(error);
    }
    if (!(result instanceof Promise)) return result;
    result.catch(() => undefined);
    throw this.mistake('returned a promise. It has to answer at once, so it cannot be async');
  }

  mistake(what: string, cause?: unknown): UsageError {
    return new UsageError(`${this.who} ${what}.`, { cause });
  }

  #explain(error: unknown): UsageError {
    if (error instanceof UsageError) return error;
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') {
      return this.mistake(`does not end: one call has run for ${this.limitMs / 1000} s`);
    }
    const place = error instanceof Error ? error.stack?.match(/^\s+at (.*)$/m)?.[1] : undefined;
    return this.mistake(`threw ${String(error)}${place ? ` (at ${place})` : ''}`, error);
  }
}
