import type { ByteQueue } from './byte-queue.js';

/** Who sends. */
export type Side = 'client' | 'server';

/** A protocol's own settings, from `--option KEY=VALUE`. */
export type ProtocolOptions = Readonly<Record<string, string>>;

export type Charset = 'utf-8' | 'modified-utf-8' | 'latin1';

/** Cuts one direction of a stream into payloads. */
export interface Framing {
  /** Sent once, before the first frame. A reader expects it. */
  readonly preamble?: Buffer;
  /** The longest payload that a frame can hold. */
  readonly maxPayload: number;
  /** The charset that this framing implies for text. UTF-8 when absent. */
  readonly charset?: Charset;
  /** Throws `WireError` for a payload that the framing cannot carry: too long, or holding its delimiter. */
  frame(payload: Buffer): Buffer;
  /** How many bytes `frame` puts before a payload of this length. */
  headerLength(payloadLength: number): number;
  /** A reader for one connection. It refuses a payload above `limit` bytes as soon as it can tell. */
  reader(limit: number): FrameReader;
  /** Bytes that no frame begins with, or that claim an absurd length, for the survival checks. */
  readonly brokenFrames: readonly BrokenFrame[];
  /** The parts of a frame in order, for the diagram on the site. */
  readonly layout: readonly FramePart[];
}

export interface BrokenFrame {
  readonly name: string;
  /** Without the preamble. */
  readonly bytes: Buffer;
}

export interface FramePart {
  readonly name: string;
  /** Absent when the size varies. */
  readonly bytes?: number;
  readonly note?: string;
}

export interface FrameReader {
  /** Takes the next payload off the queue, or returns undefined until it is whole. Throws `WireError`. */
  read(queue: ByteQueue): Buffer | undefined;
  readonly history?: FrameHistory;
}

/** What a reader keeps of earlier frames, because a later one may refer to them. */
export interface FrameHistory {
  readonly bytes: number;
  /** Frees the memory. A frame that refers to what was forgotten is then a bad frame. */
  forget(): void;
}

/** Turns a payload into a value that a schema can describe, and back. Both ways throw `WireError`. */
export interface Codec {
  readonly name: string;
  /** Absent for a binary codec. */
  readonly charset?: Charset;
  /** Left out, those of the built-in codec with the same name, or else none. */
  readonly capabilities?: CodecCapabilities;
  encode(value: unknown): Buffer;
  decode(payload: Buffer): unknown;
}

/** A valid request, and its payload as text. */
export interface CodecSample {
  readonly value: unknown;
  readonly text: string;
}

/** What the kit may assume of a codec, and the bad payloads that only the codec knows how to make. */
export interface CodecCapabilities {
  /** What the site calls the format. By default, the codec's name. */
  readonly title?: string;
  /** Payloads are JSON text, so the JSON rules and checks apply. */
  readonly json?: boolean;
  /** A message is the text of its payload, so any line that a user types is one. */
  readonly plainText?: boolean;
  /** Members have the sizes of the manifest's `fields`, so a value that its schema accepts may not fit. */
  readonly sizedFields?: boolean;
  /** It writes and reads every digit of an integer beyond 2^53. */
  readonly exactIntegers?: boolean;
  /** Payloads that no parser reads, however lenient, simplest first. Only those that the framing carries are sent. */
  malformed?(sample: CodecSample): readonly string[];
  /** Beginnings of a payload. They take the place of `malformed` where the framing can mark their end. */
  truncated?(sample: CodecSample): readonly string[];
  /** Payloads that may crash a parser, such as deep nesting. Any answer to them is allowed. */
  hostile?(sample: CodecSample): readonly (string | Buffer)[];
  /** A binary payload on one line, for reports. By default it is plain hex. */
  show?(payload: Buffer): string;
  /** What these bytes lack to be a whole message. */
  whyUnfinished?(bytes: Buffer): string | undefined;
}

/** Stands between codec and framing, as a cipher does. `undo` throws `WireError`. */
export interface Transform {
  apply(payload: Buffer): Buffer;
  undo(payload: Buffer): Buffer;
}

/** How one direction is written. */
export interface Format {
  readonly framing: Framing;
  readonly codec: Codec;
  readonly transform?: Transform;
}

/**
 * Sees each message of one connection, sent or read, and may say that the next messages of one side
 * come in other formats, one message each: raw blocks between frames.
 */
export type ModeSwitch = (from: Side, message: unknown) => { side: Side; formats: readonly Format[] } | undefined;

/** Both directions, named by sender. */
export interface Wire {
  readonly client: Format;
  readonly server: Format;
  /** Called once a connection, so that the switch may keep state. */
  readonly modeSwitch?: () => ModeSwitch;
}

/** The default export of a protocol's `wire.ts`. What it returns replaces those parts of the manifest's wire. */
export type WireModule = (options: ProtocolOptions) => {
  client?: Partial<Format>;
  server?: Partial<Format>;
  modeSwitch?: () => ModeSwitch;
};

/** One message read off a stream, with the bytes that carried it. */
export type Decoded =
  | { readonly kind: 'message'; readonly value: unknown; readonly bytes: Buffer }
  /** A whole frame whose payload the codec or transform refused. Reading can go on. */
  | { readonly kind: 'bad-payload'; readonly reason: string; readonly bytes: Buffer; readonly payload: Buffer }
  /** The framing is broken. Nothing more can be read. */
  | { readonly kind: 'bad-frame'; readonly reason: string; readonly bytes: Buffer };

/** Encodes and decodes one connection. Made by `openSession(wire, limit)`. */
export interface WireSession {
  /** A message as bytes, without the preamble. Throws `WireError`. A value that `isFixed` goes through the codec only once. */
  encode(from: Side, value: unknown, isFixed?: boolean): Buffer;
  /** Transforms and frames a payload that the caller has already encoded. Throws `WireError`. */
  frame(from: Side, payload: Buffer): Buffer;
  /** From the next message on, each side writes in this wire's format. */
  use(wire: Wire): void;
  feed(from: Side, chunk: Buffer): void;
  /** The next message, or undefined until one is whole. Nothing is decoded before it is asked for. */
  next(from: Side): Decoded | undefined;
  /** What was fed and not yet taken. A caller that streams raw blocks reads them from here. */
  queue(from: Side): ByteQueue;
  /** For a server that has to bound its memory over many connections. */
  history(from: Side): FrameHistory | undefined;
  /** The bytes of a frame that has begun and is not yet whole. Empty between frames. */
  unfinished(from: Side): Buffer;
}
