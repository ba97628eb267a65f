import { createSecureContext, type SecureContext } from 'node:tls';
import { makeCertificates } from '../../certificates.js';
import type { Implementation } from '../harness/table.js';
import type { Link, Session } from '../harness/types.js';

export interface Command {
  /** In capitals. */
  readonly verb: string;
  readonly argument: string;
  /** As it came, without its line end. */
  readonly line: string;
}

export interface Reply {
  readonly code: number;
  /** With none, nothing is sent. */
  readonly lines: readonly string[];
  readonly closes?: boolean;
}

/** What the server knows of one connection. */
export interface State {
  greeted: boolean;
  sender?: string;
  recipients: string[];
  readsData: boolean;
  secure: boolean;
  /** The verbs so far, with the one at hand. */
  readonly verbs: string[];
  refusals: number;
}

export interface Mail {
  readonly recipients: readonly string[];
  readonly text: string;
}

/** The least that RFC 5321 allows, so that a suite which asks for one more is found out. */
export const LIMITS = { local: 64, domain: 253, path: 256, command: 512, line: 1000, message: 65_536, recipients: 100 };

export interface Hooks {
  greeting?: Reply;
  /** What it says to a client that leaves without QUIT. */
  farewell?: Reply;
  extensions: string[];
  limits: typeof LIMITS;
  endOfCommand: RegExp;
  /** It is looked for in the data with the line end of DATA before it. */
  endOfData: RegExp;
  /** Sees the bytes that wait, before any command is cut from them. It may turn the client out with a reply. */
  objects(input: string, state: State): Reply | undefined;
  /** `usual` carries a command out as the correct server does. */
  answer(command: Command, state: State, usual: (command: Command) => Reply): Reply;
  /** `usual` clears the transaction, and accepts the message if it keeps the limits. */
  receive(mail: Mail, state: State, usual: () => Reply): Reply;
  format(reply: Reply): string;
  /** What outlasts the TLS handshake. */
  remembers: ('hello' | 'transaction' | 'input')[];
  /** What it does after its 220 to STARTTLS. */
  handshake: 'tls' | 'close';
}

export const NAME = 'mail.example.org';

export const reply = (code: number, ...lines: string[]): Reply => ({ code, lines });
export const OK = reply(250, 'OK');
export const OUT_OF_ORDER = reply(503, 'Bad sequence of commands');
export const BAD_SYNTAX = reply(501, 'Syntax error');
export const UNKNOWN = reply(500, 'Command not recognized');

export const format = ({ code, lines }: Reply): string =>
  lines.map((text, at) => `${code}${at < lines.length - 1 ? '-' : ' '}${text}\r\n`).join('');

export function clear(state: State): void {
  state.sender = undefined;
  state.recipients = [];
}

export function parse(line: string): Command {
  const [verb = '', ...words] = line.replace(/[ \t]+$/, '').split(' ');
  return { verb: verb.toUpperCase(), argument: words.join(' '), line };
}

const DOMAIN = /^(?:[a-z\d](?:[a-z\d-]*[a-z\d])?(?:\.(?!$)|$))+$|^\[[!-Z^-~]+\]$/i;
const PATH = /^<(?:@[^:>]+:)?(?<local>[^@<> ]+)@(?<domain>[^@<> ]+)>$/;

class Dialogue implements Session {
  private readonly state: State = {
    greeted: false,
    recipients: [],
    readsData: false,
    secure: false,
    verbs: [],
    refusals: 0,
  };
  private startsTls = false;

  constructor(
    private readonly hooks: Hooks,
    private readonly link: Link,
  ) {
    this.send(hooks.greeting);
  }

  skip(input: Buffer): number {
    const objection = this.hooks.objects(input.toString('latin1'), this.state);
    if (objection) this.send({ ...objection, closes: true });
    return 0;
  }

  measure(input: Buffer): number | undefined {
    const before = this.state.readsData ? '\r\n' : '';
    const end = (before ? this.hooks.endOfData : this.hooks.endOfCommand).exec(before + input.toString('latin1'));
    return end ? end.index + end[0].length - before.length : undefined;
  }

  async handle(message: Buffer): Promise<void> {
    const { hooks, state } = this;
    const text = message.toString('latin1');
    if (state.readsData) return this.receive(text);
    const command = parse(text.replace(hooks.endOfCommand, ''));
    state.verbs.push(command.verb);
    const answer = hooks.answer(command, state, (each) => this.carryOut(each));
    // Made before the reply, because the client's first bytes of TLS follow that at once.
    const context = this.startsTls ? await secureContext() : undefined;
    if (answer === UNKNOWN) this.link.report('bad-input');
    this.send(answer);
    if (context) await this.upgrade(context);
  }

  fragment(bytes: Buffer): void {
    void this.handle(bytes);
  }

  end(): void {
    this.send(this.hooks.farewell);
  }

  private send(answer: Reply | undefined): void {
    if (!answer) return;
    if (answer.code >= 400) this.state.refusals++;
    this.link.send(Buffer.from(this.hooks.format(answer), 'latin1'));
    if (answer.closes) this.link.close();
  }

