/** A mistake that the user can mend. The command prints the message alone and exits 2. */
export class UsageError extends Error {
  override name = 'UsageError';
}

/** What `attempt` gives, or undefined if it throws an error of this class. Any other error goes on. */
export function catching<T>(Expected: new (...args: never[]) => Error, attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof Expected) return undefined;
    throw error;
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** What to tell the user about an error that ends the command. */
export function complaintOf(error: unknown): string {
  return error instanceof UsageError ? error.message : `A fault in the kit: ${String(error)}`;
}
