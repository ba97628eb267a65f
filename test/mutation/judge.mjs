// Runs the suite on one mutant.
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { runSuite } from '../../dist/index.js';
import { SERVE } from './host.mjs';

/** A tenth of the usual random cases, and every edge case. So a kill owes little to luck. */
const RUNS = 10;
const SHORT_TIMEOUT_MS = 400;
const LONG_TIMEOUT_MS = 1000;
const NO_START = { by: 'the start', evidence: 'The server does not start.' };

const shellWord = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** Resolves to undefined for a pass, or to `{ by, evidence, isDoubtful }`. A run without a verdict has no `by`. */
async function firstFinding({ excused, ...options }) {
  const enough = new AbortController();
  const onProgress = ({ failed }) => failed > 0 && enough.abort();
  const { checks, verdict, message } = await runSuite({ ...options, signal: enough.signal, onProgress });
  const found = checks.find(
    ({ status, failure }) => ['fail', 'warn'].includes(status) && failure.requirement !== excused,
  );
  if (found) {
    const isDoubtful = /\d ms\b|\d s\b|did not repeat/.test(`${found.failure.actual} ${found.failure.note}`);
    return { by: found.id, evidence: found.message.slice(0, 300), isDoubtful };
  }
  if (verdict === 'pass') return undefined;
  return /before anything listened/.test(message) ? NO_START : { evidence: message };
}

async function hosted(host, settings, suite) {
  const port = await host.start(settings);
  const finding = port === undefined ? NO_START : await firstFinding({ ...suite, target: `127.0.0.1:${port}` });
  // What an earlier mutant left running may be what ended the process.
  const mayBeInherited = !(await host.stop()) && !host.isFresh;
  return finding && mayBeInherited ? { ...finding, isDoubtful: true } : finding;
}

async function once(host, { protocol, restarts, options, only, excused, runs = RUNS, timeout, ...server }) {
  const data = mkdtempSync(join(host.cwd, 'data-'));
  const settings = { ...server, options, data };
  const suite = { protocol, options, only, excused, runs, timeout };
  try {
    if (!restarts) return await hosted(host, settings, suite);
    const start = [process.execPath, SERVE, '{port}', JSON.stringify(settings)].map(shellWord).join(' ');
    return await firstFinding({ ...suite, start, cwd: host.cwd });
  } finally {
    rmSync(data, { recursive: true, force: true });
  }
}

/**
 * Resolves as `firstFinding` does. A finding that a busy machine could have caused,
 * such as silence, counts only when it comes again with a longer timeout.
 */
export async function judge(host, run) {
  const finding = await once(host, { ...run, timeout: SHORT_TIMEOUT_MS });
  if (!finding?.isDoubtful) return finding;
  const patient = { ...run, timeout: LONG_TIMEOUT_MS };
  const isCheck = finding.by !== undefined && finding.by !== NO_START.by;
  const alone = isCheck ? await once(host, { ...patient, only: [finding.by] }) : undefined;
  return alone?.by ? alone : once(host, patient);
}
