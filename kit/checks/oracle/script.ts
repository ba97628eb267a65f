import type { Arbitrary } from 'fast-check';
import type { Leeway } from '../../../generated/kit/manifest.js';
import { getOrAdd, mapLeaves, withPlainNumbers } from '../../base/index.js';
import type { Fault } from '../../spec/messages.js';
import type { Cases } from '../../values/cases.js';
import type { Rule } from '../rule.js';

export type { Leeway };

/** One request of a script. */
export interface ScriptStep {
  /** What the report's table and the manifest's `leeway` call it. */
  readonly operation: string;
  readonly request: unknown;
  /** Its connection, counted from 0. That first one may be used again by later scripts, and the others are new. */
  readonly on?: number | undefined;
  /** Present when the request is bad on purpose. */
  readonly fault?: Fault | undefined;
  /** What the spec demands after the steps before it, where the model cannot know. An oracle is held to these too. */
  readonly rules?: readonly Rule[] | undefined;
}

/** Requests that are played alike on the target and on the oracle. `{unique}` in their strings is new at each play. */
export interface Script {
  readonly steps: readonly ScriptStep[];
  /** Requests for the first connection that clear away what the steps have left. Their answers are not compared. */
  readonly cleanup?: readonly unknown[] | undefined;
  /** The state in which its connections begin, if not at home. */
  readonly state?: string | undefined;
}

/** Takes the place of the scripts that the kit makes from the schemas. These must put `{unique}` in every key. */
export interface OracleSuite {
  /** By the name of each operation. Those that others use to set up and to read back should come first. */
  readonly operations: Readonly<Record<string, () => Cases<Script>>>;
  readonly sequences?: Arbitrary<Script>;
  /** Beside the manifest's. */
  readonly leeway?: readonly Leeway[];
  /** Each request gets one reply, so those in a row on one connection may go in one write. */
  readonly pipelines?: boolean;
}

export const UNIQUE_MARK = '{unique}';

/** The message with one text for another in all its strings. */
export function replacing(message: unknown, text: string, other: string): unknown {
  return withPlainNumbers(
    mapLeaves(message, (leaf) => (typeof leaf === 'string' ? leaf.replaceAll(text, other) : leaf)),
  );
}

/** Gives a request as it is sent in one play. */
export type Filler = (request: unknown) => unknown;

/** It gives the same object each time, so that one encoding serves both servers. */
export function fillerOf(unique: string): Filler {
  const known = new Map<unknown, unknown>();
  return (request) => getOrAdd(known, request, () => replacing(request, UNIQUE_MARK, unique));
}

/** The script with some of its steps, whose `rules` may not hold without the others. */
export function withSteps(script: Script, steps: readonly ScriptStep[]): Script {
  return { ...script, steps: steps.map(({ rules, ...step }) => step) };
}
