import { isUtf8 } from 'node:buffer';
import type { Implementation } from '../harness/table.js';
import type { Link } from '../harness/types.js';
import { through } from './bytes.js';

export interface Hooks {
  /** What ends a line that it reads, and one that it writes. */
  delimiter: string;
  lineEnd(line: string): string;
  encoding: BufferEncoding;
  greeting: string[];
  /** Whether the greeting waits for the client's first line. */
  shy: boolean;
  /** The lines that answer a line. */
  echo(line: string): string[];
  isQuit(line: string): boolean;
  farewell: string[];
  /** `others` are the other open connections. */
  quit(link: Link, others: Link[]): void;
}

export const said = (line: string): string[] => [`You said: ${line}`];

const correct: Hooks = {
  delimiter: '\n',
  lineEnd: () => '\r\n',
  encoding: 'utf8',
  greeting: ['Welcome'],
  shy: false,
  echo: said,
  isQuit: (line) => line === 'quit',
  farewell: ['Goodbye!'],
  quit: (link) => link.close(),
};

export const lineEcho: Implementation<Hooks> = {
  protocol: 'line-echo',
  correct,
  create(hooks) {
    const links = new Set<Link>();
    return (link) => {
      links.add(link);
      const greeting = [...hooks.greeting];

      function say(lines: string[]): void {
        for (const line of lines) link.send(Buffer.from(line + hooks.lineEnd(line), hooks.encoding));
      }

      function handle(message: Buffer): void {
        if (!isUtf8(message)) link.report('bad-input');
        const line = message.toString(hooks.encoding).replace(/\r?\n$/, '');
        say([...greeting.splice(0), ...hooks.echo(line)]);
        if (!hooks.isQuit(line)) return;
        say(hooks.farewell);
        hooks.quit(
          link,
          [...links].filter((other) => other !== link),
        );
      }

      if (!hooks.shy) say(greeting.splice(0));
      return {
        measure: (input) => through(hooks.delimiter, input),
        handle,
        fragment: handle,
        end: () => void links.delete(link),
      };
    };
  },
};
