/** A mistake that the user can mend. The command prints the message alone and exits 2. */
export class UsageError extends Error {
  override name = 'UsageError';
}
