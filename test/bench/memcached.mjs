// The memcached example beside `memccapable -a`, each as a whole command against the same server. Needs a build.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { startMemcached } from '../examples/memcached/server.mjs';
import { median, pathOf } from './command.mjs';

/** The two take turns, so that whatever else the machine does meets both. */
const ROUNDS = 5;

/** Rejects unless the command exits with 0. */
async function timed(command, args) {
  const started = performance.now();
  const { stdout } = await promisify(execFile)(command, args);
  return { ms: performance.now() - started, stdout };
}

export async function measure() {
  const { port, target, stop } = await startMemcached();
  const suite = [pathOf('../../dist/conformance.cjs'), '--protocol', pathOf('../../examples/memcached')];
  const [ours, theirs] = [[], []];
  try {
    for (let round = 0; round < ROUNDS; round++) {
      ours.push(await timed(process.execPath, [...suite, '--target', target, '--json', '-']));
      theirs.push(await timed('memccapable', ['-a', '-h', '127.0.0.1', '-p', String(port)]));
    }
  } finally {
    await stop();
  }
  const [oursMs, theirsMs] = [ours, theirs].map((runs) => median(runs.map(({ ms }) => ms)));
  const checks = JSON.parse(ours[0].stdout).runs[0].checks.filter(({ status }) => status === 'pass');
  const exchanges = checks.reduce((sum, check) => sum + check.exchanges, 0);
  const tests = theirs[0].stdout.match(/\[pass\]/g).length;
  return [
    {
      measure: 'memcached example, time against memccapable -a',
      ratio: oursMs / theirsMs,
      reach: '< 1',
      holds: oursMs < theirsMs,
      detail: `${Math.round(oursMs)} ms for ${checks.length} checks and ${exchanges} exchanges, against ${Math.round(theirsMs)} ms for ${tests} tests`,
    },
  ];
}
