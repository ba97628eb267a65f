import { DEFAULTS } from '../engine/options.js';
import { findProtocol } from '../project/find.js';
import { ConfiguredProtocol } from '../spec/configured-protocol.js';
import { checkOptions } from '../spec/options.js';
import { parseRunningAddress } from '../transport/address.js';
import { refuseIfTls } from '../transport/connect.js';
import type { TlsOptions } from '../transport/credentials.js';
import { Tls } from '../transport/tls.js';
import { Conversation, REFUSED, type Screen } from './call/conversation.js';
import { Prompt } from './call/prompt.js';
import { parseRequest } from './call/requests.js';

export interface CallFlags extends TlsOptions {
  readonly target: string;
  readonly timeout?: number;
  readonly option: Record<string, string>;
}

/** For one request, standard output holds the reply and nothing else. */
const oneReply: Screen = {
  reply: (text) => process.stdout.write(`${text}\n`),
  push: (text) => process.stderr.write(`push: ${text}\n`),
};

/** Knows whether the server has said anything readable. */
class WatchedScreen implements Screen {
  isBlank = true;

  constructor(readonly screen: Screen) {}

  reply(text: string): void {
    this.isBlank = false;
    this.screen.reply(text);
  }

  push(text: string): void {
    this.isBlank = false;
    this.screen.push(text);
  }
}

/** `conformance call`: 0 for a reply, 1 for a refusal. Bad usage, no connection and no reply throw `UsageError`. */
export async function callCommand(name: string, message: string | undefined, flags: CallFlags): Promise<number> {
  const protocol = await findProtocol(name);
  checkOptions(protocol, flags.option);
  const configured = new ConfiguredProtocol(protocol, flags.option);
  const { options } = configured;
  const endpoint = parseRunningAddress(flags.target);
  const target = { endpoint, tls: new Tls(flags), timeoutMs: flags.timeout ?? DEFAULTS.timeoutMs, options };
  const request = message === undefined ? undefined : await parseRequest(configured, message);
  const prompt = message === undefined ? new Prompt() : undefined;

  const screen = new WatchedScreen(prompt ?? oneReply);
  try {
    const conversation = await Conversation.open(configured, target, screen);
    if (!conversation) return REFUSED;
    const talk = prompt ? prompt.run(configured, conversation) : conversation.send(request);
    return await talk.finally(() => conversation.close());
  } catch (error) {
    if (screen.isBlank) await refuseIfTls(endpoint);
    throw error;
  }
}
