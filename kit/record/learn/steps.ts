// Exchanges as the steps of a transcript or of the handshake.

import { isObject, mapLeaves, pointerParts, valueAt, withValueAt } from '../../base/index.js';
import { Slugs } from '../../project/draft/names.js';
import type { Pattern } from '../../spec/pattern/index.js';
import type { Step } from '../../spec/types.js';
import { literal } from '../spelling.js';
import { PROMPT_MS } from '../tape.js';
import { ERROR_SCHEMA, type Expectations, replySchemaOf } from './expectations.js';
import type { Issue } from './flows.js';
import type { Learned } from './learned.js';
import { capturing } from './line-pattern.js';
import type { Exchange } from './pairing.js';
import { Replay } from './replay.js';
import { STAND_IN } from './secrets.js';
import { tokensOf } from './traffic.js';

/** Twice what it took, so that a slow server is not held to the default timeout. */
export function waitMsOf(exchanges: readonly Exchange[]): number | undefined {
  const longest = exchanges.reduce((most, { request, reply }) => Math.max(most, (reply?.at ?? 0) - request.at), 0);
  return longest > PROMPT_MS ? Math.min(2000 * Math.ceil(longest / 1000), 600_000) : undefined;
}

/** Writes steps that share their variables. */
export class StepMaker {
  /** The variables of each reply, by pointer. */
  readonly #captures = new Map<Exchange, Map<string, string>>();

  /** `users` are the requests that will be written, and `sourceOf` says which reply stands for an issue's. */
  constructor(
    private readonly learned: Learned,
    private readonly expectations: Expectations,
    users: readonly Exchange[],
    private readonly sourceOf = (issue: Issue): Exchange => issue.exchange,
  ) {
    const slugs = new Slugs(['request', 'unique', 'options']);
    for (const issue of users.flatMap((each) => [...learned.flows.takenBy(each).values()])) {
      const own = this.#captures.get(sourceOf(issue)) ?? new Map<string, string>();
      const { pointer, name } = issue.leaf;
      if (!own.has(pointer)) own.set(pointer, slugs.take(name.replace(/^\d+/, ''), 'value').replaceAll('-', '_'));
      this.#captures.set(sourceOf(issue), own);
    }
  }

  send(exchange: Exchange): Step | undefined {
    const { value, text } = exchange.request;
    if (value !== undefined) return { send: this.template(exchange) };
    return text === undefined || this.learned.flows.holdsSecret(text) ? undefined : { sendText: text };
  }

  /** The request, with a reference for each secret and for each value that the client took from a reply. */
  template(exchange: Exchange): unknown {
    const { value } = exchange.request;
    const taken = [...this.learned.flows.takenBy(exchange)].map(([pointer, issue]) => ({
      pointer,
      was: issue.leaf.value,
      name: this.#captures.get(this.sourceOf(issue))?.get(issue.leaf.pointer) ?? '',
    }));
    if (typeof value === 'string') {
      const tokens = tokensOf(value);
      for (const { pointer, name } of taken) tokens[2 * Number(pointerParts(pointer)[0])] = `{${name}}`;
      return taken.length > 0 ? { $text: this.#withOptions(tokens.join('')) } : this.#referring(value);
    }
    return taken.reduce(
      (template, { pointer, was, name }) => {
        const sent = valueAt(value, pointer);
        return withValueAt(
          template,
          pointer,
          sent === was ? { $var: name } : { $text: String(sent).replace(String(was), `{${name}}`) },
        );
      },
      mapLeaves(literal(value), (leaf) => this.#referring(leaf)),
    );
  }

  /** `earlier` are the exchanges that are replayed before it. Undefined where no reply came. */
  expect(exchange: Exchange, earlier: readonly Exchange[], mayKeep = true): Step | undefined {
    const { expectations } = this;
    const operation = this.learned.operationOf(exchange);
    const waitMs = waitMsOf([exchange]);
    if (!exchange.reply) return undefined;
    const replay = new Replay(this.learned, exchange, earlier);
    if (!operation || exchange.isRefused) {
      const refusal = exchange.isRefused ? expectations.ofRefusal(exchange) : { $any: true };
      const served = operation ? { $schema: replySchemaOf(operation) } : { $not: { $schema: ERROR_SCHEMA } };
      return { expect: exchange.isRefused && replay.mayBeServed ? { $oneOf: [refusal, served] } : refusal, waitMs };
    }
    const success = [...(this.#captures.get(exchange) ?? [])].reduce(
      (pattern, [pointer, name]) => this.#capturing(pattern, exchange, pointer, name),
      expectations.ofSuccess(exchange, operation, replay, mayKeep),
    );
    return { expect: replay.mayBeRefused ? { $oneOf: [success, { $schema: ERROR_SCHEMA }] } : success, waitMs };
  }

  #capturing(pattern: Pattern, { reply }: Exchange, pointer: string, name: string): Pattern {
    if (typeof reply?.value === 'string')
      return { $allOf: [pattern, { $regex: capturing(Number(pointer.slice(1)), name) }] };
    const own = valueAt(pattern, pointer);
    return withValueAt(pattern, pointer, { ...(isObject(own) && own), $capture: name });
  }

  #referring(leaf: unknown): unknown {
    const { option } = this.learned.secrets.find(({ standIn }) => standIn === leaf) ?? {};
    if (option) return { $var: `options.${option}` };
    return typeof leaf === 'string' && this.#withOptions(leaf) !== leaf ? { $text: this.#withOptions(leaf) } : leaf;
  }

  #withOptions(text: string): string {
    return text.replace(STAND_IN, (standIn) => {
      const { option } = this.learned.secrets.find((each) => each.standIn === standIn) ?? {};
      return option ? `{options.${option}}` : standIn;
    });
  }
}
