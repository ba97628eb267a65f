import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf, systemClock, UsageError, visible, within, writeJson } from '../../base/index.js';
import type { Protocol } from '../../checks/types.js';
import type { ConfiguredProtocol } from '../../spec/configured-protocol.js';
import { WireError } from '../../wire/index.js';
import { openGenericCaller, type StatefulCaller } from './generic-caller.js';
import { parseRequest } from './requests.js';
import { type CallSetup, openReferenceCaller } from './route.js';

export const REPLIED = 0;
export const REFUSED = 1;
export const FAILED = 2;

/** Where a conversation shows what the server sends. Each text is one line that is safe to print. */
export interface Screen {
  reply(text: string): void;
  push(text: string): void;
}

export function shown(message: unknown): string {
  return visible(typeof message === 'string' ? message : writeJson(message));
}

/** A client may be a user's own code, so its errors are told by their text, not by their class. */
export function failureText(error: unknown): string {
  const text = messageOf(error);
  return visible(error instanceof WireError ? `The request cannot be sent: ${text}.` : text);
}

/** A connection through the protocol's client, or through the generic one if it has none. */
export class Conversation {
  private constructor(
    readonly configured: ConfiguredProtocol,
    readonly caller: StatefulCaller,
    readonly screen: Screen,
    /** Settles when the connection has ended. */
    readonly closed: Promise<void>,
    readonly timeoutMs: number,
  ) {}

  /** Undefined if the server refused the client's opening request, which has then been shown. */
  static async open(
    configured: ConfiguredProtocol<Protocol>,
    target: Omit<CallSetup, 'onMessage' | 'onClose'>,
    screen: Screen,
  ): Promise<Conversation | undefined> {
    let onClose = (): void => undefined;
    const closed = new Promise<void>((resolve) => {
      onClose = () => resolve();
    });
    // A reply reaches the screen through promises. A push that came just after it must not overtake it.
    const onMessage = (message: unknown): void => void setImmediate(() => screen.push(shown(message)));
    const options = { ...target, onMessage, onClose };
    const client = await configured.protocol.referenceClient();
    try {
      const caller = await (client ? openReferenceCaller(client, options) : openGenericCaller(configured, options));
      return new Conversation(configured, caller, screen, closed, target.timeoutMs);
    } catch (error) {
      if (!(error instanceof Error && 'reply' in error)) throw new UsageError(failureText(error));
      await nextTurn();
      screen.reply(shown(error.reply));
      return undefined;
    }
  }

  /** The protocol as it is in the connection's state. */
  get view(): ConfiguredProtocol {
    return this.caller.view ?? this.configured;
  }

  /** The request that a user means by this text, here and now. */
  parse(text: string): Promise<unknown> {
    return parseRequest(this.view, text, this.caller.variables);
  }

  /** Sends a request, shows its reply, and returns the exit code for it. Throws `UsageError` if none comes. */
  async send(request: unknown): Promise<number> {
    const { closes } = this.view.specOf(request) ?? {};
    const outcome = await this.caller.call(request).catch((error: unknown) => {
      throw new UsageError(failureText(error));
    });
    if (outcome) this.screen.reply(shown(outcome.reply));
    if (outcome?.refused) return REFUSED;
    if (closes) await within(systemClock, this.timeoutMs, this.closed);
    return REPLIED;
  }

  async close(): Promise<void> {
    await this.caller.close();
    await nextTurn();
  }
}
