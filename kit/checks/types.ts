// A protocol has a suite, a suite has checks, and a check makes its cases from the protocol. So these types stand together.

import type { SendOptions } from '../session/outcome.js';
import type { ConfiguredProtocol } from '../spec/configured-protocol.js';
import type { Fault } from '../spec/messages.js';
import type { ClientModule, ServerModule } from '../spec/reference.js';
import type { ProtocolSpec, Transcript } from '../spec/types.js';
import type { Cases } from '../values/cases.js';
import type { Mutation, MutationKind, ValueSource } from '../values/index.js';
import type { ClientSuite } from './client/suite.js';
import type { DeclaredRules } from './declared-rules.js';
import type { OracleSuite } from './oracle/script.js';
import type { Link, Peer } from './peer.js';
import type { Model, Rule } from './rule.js';

/** A loaded protocol with its code: bundled, or read from a user's project. */
export interface Protocol extends ProtocolSpec {
  /** What to give `--protocol` to get this protocol again: its id, or a path. */
  readonly locator: string;
  /** The project folder that holds its `spec/`, `schemas/` and `suites/`. */
  readonly root: string;
  /** The default export of `suites/<id>/index.ts`, or an empty suite. */
  suite(): Promise<Suite>;
  referenceServer(): Promise<ServerModule | undefined>;
  referenceClient(): Promise<ClientModule | undefined>;
}

/** A protocol made ready for checking: its wire, its model, and the requests that its schemas give. */
export interface PreparedProtocol extends ConfiguredProtocol<Protocol> {
  readonly suite: Suite;
  readonly declared: DeclaredRules;
  /** What a correct server answers. */
  rules(request: unknown, fault?: Fault): readonly Rule[];
  source(operation: string): ValueSource;
  valid(operation: string): Cases<unknown>;
  /** The operation's simplest request. */
  sample(operation: string): unknown;
  /** Requests that are wrong in one way, are no other operation's, and are still wrong when they arrive. */
  invalid(operation: string, kind: MutationKind, keep?: (mutation: Mutation) => boolean): Cases<Mutation>;
}

/** What a protocol adds in code to its manifest, schemas and transcripts. Every part is optional. */
export interface Suite {
  /** Refines the answers that the manifest declares. */
  readonly model?: Model;
  /** Within a stage they run in this order, before the checks that every protocol gets. */
  readonly checks?: readonly Check[];
  /** Narrows the valid requests that the generated checks send, where a schema cannot. */
  generates?(request: unknown, operation: string): boolean;
  /** A request with text beyond ASCII, to split inside a character, where the generated ones have none. */
  readonly nonAsciiRequest?: unknown;
  /** Runs on each new connection, after the stream header and the greeting. */
  handshake?(link: Link, peer: Peer): Promise<void>;
  /** What to send back when the server sends a request of its own. Undefined sends nothing. */
  answerPush?(message: unknown): unknown;
  /** What a push has to meet. A rule holds in the checks that cite its requirement. */
  readonly pushRules?: readonly Rule[];
  /**
   * Parts that a server may lack. Each asks the server, once a run, and returns why it is missing, or
   * undefined. Checks name them in `needs`. One that is named after an operation also turns off the
   * generated checks of that operation.
   */
  readonly features?: Readonly<Record<string, (peer: Peer) => Promise<string | undefined>>>;
  /** The requirement that a server breaks by lacking a feature. What needs that feature then counts against its score. */
  readonly featuresRequiredBy?: string;
  /** A request or a reply on one line, as a failure shows it. Where it gives nothing, the kit's own form stands. */
  show?(message: unknown): string | undefined;
  /** For `--oracle`: scripts of its own, where the schemas do not give the requests that matter. */
  readonly oracle?: OracleSuite;
  /** For `conformance client`: how the kit answers, and what else it checks. */
  readonly client?: ClientSuite;
}

/** The order of a run. Checks that are likely to kill a server come last. */
export type Stage = 'basics' | 'requests' | 'stream' | 'errors' | 'size' | 'leaving' | 'hostile';

/** What the cases of a property can be made from. */
export interface CaseSetup {
  readonly prepared: PreparedProtocol;
  /** The generated operations that the server offers, beginning with that of `sample`. */
  readonly operations: readonly string[];
  /** A valid request that is harmless to repeat. */
  readonly sample: unknown;
  /** Whether the server has an operation or a feature, and the options let the kit use it. */
  readonly offers?: (name: string) => boolean;
}

/** @deprecated Use `PreparedProtocol`. */
export type Material = PreparedProtocol;

/** A `CaseSetup` with the first name of `prepared`. `forAll` and `eachRequest` give their cases both names. */
export interface Setup extends Omit<CaseSetup, 'prepared'> {
  readonly material: PreparedProtocol;
}

export interface PropertyOptions {
  /** The part of `--runs` that it gets. 1 by default. */
  readonly share?: number;
  /** The most random cases, for those that need a pause or their own connection. */
  readonly cap?: number;
  /** Why the check is skipped when there are no cases. */
  readonly withoutCases?: string;
}

export interface Property<T = unknown> extends PropertyOptions {
  cases(setup: Setup): Cases<T>;
  body(peer: Peer, input: T): Promise<void>;
  /** Its failure need not repeat, so each play has to count: its check is exclusive, whatever the options say. */
  readonly isRace?: boolean;
  /** Present when a case is one valid request with one reply, so that many can go in one write. */
  request?(input: T): { request: unknown; options?: SendOptions };
}

export interface CheckOptions {
  /** `requests` by default. */
  readonly stage?: Stage;
  /** Features of the suite without which it is skipped. */
  readonly needs?: readonly string[];
  /** Requirements that it builds on. It is skipped when one is known to be broken. */
  readonly assumes?: readonly string[];
  /** What a server breaks that stops serving in this check. COM-SURVIVE by default. */
  readonly deathBreaks?: string;
  /** It opens connections of its own, or changes what other checks see, so nothing runs beside it. */
  readonly exclusive?: boolean;
  /** It is exclusive only for its connections, so on a slow server with many to spare its cases may overlap others. */
  readonly overlaps?: boolean;
  /** It spends its time in a pause, so later checks may run meanwhile. */
  readonly waits?: boolean | undefined;
}

export interface Check extends CheckOptions {
  /** Like a path: `errors/missing-member`. Baselines and scripts depend on it. */
  readonly id: string;
  /** What it tests. The first is the one that `peer.expect` blames. */
  readonly requirements: readonly string[];
  readonly stage: Stage;
  readonly property: Property;
  /** What it plays, if it is a transcript. */
  readonly transcript?: Transcript;
  /** Present if its cases are scripts that are played on an oracle too, with the operation that they are about. */
  readonly compares?: { readonly operation?: string | undefined };
}
