// The memcached example beside `memccapable -a`, each as a whole command against the same server. Needs a build.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { startMemcached } from '../examples/memcached/server.mjs';
import { CONFORMANCE, inTurns, pathOf } from './command.mjs';

const ROUNDS = 5;

/** Rejects unless the command exits with 0. */
async function timed(command, args) {
  const started = performance.now();
  const { stdout } = await promisify(execFile)(command, args);
  return { ms: performance.now() - started, stdout };
}

export async function measure() {
  const { port, target, stop } = await startMemcached();
  const project = pathOf('../../examples/memcached');
  const suite = [CONFORMANCE, '--protocol', 'memcached', '--baseline', `${project}/baseline.yaml`];
  const [ours, theirs] = await inTurns(
    ROUNDS,
    () => timed(process.execPath, [...suite, '--target', target, '--json', '-']),
    () => timed('memccapable', ['-a', '-h', '127.0.0.1', '-p', String(port)]),
  ).finally(stop);
  const checks = JSON.parse(ours.stdout).runs[0].checks.filter(({ status }) => status === 'pass');
  const exchanges = checks.reduce((sum, check) => sum + check.exchanges, 0);
  const tests = theirs.stdout.match(/\[pass\]/g).length;
  return [
    {
      measure: 'memcached example, time against memccapable -a',
      ratio: ours.ms / theirs.ms,
      reach: '< 1',
      holds: ours.ms < theirs.ms,
      detail: `${Math.round(ours.ms)} ms for ${checks.length} checks and ${exchanges} exchanges, against ${Math.round(theirs.ms)} ms for ${tests} tests`,
    },
  ];
}
