import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Implementation } from '../harness/table.js';
import type { Link, Session } from '../harness/types.js';
import { attempt, decodeModifiedUtf8, fitsWriteUtf, prefixed, writeUtf } from './bytes.js';
import { isObject, type JsonHooks, type JsonObject, readJson, strictJson } from './json.js';

export interface File {
  name: string;
  content: Buffer;
}

export interface Hooks extends JsonHooks {
  readLength(header: Buffer): number;
  frame(text: string): Buffer;
  /** The hash of a response. `served` counts the earlier ones on this connection. */
  hash(hash: number, served: number): unknown;
  /** Undefined: no response. */
  unknown(command: string): JsonObject | undefined;
  /** Whether it takes the files of a command that it does not know before it answers. */
  takesAllFiles: boolean;
  /** The pushes that open a connection, and those that go before each response. */
  welcome: JsonObject[];
  chatter: JsonObject[];
  /** Empty: `kit.features` is a command like any other. */
  features: string[];
  echo(data: unknown): unknown;
  isToken(sent: unknown, token: string): boolean;
  sharedSession: boolean;
  /** Whether it takes a file of this name. */
  takesName(name: unknown): boolean;
  store(files: Map<string, Buffer>, file: File): void;
  sha256(content: Buffer): string;
  /** Undefined: status 404. */
  fetch(files: Map<string, Buffer>, names: string[]): File[] | undefined;
  listing(file: File): JsonObject;
  block(file: File): Buffer;
  /** In place of a response that does not fit a frame. Undefined: none. */
  tooLong: JsonObject | undefined;
  audience(links: Link[], sender: Link): Link[];
  delay(ms: number, respond: () => void): void | Promise<void>;
}

const correct: Hooks = {
  ...strictJson,
  decode: decodeModifiedUtf8,
  readLength: (header) => header.readUInt16BE(),
  frame: writeUtf,
  hash: (hash) => hash,
  unknown: () => ({ status: 404 }),
  takesAllFiles: false,
  welcome: [],
  chatter: [],
  features: ['echo', 'authenticate', 'upload', 'download', 'announce', 'delay'],
  echo: (data) => data,
  isToken: (sent, token) => sent === token,
  sharedSession: false,
  takesName: () => true,
  store: (files, { name, content }) => void files.set(name, content),
  sha256: (content) => createHash('sha256').update(content).digest('hex'),
  fetch(files, names) {
    const found = names.map((name) => ({ name, content: files.get(name) }));
    return found.every((file): file is File => file.content !== undefined) ? found : undefined;
  },
  listing: ({ name, content }) => ({ name, size: content.length, type: '' }),
  tooLong: { status: 413 },
  block: ({ name, content }) => Buffer.concat([writeUtf(name), prefixed(8, content)]),
  audience: (links) => links,
  // A timer may fire up to a millisecond early.
  delay: (ms, respond) => void sleep(ms + 1, undefined, { ref: false }).then(respond),
};

interface Shared {
  readonly token: string;
  readonly links: Set<Link>;
  readonly files: Map<string, Buffer>;
  readonly session: { authenticated: boolean };
}

class IdealSession implements Session {
  private readonly session: Shared['session'];
  private upload: { expected: number; files: File[]; done: (files: File[]) => void } | undefined;
  private served = 0;

  constructor(
    private readonly hooks: Hooks,
    private readonly shared: Shared,
    private readonly link: Link,
  ) {
    this.session = hooks.sharedSession ? shared.session : { authenticated: false };
    shared.links.add(link);
    for (const push of hooks.welcome) this.push(link, push);
  }

  measure(input: Buffer): number | undefined | 'bad-frame' {
    if (input.length < 2) return undefined;
    const length = this.hooks.readLength(input);
    if (length < 0) return 'bad-frame';
    if (!this.upload) return 2 + length;
    if (input.length < 10 + length) return undefined;
    const size = Number(input.readBigInt64BE(2 + length));
    return size < 0 ? 'bad-frame' : 10 + length + size;
  }

  handle(message: Buffer): void | Promise<void> {
    if (this.upload) return this.takeBlock(message);
    const request = readJson(this.hooks, message.subarray(2));
    if (isObject(request) && typeof request.command === 'string') {
      const { hash } = request;
      if (typeof hash === 'number' && Number.isSafeInteger(hash) && hash > 0)
        return this.run(hash, request.command, request);
    }
    this.link.report('bad-input');
  }

