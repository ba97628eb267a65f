import type { OperationSpec } from '../../../../generated/kit/manifest.js';
import type { Section } from '../../../project/draft/draft.js';

export interface OutlinedOperation extends OperationSpec {
  /** As the source has it. */
  readonly label: string;
}

/** What a published document says of a protocol, and what had to be guessed. */
export interface Outline {
  /** By name. */
  readonly operations: Map<string, OutlinedOperation>;
  pushes: string[];
  error?: string | undefined;
  /** Further members of the manifest. */
  readonly manifest?: object;
  /** Those that the document does not have itself. */
  readonly schemas: Record<string, object>;
  readonly sections?: readonly Section[];
  readonly guesses: string[];
}

const MOST_LISTED = 6;

export function some(names: readonly string[]): string {
  const more = names.length > MOST_LISTED ? ` and ${names.length - MOST_LISTED} more` : '';
  return names.slice(0, MOST_LISTED).join(', ') + more;
}

/** A guess about these names, or none if there are none. */
export const about = (names: readonly string[], guess: (list: string) => string): string[] =>
  names.length === 0 ? [] : [guess(some(names))];
