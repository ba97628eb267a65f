// The explanations in survivors/<protocol>.yaml, and how they compare with what a campaign found.
import { existsSync, readFileSync } from 'node:fs';
import { parse } from 'yaml';

const FORMAT_VERSION = 1;

/** Each kind of survivor, and whether such a server still conforms. */
const IS_EQUIVALENT = {
  same: true, // It sends the same bytes as before.
  wording: true, // It words a message differently, where the wording is free.
  free: true, // It makes another choice that the spec leaves open, or differs beyond the spec's limits.
  library: true, // It differs only for a program that embeds the server, or in what the operator sees.
  missed: false, // It breaks a requirement, and the suite does not notice.
};

/** The kind of each explained mutant, by name. */
export function parseSurvivors(text, path) {
  const { formatVersion, groups } = parse(text) ?? {};
  if (formatVersion !== FORMAT_VERSION) throw new Error(`${path} needs formatVersion ${FORMAT_VERSION}.`);
  const kinds = new Map();
  for (const { kind, reason, mutants } of groups) {
    if (!Object.hasOwn(IS_EQUIVALENT, kind) || !reason || !Array.isArray(mutants)) {
      throw new Error(`${path}: a group has a kind (${Object.keys(IS_EQUIVALENT).join(', ')}), a reason and mutants.`);
    }
    for (const name of mutants) {
      if (kinds.has(name)) throw new Error(`${path} lists this twice: ${name}`);
      kinds.set(name, kind);
    }
  }
  return kinds;
}

export function readSurvivors(protocol) {
  const path = `test/mutation/survivors/${protocol}.yaml`;
  return existsSync(path) ? parseSurvivors(readFileSync(path, 'utf8'), path) : new Map();
}

/** Where a mutant stands: `killed`, `equivalent`, `missed` or `unexplained`. */
export function standing({ killedBy }, kind) {
  if (killedBy) return 'killed';
  if (!kind) return 'unexplained';
  return IS_EQUIVALENT[kind] ? 'equivalent' : 'missed';
}

function survival({ reached, noVerdict }) {
  if (noVerdict) return `no verdict (${noVerdict})`;
  return reached ? 'passed' : 'not reached';
}

/** Counts the mutants by standing, and names each unexplained survivor and each stale explanation. */
export function tally(fates, kinds) {
  const counts = { mutants: fates.size, killed: 0, equivalent: 0, missed: 0, unexplained: 0 };
  const problems = [];
  for (const [name, fate] of fates) {
    const stands = standing(fate, kinds.get(name));
    counts[stands]++;
    if (stands === 'unexplained') problems.push(`unexplained, ${survival(fate)}: ${name}`);
    if (stands === 'killed' && kinds.has(name)) problems.push(`stale, killed by ${fate.killedBy}: ${name}`);
  }
  for (const name of kinds.keys()) if (!fates.has(name)) problems.push(`stale, no such mutant: ${name}`);
  return { counts, problems };
}
