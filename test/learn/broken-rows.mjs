// `npm run test:learn`: how many rows of a protocol's table the project catches that was learned from its correct server.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createJiti } from 'jiti';
import { findProtocol, runSuite } from '../../dist/index.js';

const AT_ONCE = 4;

const jiti = createJiti(import.meta.url);
const { findServer, listen, serversOf } = await jiti.import('../servers/index.ts');
const { CONFORMANCE } = await jiti.import('../servers/command.ts');
const { SESSIONS, TYPED, talk } = await jiti.import('./bundled-clients.ts');

async function learn(id, out) {
  const { port, stop } = await listen(findServer(id, 'correct'));
  const flags = ['--target', String(port), '--out', out, '--connections', String(SESSIONS)];
  const child = spawn(process.execPath, [CONFORMANCE, 'learn', ...flags], { stdio: ['ignore', 'pipe', 'inherit'] });
  const ended = once(child, 'close');
  const [line] = await once(child.stdout, 'data');
  await talk(id, /listening on (\S+)/.exec(line)[1]);
  await ended;
  stop();
  return findProtocol(out);
}

const folder = mkdtempSync(join(tmpdir(), 'conformance-learned-'));
for (const id of Object.keys(TYPED)) {
  const protocol = await learn(id, join(folder, `learned-${id}`));
  const { requirements } = await findProtocol(id);
  const rows = serversOf(id).filter(({ breaks }) => !breaks || requirements.get(breaks).level === 'MUST');
  const [waiting, failed] = [[...rows], new Set()];
  const play = async () => {
    for (let row = waiting.shift(); row; row = waiting.shift()) {
      const { port, stop } = await listen(row);
      const { verdict } = await runSuite({ protocol, target: `127.0.0.1:${port}` }).finally(stop);
      if (verdict !== 'pass') failed.add(row);
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, play));
  const [broken, legal] = [rows.filter(({ breaks }) => breaks), rows.filter(({ breaks }) => !breaks)];
  const names = (some) => some.map(({ name }) => name).join(', ') || 'none';
  const differing = legal.filter((row) => failed.has(row));
  console.log(
    `${id}: catches ${broken.filter((row) => failed.has(row)).length} of ${broken.length} rows that break a MUST`,
  );
  console.log(`  missed: ${names(broken.filter((row) => !failed.has(row)))}`);
  console.log(
    `  ${differing.length} of ${legal.length} legal rows differ from the learned server: ${names(differing)}`,
  );
  if (failed.has(findServer(id, 'correct'))) process.exitCode = 1;
}
rmSync(folder, { recursive: true });
