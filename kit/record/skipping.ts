import { quoted } from '../base/index.js';
import type { ConfiguredProtocol } from '../spec/configured-protocol.js';
import type { TapeMessage } from './decode.js';
import { leavesIn } from './learn/traffic.js';

const spaced = (text: string): string => ` ${text.trim().toLowerCase().replace(/\s+/g, ' ')} `;

/** `record --skip`: the requests that a transcript leaves out, with their replies. */
export class Skipping {
  readonly #used = new Set<string>();

  /** Each is an operation, or the first words of a request. The manifest need not know every request of a real client. */
  constructor(private readonly names: readonly string[]) {}

  get remarks(): string[] {
    const unused = this.names.filter((name) => !this.#used.has(name));
    return unused.map((name) => `--skip ${quoted(name)} fits no request, so nothing was left out for it.`);
  }

  without(messages: readonly TapeMessage[], protocol: ConfiguredProtocol): TapeMessage[] {
    if (this.names.length === 0) return [...messages];
    const skipped = new Map<number, Set<unknown>>();
    return messages.filter((message) => {
      if (message.did !== 'message') return true;
      const { on, from, value, state, answers } = message;
      if (from === 'server') return !skipped.get(on)?.has(answers);
      const operation = protocol.in(state).operationOf(value);
      const words = spaced(
        leavesIn(value)
          .map((leaf) => leaf.value)
          .join(' '),
      );
      const name = this.names.find((each) => each === operation || words.startsWith(spaced(each)));
      if (name === undefined) return true;
      this.#used.add(name);
      skipped.set(on, (skipped.get(on) ?? new Set()).add(value));
      return false;
    });
  }
}
