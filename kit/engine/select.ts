import { didYouMean, UsageError } from '../base/index.js';
import { checksOf } from '../checks/all.js';
import { oracleChecks } from '../checks/oracle/checks.js';
import type { Check, PreparedProtocol } from '../checks/types.js';
import { COMMON } from '../spec/requirements.js';
import { hasOracle, type RunOptions } from './options.js';

interface Selectable {
  readonly id: string;
  readonly requirements: readonly string[];
}

export interface Selection {
  readonly only?: readonly string[] | undefined;
  readonly skip?: readonly string[] | undefined;
}

/** A glob selects by check id, by a folder of check ids, or by requirement id. Its `*` also matches `/`. */
async function selectorOf(given: string): Promise<(check: Selectable) => boolean> {
  // A standard prints its ids in brackets.
  const glob = given.replace(/^\[([A-Z][A-Z0-9]*(?:-[A-Z0-9.*]+)+)\]$/, '$1');
  const isPattern = /[*?[{]/.test(glob);
  const fits = isPattern ? (await import('picomatch')).default(glob, { bash: true, nocase: true }) : undefined;
  const folder = `${glob.replace(/\/$/, '')}/`;
  const named = (name: string): boolean => name.toLowerCase() === glob.toLowerCase() || fits?.(name) === true;
  return ({ id, requirements }) => named(id) || id.startsWith(folder) || requirements.some(named);
}

/** The checks that a selection leaves, and those of its `only` globs that fit no check at all. */
export async function applySelection<T extends Selectable>(
  checks: readonly T[],
  { only = [], skip = [] }: Selection,
): Promise<{ selected: T[]; idleGlobs: string[] }> {
  const wanted = await Promise.all(only.map(selectorOf));
  const unwanted = await Promise.all(skip.map(selectorOf));
  const isWanted = (check: T): boolean => only.length === 0 || wanted.some((selects) => selects(check));
  const selected = checks.filter((check) => isWanted(check) && !unwanted.some((selects) => selects(check)));
  return { selected, idleGlobs: only.filter((_, at) => !checks.some((check) => wanted[at]?.(check))) };
}

/** Throws for an `--only` that selects nothing, because a typo must not pass for a clean run. */
export async function selectChecks<T extends Selectable>(checks: readonly T[], selection: Selection): Promise<T[]> {
  const { selected, idleGlobs } = await applySelection(checks, selection);
  const [idle] = idleGlobs;
  if (idle !== undefined) {
    const names = checks.flatMap(({ id, requirements }) => [id, ...requirements]);
    const hint = didYouMean(idle, names) || ' "conformance list PROTOCOL" shows them.';
    throw new UsageError(`--only ${JSON.stringify(idle)} selects no check.${hint}`);
  }
  if (selected.length === 0) throw new UsageError('--skip leaves no check to run.');
  return selected;
}

/** The checks of a server that a run with these options plays. */
export async function chosenChecks(
  prepared: PreparedProtocol,
  options: RunOptions,
): Promise<{ chosen: Check[]; all: Check[] }> {
  const checks = checksOf(prepared, hasOracle(options));
  const waived = prepared.manifest.waive?.[COMMON.oracle];
  if (waived !== undefined && hasOracle(options))
    throw new UsageError(`${prepared.protocol.id} cannot be compared with an oracle. ${waived}`);
  const [idle] = (await applySelection(checks, options)).idleGlobs;
  if (idle !== undefined && (await applySelection(oracleChecks(prepared), { only: [idle] })).selected.length > 0)
    throw new UsageError(`--only ${JSON.stringify(idle)} needs an oracle. Give --oracle or --oracle-start.`);
  return { chosen: await selectChecks(checks, options), all: checks };
}
