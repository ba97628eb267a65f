import { DEFAULTS } from '../engine/options.js';
import { findProtocol } from '../project/find.js';
import { ConfiguredProtocol } from '../spec/configured-protocol.js';
import { checkOptions } from '../spec/options.js';
import { parseAddress } from '../transport/address.js';
import { Conversation, REFUSED, type Screen } from './call/conversation.js';
import { Prompt } from './call/prompt.js';
import { parseRequest } from './call/requests.js';

export interface CallFlags {
  readonly target: string;
  readonly timeout?: number;
  readonly option: Record<string, string>;
}

/** For one request, standard output holds the reply and nothing else. */
const oneReply: Screen = {
  reply: (text) => process.stdout.write(`${text}\n`),
  push: (text) => process.stderr.write(`push: ${text}\n`),
};

/** `conformance call`: 0 for a reply, 1 for a refusal. Bad usage, no connection and no reply throw `UsageError`. */
export async function callCommand(name: string, message: string | undefined, flags: CallFlags): Promise<number> {
  const protocol = await findProtocol(name);
  checkOptions(protocol, flags.option);
  const configured = new ConfiguredProtocol(protocol, flags.option);
  const { options } = configured;
  const target = { ...parseAddress(flags.target), timeoutMs: flags.timeout ?? DEFAULTS.timeoutMs, options };
  const request = message === undefined ? undefined : await parseRequest(configured, message);
  const prompt = message === undefined ? new Prompt() : undefined;

  const conversation = await Conversation.open(configured, target, prompt ?? oneReply);
  if (!conversation) return REFUSED;
  try {
    return await (prompt ? prompt.run(configured, conversation) : conversation.send(request));
  } finally {
    await conversation.close();
  }
}
