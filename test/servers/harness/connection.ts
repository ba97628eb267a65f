import type { Socket } from 'node:net';
import type { SecureContext } from 'node:tls';
import { type Outbox, Output } from './output.js';
import type { Accept, Link, Mishap, Quirks, Reaction, Session } from './types.js';

const NOTHING: Buffer = Buffer.alloc(0);
/** Far above the 1 MiB that the specs ask for. */
const LONGEST_MESSAGE = 8 << 20;

/** The server that a connection belongs to. */
export interface Host {
  readonly quirks: Quirks;
  readonly accept: Accept;
  readonly sharedInbox: { bytes: Buffer };
  readonly outbox: Outbox;
  /** Under `blocksOnRead`, the connection whose message is unfinished. */
  reading?: { readonly by: Connection; readonly done: Promise<void>; end(): void };
  newest?: Output;
  frozen: boolean;
  die(cause: unknown): void;
}

/** Cuts what a socket reads into messages for a session, as well or as badly as the quirks say. */
export class Connection implements Link {
  private readonly quirks: Quirks;
  private readonly own: Output;
  private readonly inbox: { bytes: Buffer };
  private readonly session: Session;
  private state: 'open' | 'deaf' | 'closed' = 'open';
  private steps = Promise.resolve();
  private patience: NodeJS.Timeout | undefined;
  private handled = 0;
  private left = false;

  constructor(
    private readonly socket: Socket,
    private readonly host: Host,
    private readonly release: () => void,
  ) {
    this.quirks = host.quirks;
    this.own = host.newest = new Output(socket, this.quirks, host.outbox);
    this.inbox = this.quirks.sharedBuffer ? host.sharedInbox : { bytes: NOTHING };
    if (this.quirks.sharedBuffer === 'cleared') this.inbox.bytes = NOTHING;
    this.session = host.accept(this);
    if (this.quirks.onAccept) this.react(this.quirks.onAccept);
    this.listenTo(socket);
  }

  private listenTo(socket: Socket): void {
    socket.on('data', (chunk) => this.inTurn(() => this.read(chunk)));
    socket.on('end', () => {
      if (this.quirks.closesAtFin) socket.destroy();
      // Node reports a reset that comes right behind data as an end. Only a write tells them apart.
      if (socket.writable) socket.write(NOTHING);
      this.inTurn(() => this.leave());
    });
    socket.on('error', (error: NodeJS.ErrnoException) => this.report(error.code === 'EPIPE' ? 'broken-pipe' : 'reset'));
    socket.on('close', () => this.inTurn(() => this.leave()));
    if (this.quirks.startsAfterMs) setTimeout(() => socket.resume(), this.quirks.startsAfterMs);
    else socket.resume();
  }

  private get output(): Output {
    return (this.quirks.sharedSocket && !this.left && this.host.newest) || this.own;
  }

  send(bytes: Buffer): void {
    if (this.state === 'open' && !this.host.frozen) this.output.send(bytes);
  }

  close(): void {
    if (this.state !== 'open' || this.host.frozen) return;
    this.state = 'closed';
    if (!this.left) this.inbox.bytes = NOTHING;
    this.output.close(this.release);
  }

  async startTls(secureContext: SecureContext, keepsInput: boolean): Promise<void> {
    if (!keepsInput) this.inbox.bytes = NOTHING;
    const secure = await this.own.startTls(secureContext);
    if (secure) this.listenTo(secure);
  }

  react(reaction: Reaction, cause = 'this request'): void {
    if (reaction === 'die') this.host.die(new Error(`Not prepared for ${cause}`));
    else if (reaction === 'hang') this.host.frozen = true;
    else if (reaction === 'close') this.close();
    else if (this.state === 'open') this.state = 'deaf';
  }

  report(mishap: Mishap): void {
    const reaction = this.quirks.on?.[mishap];
    if (reaction) this.react(reaction, mishap);
  }

  private inTurn(step: () => void | Promise<void>): void {
    this.steps = this.steps.then(() => (this.host.frozen ? undefined : step())).catch(this.host.die);
  }

  private async read(chunk: Buffer): Promise<void> {
    if (this.state !== 'open') return;
    clearTimeout(this.patience);
    this.stopBlocking();
    while (this.host.reading) await this.host.reading.done;
    const { joined, mangleRead, maxMessages } = this.quirks;
    this.inbox.bytes = Buffer.concat([this.inbox.bytes, mangleRead?.(chunk, this.inbox.bytes) ?? chunk]);
    for (const message of joined === 'last-overwrites-all' ? overwritten([...this.messages()]) : this.messages()) {
      await this.session.handle(message);
      if (++this.handled === maxMessages) this.close();
      if (joined === 'drops-rest') this.inbox.bytes = NOTHING;
      if (joined === 'rest-waits-for-next-read') return;
    }
    if (this.inbox.bytes.length > 0) this.awaitRest();
  }

  private *messages(): Generator<Buffer> {
    while (this.state === 'open' && !this.host.frozen) {
      const input = this.inbox.bytes.subarray(this.session.skip?.(this.inbox.bytes) ?? 0);
      if (this.state !== 'open') return;
      this.inbox.bytes = input;
      const length = this.session.measure(input);
      if (length === 'bad-frame' || (length ?? input.length) > (this.quirks.bufferSize ?? LONGEST_MESSAGE)) {
        this.report('bad-frame');
        this.close();
      } else if (length !== undefined && length <= input.length) {
        this.inbox.bytes = input.subarray(length);
        yield input.subarray(0, length);
      } else return;
    }
  }

  private awaitRest(): void {
    const { headerInOneRead = 0, oneReadAfter = Infinity, patienceMs, blocksOnRead } = this.quirks;
    if (blocksOnRead) this.block();
    if (this.inbox.bytes.length < headerInOneRead) this.close();
    else if (patienceMs === 0 || this.inbox.bytes.length > oneReadAfter) this.giveUp();
    else if (patienceMs) this.patience = setTimeout(() => this.inTurn(() => this.giveUp()), patienceMs);
  }

  private block(): void {
    let end = (): void => {};
    const done = new Promise<void>((resolve) => {
      end = resolve;
    });
    this.host.reading = { by: this, done, end };
  }

  private stopBlocking(): void {
    if (this.host.reading?.by !== this) return;
    this.host.reading.end();
    this.host.reading = undefined;
  }

  private giveUp(): void {
    const fragment = this.inbox.bytes;
    this.inbox.bytes = NOTHING;
    if (fragment.length > 0) this.session.fragment?.(fragment);
  }

  private leave(): void {
    if (this.left) return;
    this.left = true;
    this.stopBlocking();
    clearTimeout(this.patience);
    if (this.state === 'deaf') this.state = 'open';
    this.session.end?.(this.inbox.bytes);
    if (this.socket.bytesRead === 0) this.report('silent-leave');
    if (this.inbox.bytes.length > 0) this.report('mid-message');
    this.report('leave');
    if (!this.quirks.lingers) this.close();
  }
}

/** What workers find when each was handed the same variable. */
function overwritten(messages: Buffer[]): Buffer[] {
  return messages.map((message) => messages.at(-1) ?? message);
}
