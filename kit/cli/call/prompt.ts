import { clearLine, createInterface, cursorTo, type Interface } from 'node:readline';
import { UsageError, visible } from '../../base/index.js';
import type { Secrets } from '../../result/secrets/secrets.js';
import type { ConfiguredProtocol } from '../../spec/configured-protocol.js';
import { sidesChangedIn } from '../../spec/state-wire.js';
import type { ProtocolSpec } from '../../spec/types.js';
import { capabilitiesOf } from '../../wire/codecs/capabilities.js';
import { type Conversation, FAILED, failureText, REPLIED, type Screen, shown } from './conversation.js';
import { exampleOf, fromLines } from './requests.js';

async function menuOf(protocol: ProtocolSpec): Promise<string[]> {
  const operations = Object.entries(protocol.manifest.operations);
  const width = Math.max(...operations.map(([name]) => name.length));
  const lines = [`${visible(protocol.manifest.title)}: type a request, or the name of an operation for its example.`];
  for (const [name, operation] of operations) {
    const example = shown(await exampleOf(protocol, operation));
    const texts = operation.description ? [visible(operation.description), example] : [example];
    lines.push(...texts.map((text, index) => `  ${(index === 0 ? name : '').padEnd(width)}  ${text}`));
  }
  return lines;
}

/** In a state with a wire of its own that is text, such as a mail's body, lines are typed as they travel. */
function takesLines({ manifest, state, wire: { client }, isJson }: ConfiguredProtocol): boolean {
  const isText = client.codec.charset !== undefined && !isJson && client.framing.headerLength(1) === 0;
  return isText && sidesChangedIn(manifest, state).includes('client');
}

/** Reads requests from standard input, one a line, and shows what comes back. */
export class Prompt implements Screen {
  readonly #interactive = process.stdin.isTTY === true && process.stdout.isTTY === true;
  #lines: Interface | undefined;
  #begun: string[] = [];

  constructor(readonly secrets: Secrets) {}

  reply(text: string): void {
    this.#print(process.stdout, text);
  }

  push(text: string): void {
    this.#print(process.stdout, `push: ${text}`);
  }

  /** Runs until the input or the connection ends. Piped input exits with the worst code that any line earned. */
  async run(configured: ConfiguredProtocol, conversation: Conversation): Promise<number> {
    const { protocol } = configured;
    this.reply((await menuOf(protocol)).join('\n'));
    const names = Object.keys(protocol.manifest.operations);
    const lines = createInterface({
      input: process.stdin,
      output: this.#interactive ? process.stdout : undefined,
      completer: (typed: string) => [names.filter((name) => name.startsWith(typed)), typed],
      crlfDelay: Number.POSITIVE_INFINITY,
    });
    const running = new Set<Promise<void>>();
    let worst = REPLIED;
    let sent = false;
    this.#lines = lines.once('close', () => {
      this.#lines = undefined;
    });
    void conversation.closed.then(() => {
      if (!this.#lines) return;
      if (!sent) worst = FAILED;
      lines.close();
      setImmediate(() => this.#print(process.stderr, 'The connection has closed.'));
    });

    const send = async (line: string): Promise<void> => {
      sent = true;
      try {
        const request = await this.#requestAfter(line, conversation);
        const code = request ? await conversation.send(request.value) : REPLIED;
        worst = Math.max(worst, code);
      } catch (error) {
        if (!(error instanceof UsageError)) throw error;
        this.#print(process.stderr, this.secrets.hide(failureText(error), 'prose'));
        worst = FAILED;
      }
    };

    this.#ask();
    for await (const line of lines) {
      if (
        line.trim() !== '' ||
        takesLines(conversation.view) ||
        capabilitiesOf(conversation.view.wire.client.codec).plainText
      ) {
        const sending: Promise<void> = send(line).then(() => void running.delete(sending));
        running.add(sending);
        // A person may go on while a reply is due. A script's next line may depend on this one.
        if (!this.#interactive) await sending;
      }
      this.#ask();
    }
    await Promise.all(running);
    if (this.#begun.length > 0) {
      this.#print(process.stderr, 'The input ended in the middle of a message, which was not sent.');
      worst = FAILED;
    }
    // An open pipe would keep the process alive after the connection has ended.
    process.stdin.destroy();
    return this.#interactive && sent ? REPLIED : worst;
  }

  /** Undefined while a message of several lines goes on. */
  async #requestAfter(line: string, conversation: Conversation): Promise<{ value: unknown } | undefined> {
    const { view } = conversation;
    if (!takesLines(view)) return { value: await conversation.parse(line) };
    this.#begun.push(line);
    const whole = fromLines(view.wire, this.#begun);
    if (whole) this.#begun = [];
    return whole;
  }

  #ask(): void {
    if (this.#interactive) this.#lines?.prompt(true);
  }

  /** Above the line that is being typed. */
  #print(stream: NodeJS.WriteStream, text: string): void {
    if (this.#interactive) {
      clearLine(process.stdout, 0);
      cursorTo(process.stdout, 0);
    }
    stream.write(`${text}\n`);
    this.#ask();
  }
}
