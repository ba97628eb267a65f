import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { atMost, grouped, inTurns, timeRun, withReference } from './command.mjs';

const MOST_TIME = 11;
/** "Flat": V8 lets its young generation grow in a longer run. */
const MOST_MEMORY = 1.25;

const timeRow = (what, [usual, tenfold]) =>
  atMost(
    MOST_TIME,
    `time for ten times ${what}`,
    tenfold.ms / usual.ms,
    `${grouped(tenfold.ms)} against ${grouped(usual.ms)} ms`,
  );

/** Four requests of this size. */
function transcriptOf(size) {
  const exchange = [{ send: { operation: 1, a: 3, b: 4, padding: 'x'.repeat(size) } }, { expect: { result: 5 } }];
  return { formatVersion: 1, protocol: 'hypotenuse', steps: Array.from({ length: 4 }, () => exchange).flat() };
}

export function measure() {
  const folder = mkdtempSync(join(tmpdir(), 'conformance-bench-'));
  const saved = (name, value) => {
    writeFileSync(join(folder, name), JSON.stringify(value));
    return join(folder, name);
  };
  return withReference('hypotenuse', async (port) => {
    const both = (size, run) =>
      inTurns(
        3,
        () => run(size),
        () => run(10 * size),
      );
    const runs = await both(20_000, (count) =>
      timeRun(['--protocol', 'hypotenuse', '--target', port, '--runs', count]),
    );
    const sizes = await both(100_000, (size) =>
      timeRun(['replay', saved('large.yaml', transcriptOf(size)), '--target', port]),
    );
    const targets = await both(4, (length) => {
      const list = Array.from({ length }, (_, at) => ({ name: `server ${at}`, target: `127.0.0.1:${port}` }));
      return timeRun([
        '--protocol',
        'hypotenuse',
        '--targets',
        saved('targets.yaml', { formatVersion: 1, targets: list }),
      ]);
    });
    const [less, more] = runs.map(({ mebibytes }) => mebibytes);
    return [
      timeRow('20,000 runs', runs),
      atMost(
        MOST_MEMORY,
        'memory for ten times 20,000 runs',
        more / less,
        `${grouped(more)} against ${grouped(less)} MiB`,
      ),
      timeRow('100 kB a message', sizes),
      timeRow('4 targets', targets),
    ];
  }).finally(() => rmSync(folder, { recursive: true }));
}
