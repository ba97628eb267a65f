// Takes one protocol's mutants through its runs.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Host } from './host.mjs';
import { instrument } from './instrument.mjs';
import { judge } from './judge.mjs';
import { RUNS } from './scope.mjs';

/** Inside the package, so that a built server finds `tcp-conformance` by name. */
const WORK = resolve('.stryker-tmp');
const FORMAT_VERSION = 1;
const JOBS = 2;

/** Makes sure that the server as it is passes a run, and resolves to the ids of the mutants that the run reaches. */
async function reachedBy(host, run) {
  const coverage = join(host.cwd, 'coverage');
  writeFileSync(coverage, '');
  const finding = await judge(host, { ...run, coverage });
  if (finding) throw new Error(`Without any mutant, ${run.protocol} does not pass: ${finding.evidence}`);
  return new Set(readFileSync(coverage, 'utf8').split('\n'));
}

async function fateOf(host, { id }, runs) {
  const reaching = runs.filter(({ reached }) => reached.has(id));
  let noVerdict;
  for (const { run } of reaching) {
    const finding = await judge(host, { ...run, mutant: id });
    if (finding?.by) return { killedBy: finding.by, evidence: finding.evidence };
    noVerdict ??= finding?.evidence;
  }
  return { reached: reaching.length > 0, noVerdict };
}

function savedFates(path) {
  const saved = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined;
  return saved?.formatVersion === FORMAT_VERSION ? saved.fates : {};
}

/**
 * Resolves to each mutant's fate, by name: `{ killedBy, evidence }` or `{ reached, noVerdict }`. A fate from the last campaign
 * stands if `isSettled(name, fate)`.
 */
export async function campaign(protocol, isSettled, onProgress) {
  mkdirSync(WORK, { recursive: true });
  const bundle = join(WORK, `${protocol}.mjs`);
  const record = join(WORK, `${protocol}.json`);
  const mutants = await instrument(protocol, bundle);
  const saved = savedFates(record);
  const settled = mutants.filter(({ name }) => saved[name] && isSettled(name, saved[name]));
  const fates = Object.fromEntries(settled.map(({ name }) => [name, saved[name]]));
  const waiting = mutants.filter(({ name }) => !fates[name]);

  const folder = mkdtempSync(join(tmpdir(), 'mutation-'));
  const hosts = Array.from({ length: JOBS }, () => new Host(folder));
  try {
    const runs = [];
    for (const each of waiting.length > 0 ? RUNS[protocol] : []) {
      const run = { ...each, protocol, bundle };
      runs.push({ run, reached: await reachedBy(hosts[0], run) });
    }
    const work = async (host) => {
      for (let mutant = waiting.shift(); mutant; mutant = waiting.shift()) {
        fates[mutant.name] = await fateOf(host, mutant, runs);
        writeFileSync(record, JSON.stringify({ formatVersion: FORMAT_VERSION, fates }, null, 2));
        onProgress(Object.keys(fates).length, mutants.length);
      }
    };
    await Promise.all(hosts.map(work));
  } finally {
    waiting.length = 0;
    for (const host of hosts) host.end();
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
  return new Map(mutants.map(({ name }) => [name, fates[name]]));
}
