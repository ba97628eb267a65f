import type { ComparedAnswers, TimedOperation, TraceEvent } from '../session/trace.js';
import type { Level, Requirement, Transcript } from '../spec/types.js';
import type { Side } from '../wire/types.js';

/** The one value that every report is made from. It is also the JSON report. */
export interface Report {
  formatVersion: 1;
  runs: RunResult[];
}

export type Verdict = 'pass' | 'fail' | 'error';

export type Status = 'pass' | 'fail' | 'warn' | 'known' | 'skip' | 'not-run';

/** One implementation judged against one protocol. */
export interface RunResult {
  /** `unknown` when detection gave no answer. */
  protocol: string;
  target: string;
  /** The target's name in a targets file. */
  name?: string;
  /** What was judged. */
  role: Side;
  seed: number;
  /** Whether a broken SHOULD fails the run. */
  strict: boolean;
  verdict: Verdict;
  /** Why there is no verdict, or why the run ended early. It may have several lines. */
  message?: string;
  durationMs: number;
  checks: CheckResult[];
  /** The sentences that the checks cite, so that a report can be rendered without the project. */
  requirements: Requirement[];
  /** What the user should know about how the run went, a sentence each. */
  notes: string[];
  /** Baseline entries that fail the run because they excuse nothing. */
  staleBaseline?: StaleEntry[];
  /** The target was slow, so the run drew fewer random cases than its seed gives otherwise. */
  fewerCases?: boolean;
  /** Present under `--shard`, so that a merge can tell whether it has every part. */
  shard?: RunShard;
  /** Every transition of the protocol's machine. Absent if it has no states. */
  transitions?: TransitionResult[];
  /** Present if the target was compared with an oracle. */
  oracle?: OracleResult;
  /** The run was of some checks, or of one transcript, so it does not show that the target conforms. */
  partial?: boolean;
  /** How many checks there are without `--only` and `--skip`. Present if those left some out. */
  allChecks?: number;
  /** The failures by cause, in the order in which to fix them. */
  causes?: CauseResult[];
  /** The share of the required MUSTs that the target was shown to meet, from 0 to 1. */
  score?: number;
  musts?: MustTally;
}

export interface MustTally {
  met: number;
  required: number;
}

/** Failures that one mend is likely to end. */
export interface CauseResult {
  status: 'fail' | 'warn' | 'known';
  /** What goes wrong, on one line. */
  summary: string;
  /** The requirements that it breaks. The first is the one that `input` breaks. */
  requirements: string[];
  /** The checks that show it. The first is the one that `input` comes from. */
  checks: string[];
  /** The checks that it kept from being judged. */
  blocks: string[];
  /** The smallest input among its failures. */
  input?: string;
  reproduce?: string;
}

export interface OracleResult {
  /** The oracle's address. */
  target: string;
  operations: OperationResult[];
}

/** How the target's answers to one operation compare with the oracle's. */
export interface OperationResult {
  name: string;
  status: 'same' | 'different' | 'not-offered' | 'not-compared';
  /** How many of its requests got the same answer. */
  requests: number;
  /** Why it was not compared, if that is the oracle's doing. */
  reason?: string;
}

/** A state, an operation that it allows, and one state that this can lead to. */
export interface TransitionResult {
  from: string;
  operation: string;
  /** Absent where the connection closes. */
  to?: string;
  /** The run took it. */
  covered: boolean;
}

/** The `index`th of `count` parts, counted from 1. */
export interface RunShard {
  index: number;
  count: number;
  /** A digest of the targets and the selection, which all the parts share. */
  split: string;
}

export interface StaleEntry {
  check: string;
  /** The defect that the entry names, if it names one. */
  defect?: string;
  cause: 'passes' | 'no-such-check';
}

export interface CheckResult {
  id: string;
  /** When the check broke a requirement, that one comes first. */
  requirements: string[];
  /** The level of the broken requirement, or else the highest that the check cites. */
  level: Level;
  status: Status;
  /** The requests really sent. */
  exchanges: number;
  durationMs: number;
  /** Present unless it passed. */
  message?: string;
  /** A shell command that repeats just this check. Present when it failed or warned. */
  reproduce?: string;
  /** Present when the status is `fail`, `warn` or `known`. */
  failure?: Failure;
  /** The check's other failures, the worst first. `failure` is the one that decides the status. */
  moreFailures?: Failure[];
  /** Why some of what it cites got no verdict, as when the server crashed or another defect stood in the way. */
  unjudged?: string;
  /** The baseline's reason for a `known` failure. */
  reason?: string;
}

/** An edge case that fails. Every run of a check plays the same ones. */
export interface FailedEdge {
  /** Eight hex digits, which depend on the case alone. */
  id: string;
  input: string;
  expected?: string;
  actual: string;
}

/** Every string here may hold text that the target sent, unescaped. */
export interface Failure {
  /** The id of the broken requirement. */
  requirement: string;
  /**
   * Where the defect shows and how, such as `echo: a reply that is wrong at /text`. With the check and the requirement
   * it names the defect, whatever the seed and the port. Failures that differ only in their input share it.
   */
  defect?: string;
  /** The part of `defect` that failures with one cause share, whatever their check, operation and member. */
  symptom?: string;
  /** The edge cases that fail in this way. Absent if only a random case does, or if the failure did not repeat. */
  edges?: FailedEdge[];
  /** Present in `moreFailures`, where it is not the check's own command. */
  reproduce?: string;
  /** The baseline excuses it, though perhaps not the check's other failures. */
  known?: boolean;
  /** The baseline's reason for that. */
  reason?: string;
  /** The smallest input that fails, and how it was sent. */
  input: string;
  expected: string;
  actual: string;
  /** More that helps, such as that the failure did not repeat. */
  note?: string;
  /** The target's process ended, or it stopped serving. */
  crashed?: boolean;
  /** The tail of what the process wrote, under `--start`. */
  output?: string;
  /** What the oracle and the target answered to each request. They differ in the last. */
  answers?: ComparedAnswers[];
  /** Operations that cannot be put in any order. */
  history?: TimedOperation[];
  /** The last events before the failure. */
  conversation: TraceEvent[];
  /** The exact bytes with what was expected, for `conformance replay`. Absent when too long to keep. */
  transcript?: Transcript;
}
