import type { Leaving } from '../session/connection.js';
import type { Outcome, SendOptions } from '../session/outcome.js';
import type { TimedOperation } from '../session/trace.js';
import type { Pattern } from '../spec/pattern/index.js';
import type { Transcript } from '../spec/types.js';
import type { Transport } from '../transport/stream.js';
import type { ProtocolOptions } from '../wire/types.js';
import type { Rule } from './rule.js';

/** Why a check that needs several is skipped. */
export const ONE_CONNECTION = "--concurrency 1, or the manifest's budget, allows one connection only.";

export interface VerifyOptions extends SendOptions {
  /** In place of the model's rules. */
  readonly rules?: readonly Rule[];
  /** How long to read on for a late reply to a request that seems to have been ignored. */
  readonly lingerMs?: number;
  /** Gives up on the answer after this long. For rules that hold only `when` one comes. */
  readonly waitMs?: number;
}

export interface PushOptions {
  readonly requirement?: string;
  /** How long to listen for a push that must not come. */
  readonly waitMs?: number | undefined;
}

export interface StatedFailure {
  /** The check's first by default. */
  readonly requirement?: string;
  readonly expected: string;
  readonly actual: string;
  /** Tells it from the check's other defects, in words that depend on no case. By default, the last request names it. */
  readonly defect?: string;
  /** In place of what the conversation tells. */
  readonly input?: string;
  /** Ends the saved transcript. By default that demands any last reply but the one that came. */
  readonly lastStep?: Transcript['steps'][number];
  /** The connection that `lastStep` is on. By default, the check's first. */
  readonly on?: Link;
  /** The whole saved transcript, where the conversation does not show the failure. */
  readonly steps?: Transcript['steps'];
  /** Operations that cannot be put in any order. They are proof, so the case is not played again. */
  readonly history?: TimedOperation[];
}

/**
 * One connection to the server under test. Every wait has a deadline. Calls may overlap, as in `Promise.all`: requests
 * go out in the order of the calls, and each gets its own answer. A call that splits a message, or proves silence with
 * a follow-up request, waits until it has the connection to itself.
 */
export interface Link {
  /** Sends a request and judges its answer by the model. After bad input it also proves that the server is not deaf. */
  verify(request: unknown, options?: VerifyOptions): Promise<Outcome>;
  /** Sends the requests in one write, and judges each answer by the model. */
  verifyAll(requests: readonly unknown[], options?: SendOptions): Promise<void>;
  /**
   * Sends the request `count` times in one write, and reads nothing until `meanwhile` has ended. Then each answer has to
   * be right, up to a close, or it breaks the requirement.
   */
  verifyLate(request: unknown, count: number, requirement: string, meanwhile: () => Promise<void>): Promise<void>;
  /** Sends a request and waits for its answer, which is not judged. */
  ask(request: unknown, options?: SendOptions): Promise<Outcome>;
  /** Sends the requests in one write, and returns their answers in the order of the requests. */
  askAll(requests: readonly unknown[], options?: SendOptions | ((index: number) => SendOptions)): Promise<Outcome[]>;
  send(request: unknown, options?: SendOptions): Promise<void>;
  /** Sends the requests in one write, or as many of them as there are ids for. */
  sendAll(requests: readonly unknown[], options?: SendOptions | ((index: number) => SendOptions)): Promise<void>;
  /** Sends bytes as they are. `requests` is how many they complete, for the report's count. */
  write(bytes: Buffer, requests?: number): Promise<void>;
  /**
   * The next reply. Pushes are set aside, and so are interim replies and farewells unless they fit `wanted`.
   * With `waitMs`, silence is no more than a pause: the connection stays in use.
   */
  receive(options?: { wanted?: Pattern; waitMs?: number }): Promise<Outcome>;
  /** Judges the answer to what was last sent or written, as `verify` does. */
  expectAnswer(rules: readonly Rule[], options?: VerifyOptions): Promise<Outcome>;
  expectBytes(bytes: Buffer, requirement?: string): Promise<void>;
  /** Waits for a push that fits, or finds it among those set aside. */
  expectPush(pattern: Pattern, requirement?: string, waitMs?: number): Promise<void>;
  /** No push that fits has been set aside, and none comes within a short time, or within `waitMs`. */
  expectNoPush(pattern: Pattern, options?: PushOptions): Promise<void>;
  /** `expectPush`, and then `expectNoPush`. */
  expectOnePush(pattern: Pattern, options?: PushOptions): Promise<void>;
  /** The next push that fits, as a reply, or else what ended the wait. It judges nothing. */
  nextPush(pattern: Pattern, waitMs?: number): Promise<Outcome>;
  /** The server closes, with nothing but farewells first. */
  expectClose(requirement?: string, waitMs?: number): Promise<void>;
  /** Waits for the server's close, whatever comes before it. It gives that, or a timeout, and judges nothing. */
  awaitClose(waitMs: number): Promise<Outcome>;
  /**
   * Proves by a follow-up request that no reply is outstanding and that the connection works. Where the state has no
   * probe, it listens for a short time instead.
   */
  expectSilence(options?: { requirement?: string; orClose?: boolean }): Promise<void>;
  /** Upgrades to TLS. With `orClose` a handshake may fail, and then gives a close. `ask` and `verify` do it by themselves for an operation with `startsTls`. */
  startTls(options?: { requirement?: string; orClose?: boolean | undefined }): Promise<Outcome | undefined>;
  /** The connection's state. Undefined if that is in doubt, or if the protocol has no states. */
  currentState(): Promise<string | undefined>;
  /** What the handshake and the operations' `expect` have captured on this connection, such as its token. */
  captures(): Promise<Map<string, unknown>>;
  /** `abrupt` closes the socket without reading what is still to come. */
  leave(how: Leaving): Promise<void>;
}

