import type { TraceEvent } from '../session/trace.js';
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
}

export interface StaleEntry {
  check: string;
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
  /** The baseline's reason for a `known` failure. */
  reason?: string;
}

/** Every string here may hold text that the target sent, unescaped. */
export interface Failure {
  /** The id of the broken requirement. */
  requirement: string;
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
  /** The last events before the failure. */
  conversation: TraceEvent[];
  /** The exact bytes with what was expected, for `conformance replay`. Absent when too long to keep. */
  transcript?: Transcript;
}
