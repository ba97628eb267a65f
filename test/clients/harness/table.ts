import { type ProtocolId, SCRIPTS } from '../scripts.js';
import type { Program } from './program.js';
import { playing, type Script } from './script.js';

export interface TestClient {
  readonly protocol: ProtocolId;
  readonly name: string;
  readonly program: Program;
  /** The one requirement that it breaks. Absent for a legal client. */
  readonly breaks?: string;
  /** Requirements that the same defect breaks too. */
  readonly andSo?: readonly string[];
  /** For a client whose whole run would be slow. */
  readonly only?: readonly string[];
  /** For a legal client, checks that it has to pass and not just be skipped for. */
  readonly passes?: readonly string[];
}

type Rest = Pick<TestClient, 'andSo' | 'only' | 'passes'>;

/** A program, or how it differs from the protocol's correct script. */
export type How = Program | Partial<Script>;

export function row(protocol: ProtocolId, name: string, breaks: string | undefined, how: How, rest?: Rest): TestClient {
  const program = typeof how === 'function' ? how : playing({ ...SCRIPTS[protocol], ...how });
  return { protocol, name, program, ...(breaks && { breaks }), ...rest };
}

/** It prints what went wrong, or nothing, and exits with 0. */
export const catching =
  (program: Program, says?: (error: unknown) => string): Program =>
  (system) =>
    program(system).catch((error) => says && system.print(says(error)));