  end(): void {
    this.shared.links.delete(this.link);
  }

  private run(hash: number, command: string, request: JsonObject): void | Promise<void> {
    const { hooks, shared, session } = this;
    const respond = (response: JsonObject | undefined, files?: File[]): void => this.respond(hash, response, files);
    const offered = (name: string, feature = name): boolean =>
      command === `kit.${name}` && hooks.features.includes(feature);
    const listed = Array.isArray(request.files) ? request.files.length : 0;

    if (command === 'kit.features' && hooks.features.length > 0) respond({ status: 200, data: hooks.features });
    else if (offered('echo')) respond({ status: 200, data: hooks.echo(request.data) });
    else if (offered('authenticate')) {
      const accepted = hooks.isToken(request.with, shared.token);
      session.authenticated ||= accepted;
      respond({ status: accepted ? 200 : 401 });
    } else if (offered('session', 'authenticate')) respond({ status: session.authenticated ? 200 : 401 });
    else if (offered('upload') && !this.takesNames(request.files)) respond({ status: 400 });
    else if (offered('upload')) this.askForFiles(hash, listed, (files) => respond(this.store(files)));
    else if (offered('download')) {
      const names = Array.isArray(request.names) ? request.names.filter((name) => typeof name === 'string') : [];
      const files = hooks.fetch(shared.files, names);
      respond({ status: files ? 200 : 404 }, files);
    } else if (offered('announce')) {
      for (const link of hooks.audience([...shared.links], this.link))
        this.push(link, { status: 200, data: request.data });
      respond({ status: 200 });
    } else if (offered('delay')) {
      return hooks.delay(typeof request.ms === 'number' ? request.ms : 0, () => respond({ status: 200 }));
    } else if (hooks.takesAllFiles && listed > 0) this.askForFiles(hash, listed, () => respond(hooks.unknown(command)));
    else respond(hooks.unknown(command));
  }

  private takesNames(files: unknown): boolean {
    return !Array.isArray(files) || files.every((file) => this.hooks.takesName(file?.name));
  }

  private askForFiles(hash: number, expected: number, done: (files: File[]) => void): void {
    this.respond(hash, { status: 1 });
    if (expected === 0) done([]);
    else this.upload = { expected, files: [], done };
  }

  private takeBlock(block: Buffer): void {
    const { upload } = this;
    const nameEnd = 2 + block.readUInt16BE();
    const name = attempt(() => decodeModifiedUtf8(block.subarray(2, nameEnd))) ?? '';
    if (!upload || upload.files.push({ name, content: block.subarray(nameEnd + 8) }) < upload.expected) return;
    this.upload = undefined;
    upload.done(upload.files);
  }

  private store(files: File[]): JsonObject {
    for (const file of files) this.hooks.store(this.shared.files, file);
    const data = files.map(({ name, content }) => ({ name, size: content.length, sha256: this.hooks.sha256(content) }));
    return { status: 200, data };
  }

  private respond(sentHash: number, response: JsonObject | undefined, files: File[] = []): void {
    if (!response) return;
    for (const push of this.hooks.chatter) this.push(this.link, push);
    const hash = this.hooks.hash(sentHash, this.served++);
    const listing = files.map(this.hooks.listing);
    const frame = this.frame({ hash, ...response, ...(files.length > 0 && { files: listing }) });
    if (frame) this.link.send(Buffer.concat([frame, ...files.map(this.hooks.block)]));
    else this.respond(sentHash, this.hooks.tooLong);
  }

  private push(link: Link, push: JsonObject): void {
    const frame = this.frame({ hash: 0, ...push });
    if (frame) link.send(frame);
  }

  /** Undefined for a message that is too long or too deep to write. */
  private frame(message: JsonObject): Buffer | undefined {
    const text = attempt(() => this.hooks.stringify(message));
    return text !== undefined && fitsWriteUtf(text) ? this.hooks.frame(text) : undefined;
  }
}

export const ideal: Implementation<Hooks> = {
  protocol: 'ideal',
  correct,
  create(hooks, { options: { token = 'kit-token' } }) {
    const shared: Shared = { token, links: new Set(), files: new Map(), session: { authenticated: false } };
    return (link) => new IdealSession(hooks, shared, link);
  },
};
