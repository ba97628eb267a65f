import type { Check } from './check.js';
import type { ClientSuite } from './client/suite.js';
import type { Link, Peer } from './peer.js';
import type { Model, Rule } from './rule.js';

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
  /** For `conformance client`: how the kit answers, and what else it checks. */
  readonly client?: ClientSuite;
}

/** Gives a suite its type. Export the result as the default of `suites/<id>/index.ts`. */
export function defineSuite(suite: Suite): Suite {
  return suite;
}