/** What a check holds: its first connection, which opens when it is first used, and the means to judge. */
export interface Peer extends Link {
  readonly options: ProtocolOptions;
  /** What `$capture` has kept in this case. */
  readonly variables: Map<string, unknown>;
  /** Twelve small letters and digits that no other case has, in this run or another. */
  readonly unique: string;
  /** How the target is reached, before any upgrade. */
  readonly transport: Transport;
  /** A valid request that is harmless to repeat. */
  readonly sample: unknown;
  /** The usual time from request to reply so far. */
  readonly latencyMs: number;
  /** The longest wait for one reply. */
  readonly timeoutMs: number;
  /** Whether a SHOULD has been broken in this case. */
  readonly warned: boolean;
  /**
   * A new connection, for this case alone, in the home state or in `state`. A bare one has had no stream header, greeting
   * or handshake. The check must be `exclusive`.
   */
  open(options?: { bare?: boolean | undefined; state?: string | undefined }): Promise<Link>;
  /** Brings the first connection to a state. Call it before using that. */
  reach(state: string): Promise<void>;
  /** The first example of an operation's request, with its `with` and these members. One that is undefined is left out. */
  like(operation: string, members?: Readonly<Record<string, unknown>>): unknown;
  /** Runs when the case has ended, however it did, with new connections and the same variables. Nothing in it is judged. */
  afterwards(cleanUp: (peer: Peer) => Promise<unknown>): void;
  /** The user's `--concurrency`, or else the manifest's limit, if there is one. */
  readonly concurrency: number | undefined;
  /** How many connections the server serves at once, up to `wanted`. Call it before using any. */
  connections(wanted: number): Promise<number>;
  /** From two to `most` new connections, as many as the server serves at once. Skips the check if it serves only one. */
  openSeveral(most: number): Promise<[Link, Link, ...Link[]]>;
  /** Fails under the check's first requirement unless the outcome is one of those allowed. */
  expect(outcome: Outcome, ...allow: Pattern[]): void;
  /** Judges an outcome by these rules, or by the model's. `as` is as in `SendOptions`. */
  judge(outcome: Outcome, rules?: readonly Rule[], as?: string): void;
  /** Leaves every connection, and expects an answer on a new one. */
  expectServing(requirement?: string): Promise<void>;
  /** Whether an earlier check has seen this request fail. Where any request will do, take another. */
  hasFailedOn(request: unknown): boolean;
  /** For what no pattern can say. */
  fail(failure: StatedFailure): never;
  /** The check does not apply. */
  skip(reason: string): never;
  pause(ms: number): Promise<void>;
  /** Whether the kit has started the server, so that `crash` works. */
  readonly canCrash: boolean;
  /** Kills the server with SIGKILL and starts it again. */
  crash(): Promise<void>;
  /** One value a run, made on first use: for budgets and for what checks learn. */
  shared<T>(make: () => T): T;
}
