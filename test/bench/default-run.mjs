import { readdirSync } from 'node:fs';
import { grouped, inTurns, pathOf, timeRun, withReference } from './command.mjs';

/** These have no goal. They are the times that the manual gives. */
export async function measure() {
  const rows = [];
  for (const protocol of readdirSync(pathOf('../../suites'))) {
    const [run] = await withReference(protocol, (port) =>
      inTurns(7, () => timeRun(['--protocol', protocol, '--target', port])),
    );
    rows.push({
      measure: `a default run of ${protocol}`,
      detail: `${grouped(run.exchanges)} exchanges in ${grouped(run.ms)} ms`,
    });
  }
  return rows;
}