  private carryOut({ verb, argument, line }: Command): Reply {
    const { state, hooks } = this;
    if (line.length + 2 > hooks.limits.command) return reply(500, 'Line too long');
    if (/[\r\n]/.test(line)) return reply(500, 'Bare CR or LF');
    if (argument && ['RSET', 'DATA', 'QUIT', 'STARTTLS'].includes(verb)) return BAD_SYNTAX;
    switch (verb) {
      case 'EHLO':
        return this.hello(argument, hooks.extensions);
      case 'HELO':
        return this.hello(argument, []);
      case 'MAIL':
        return this.mail(argument);
      case 'RCPT':
        return this.recipient(argument);
      case 'DATA':
        state.readsData = state.recipients.length > 0;
        return state.readsData ? reply(354, 'Go ahead') : OUT_OF_ORDER;
      case 'RSET':
        clear(state);
        return OK;
      case 'NOOP':
        return OK;
      case 'VRFY':
        return argument ? reply(252, 'Send some mail and see') : BAD_SYNTAX;
      case 'HELP':
        return reply(214, 'This server takes mail.', 'It delivers none.');
      case 'QUIT':
        return { ...reply(221, `${NAME} closing`), closes: true };
      case 'STARTTLS':
        if (!hooks.extensions.some((each) => each.toUpperCase() === verb)) return reply(502, 'Not implemented');
        this.startsTls = !state.secure;
        return this.startsTls ? reply(220, 'Ready for TLS') : OUT_OF_ORDER;
      default:
        return UNKNOWN;
    }
  }

  private hello(domain: string, extensions: string[]): Reply {
    if (!this.isDomain(domain)) return BAD_SYNTAX;
    clear(this.state);
    this.state.greeted = true;
    return reply(250, NAME, ...extensions.filter((each) => !(this.state.secure && /^STARTTLS$/i.test(each))));
  }

  private mail(argument: string): Reply {
    const { state } = this;
    if (!state.greeted || state.sender !== undefined) return OUT_OF_ORDER;
    const [, path = '', parameters] = /^FROM:(\S+)( .+)?$/i.exec(argument) ?? [];
    if (path !== '<>' && !this.isPath(path)) return BAD_SYNTAX;
    if (parameters) return reply(555, 'No such parameter');
    state.sender = path;
    return OK;
  }

  private recipient(argument: string): Reply {
    const { state } = this;
    if (state.sender === undefined) return OUT_OF_ORDER;
    const [, path = '', parameters] = /^TO:(\S+)( .+)?$/i.exec(argument) ?? [];
    if (path.toLowerCase() !== '<postmaster>' && !this.isPath(path)) return BAD_SYNTAX;
    if (parameters) return reply(555, 'No such parameter');
    if (state.recipients.length >= this.hooks.limits.recipients) return reply(452, 'Too many recipients');
    state.recipients.push(path);
    return OK;
  }

  private isDomain(domain: string): boolean {
    return domain.length <= this.hooks.limits.domain && DOMAIN.test(domain);
  }

  private isPath(path: string): boolean {
    const { limits } = this.hooks;
    const { local = '', domain = '' } = PATH.exec(path)?.groups ?? {};
    return path.length <= limits.path && local.length <= limits.local && this.isDomain(domain);
  }

  private receive(data: string): void {
    const { state, hooks } = this;
    const text = data.replace(/\.\r\n$/, '').replace(/(^|\r\n)\./g, '$1');
    state.readsData = false;
    const usual = (): Reply => {
      clear(state);
      if (text.length > hooks.limits.message) return reply(552, 'Too much mail data');
      return text.split('\r\n').some(({ length }) => length + 2 > hooks.limits.line) ? reply(500, 'Line too long') : OK;
    };
    this.send(hooks.receive({ recipients: state.recipients, text }, state, usual));
  }

  private async upgrade(context: SecureContext): Promise<void> {
    const { state, link } = this;
    const { remembers, handshake } = this.hooks;
    this.startsTls = false;
    if (handshake === 'close') return link.close();
    state.secure = true;
    if (!remembers.includes('hello')) state.greeted = false;
    if (!remembers.includes('transaction')) clear(state);
    await link.startTls(context, remembers.includes('input'));
  }
}

let shared: Promise<SecureContext> | undefined;

/** One certificate for all the servers of a process. Nobody knows its authority, so the kit must not verify it. */
function secureContext(): Promise<SecureContext> {
  shared ??= makeCertificates().then(({ server: { cert, key }, remove }) => {
    remove();
    return createSecureContext({ cert, key });
  });
  return shared;
}

/** A sink: it takes mail for anybody and keeps none. */
export const smtp: Implementation<Hooks> = {
  protocol: 'smtp',
  correct: {
    greeting: reply(220, `${NAME} ready`),
    extensions: ['PIPELINING', 'STARTTLS', 'HELP'],
    limits: LIMITS,
    endOfCommand: /\r\n/,
    endOfData: /\r\n\.\r\n/,
    objects: () => undefined,
    answer: (command, _state, usual) => usual(command),
    receive: (_mail, _state, usual) => usual(),
    format,
    remembers: [],
    handshake: 'tls',
  },
  create: (hooks) => (link) => new Dialogue(hooks, link),
};
