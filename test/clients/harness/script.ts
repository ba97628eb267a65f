import { isDeepStrictEqual } from 'node:util';
import { isObject, type JsonObject } from '../../servers/protocols/json.js';
import type { Program, System } from './program.js';
import type { ClientSocket, Measure } from './socket.js';

/** A request, and what its reply has to hold. */
export type Exchange = readonly [request: unknown, reply: unknown];

/** A correct client as data. A row of the table replaces some of it. */
export interface Script {
  readonly preamble?: Buffer;
  readonly greeting?: string;
  /** Finished before the others begin. */
  readonly opening?: Exchange;
  readonly exchanges: readonly Exchange[];
  readonly connectsForEach?: boolean;
  /** It sends all requests before it reads a reply. */
  readonly pipelines?: boolean;
  encode(request: unknown): Buffer;
  readonly measure: Measure;
  /** The text of a frame, and the value of that text. */
  unwrap(frame: Buffer): string;
  parse(text: string): unknown;
  read?(connection: ClientSocket, measure: Measure, system: System): Promise<Buffer>;
  /** Where the protocol has ids. */
  answers?(reply: JsonObject, request: JsonObject): boolean;
  /** Deals with a message if it is no reply, and says whether it was none. */
  takesUnasked?(message: JsonObject, write: (message: unknown) => void): boolean;
  /** In place of throwing on a wrong reply. */
  onReply?(reply: unknown, exchange: Exchange, system: System): void;
}

function holds(actual: unknown, wanted: unknown): boolean {
  if (!isObject(wanted) || !isObject(actual)) return isDeepStrictEqual(actual, wanted);
  return Object.entries(wanted).every(([key, member]) => holds(actual[key], member));
}

function verify(reply: unknown, [, wanted]: Exchange): void {
  if (!holds(reply, wanted)) throw new Error(`${JSON.stringify(reply)} is not ${JSON.stringify(wanted)}`);
}

/** One connection of a script. */
export class Conversation {
  private constructor(
    readonly script: Script,
    readonly system: System,
    readonly connection: ClientSocket,
  ) {}

  static async open(script: Script, system: System): Promise<Conversation> {
    const conversation = new Conversation(script, system, await system.connect());
    if (script.preamble) conversation.connection.write(script.preamble);
    if (script.greeting !== undefined) verify(await conversation.reply(), [undefined, script.greeting]);
    if (script.opening) await conversation.exchange([script.opening]);
    return conversation;
  }

  readonly write = (request: unknown): void => this.connection.write(this.script.encode(request));

  async reply(): Promise<unknown> {
    const { script, connection, system } = this;
    for (;;) {
      const frame = await (script.read?.(connection, script.measure, system) ?? connection.message(script.measure));
      const message = script.parse(script.unwrap(frame));
      if (!script.takesUnasked?.(message as JsonObject, this.write)) return message;
    }
  }

  /** Sends the requests, and then reads their replies. */
  async exchange(exchanges: readonly Exchange[]): Promise<void> {
    const { answers = () => true, onReply = verify } = this.script;
    for (const [request] of exchanges) this.write(request);
    for (const waiting = [...exchanges]; waiting.length > 0; ) {
      const reply = await this.reply();
      const at = waiting.findIndex(([request]) => answers(reply as JsonObject, request as JsonObject));
      if (at < 0) throw new Error(`${JSON.stringify(reply)} answers no request`);
      onReply(reply, waiting.splice(at, 1)[0] as Exchange, this.system);
    }
  }
}

export function playing(script: Script): Program {
  return async (system) => {
    const rounds = script.pipelines ? [script.exchanges] : script.exchanges.map((exchange) => [exchange]);
    let conversation: Conversation | undefined;
    for (const round of rounds) {
      if (script.connectsForEach) conversation?.connection.socket.destroy();
      if (script.connectsForEach || !conversation) conversation = await Conversation.open(script, system);
      await conversation.exchange(round);
    }
  };
}
