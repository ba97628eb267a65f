import type { Protocol } from '../checks/types.js';
import { DEFAULTS } from '../engine/options.js';
import { findProtocol } from '../project/find.js';
import type { Secrets } from '../result/secrets/secrets.js';
import { ConfiguredProtocol } from '../spec/configured-protocol.js';
import { parseRunningAddress } from '../transport/address.js';
import { refuseIfTls } from '../transport/connect.js';
import type { TlsOptions } from '../transport/credentials.js';
import { Tls } from '../transport/tls.js';
import { Conversation, REFUSED, type Screen } from './call/conversation.js';
import { Prompt } from './call/prompt.js';
import { parseRequest } from './call/requests.js';
import { type OptionFlags, type Settings, withSettings } from './option-flags.js';

export interface CallFlags extends OptionFlags, TlsOptions {
  readonly target: string;
  readonly timeout?: number;
  readonly handshake?: boolean;
}

/** For one request, standard output holds the reply and nothing else. */
const oneReply: Screen = {
  reply: (text) => process.stdout.write(`${text}\n`),
  push: (text) => process.stderr.write(`push: ${text}\n`),
};

/** Shows no secret, and knows whether the server has said anything readable. */
class WatchedScreen implements Screen {
  isBlank = true;

  constructor(
    readonly screen: Screen,
    readonly secrets: Secrets,
  ) {}

  reply(text: string): void {
    this.isBlank = false;
    this.screen.reply(this.secrets.hide(text, 'data'));
  }

  push(text: string): void {
    this.isBlank = false;
    this.screen.push(this.secrets.hide(text, 'data'));
  }
}

/** A login is sent in place of the handshake, after which it would be out of turn. */
function belongsToHandshake(opened: ConfiguredProtocol, request: unknown): boolean {
  const { machine } = opened;
  const operation = request === undefined ? undefined : opened.operationOf(request);
  return operation !== undefined && !opened.allows(operation) && machine?.allows(machine.initial, operation) === true;
}

/** `conformance call`: 0 for a reply, 1 for a refusal. Bad usage, no connection and no reply throw `UsageError`. */
export async function callCommand(name: string, message: string | undefined, flags: CallFlags): Promise<number> {
  const protocol = await findProtocol(name);
  return withSettings(protocol, flags, (settings) => call(protocol, message, { ...flags, ...settings }));
}

async function call(protocol: Protocol, message: string | undefined, flags: CallFlags & Settings): Promise<number> {
  const configured = new ConfiguredProtocol(protocol, flags.options);
  const { options } = configured;
  const endpoint = parseRunningAddress(flags.target);
  const tls = new Tls(flags);
  const opened = configured.in(configured.opening?.afterHandshake);
  // It is read again once the connection is open. Bad usage shows before that.
  const request = message === undefined ? undefined : await parseRequest(opened, message);
  const shakesHands = flags.handshake !== false && !belongsToHandshake(opened, request);
  const target = { endpoint, tls, timeoutMs: flags.timeout ?? DEFAULTS.timeoutMs, options, shakesHands };
  const prompt = message === undefined ? new Prompt(flags.secrets) : undefined;

  const screen = new WatchedScreen(prompt ?? oneReply, flags.secrets);
  try {
    const conversation = await Conversation.open(configured, target, screen);
    if (!conversation) return REFUSED;
    const sendOne = async (text = ''): Promise<number> => conversation.send(await conversation.parse(text));
    const talk = prompt ? prompt.run(configured, conversation) : sendOne(message);
    return await talk.finally(() => conversation.close());
  } catch (error) {
    if (screen.isBlank) await refuseIfTls(endpoint);
    throw error;
  }
}
