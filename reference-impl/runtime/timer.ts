/** Node runs a timer at once if its delay is longer than this. */
export const LONGEST_DELAY_MS = 2 ** 31 - 1;

/** `setTimeout` for a delay that a user chose, which may be `Infinity`. */
export function after(ms: number, action: () => void): NodeJS.Timeout {
  return setTimeout(action, Math.min(ms, LONGEST_DELAY_MS));
}
