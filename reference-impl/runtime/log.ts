export type Log = (line: string) => void;

/** A log that is always there, and whose listener cannot break the caller. */
export function safeLog(listener: Log | undefined): Log {
  return (line) => {
    try {
      listener?.(line);
    } catch {
      // The log is the only place where this could have been reported.
    }
  };
}
