import type { Connection, Fault } from 'tcp-conformance/reference';
import type { Echo, Goodbye, Greeting } from '../../generated/line-echo/types.js';

/** Answers a line with a line, with nothing, or with a promise of either. */
export type LineHandler = (line: string, connection: Connection) => string | undefined | Promise<string | undefined>;

export function greet(): Greeting {
  return 'Welcome';
}

export function answer(line: string, connection: Connection): Echo | Goodbye {
  const echo = `You said: ${line}`;
  if (line !== 'quit') return echo;
  connection.send(echo);
  connection.close();
  return 'Goodbye!';
}

export const ERROR_PREFIX = 'Error: ';

/** The protocol has no error, so a client may not know this line. The close tells it that no answer will come. */
export function refuse({ message }: Fault, connection: Connection): string {
  connection.close();
  return ERROR_PREFIX + message;
}
