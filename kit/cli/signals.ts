/** What ends a command that has results to write first. Keep listening after one: npx passes a Ctrl-C on again. */
export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
