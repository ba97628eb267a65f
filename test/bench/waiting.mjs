// Default runs beside those of the last release, on the same servers.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createJiti } from 'jiti';
import { atMost, CONFORMANCE, grouped, inTurns, timeRun, withReference } from './command.mjs';
import { withRelease } from './released.mjs';

const jiti = createJiti(import.meta.url);
const { findServer, listen, protocols } = await jiti.import('../servers/index.ts');
const { startCommand } = await jiti.import('../servers/standalone.ts');

/** In the other protocols, a server that misreads a split message answers at once. */
const SILENT_ON_SPLIT = ['ideal', 'reaper', 'jrr', 'sysinfo'];
const CRASHING = ['hypotenuse', 'services', 'ideal'];

const timeRow = (limit, measure, [now, then]) =>
  atMost(limit, measure, now.ms / then.ms, `${grouped(now.ms)} ms against ${grouped(then.ms)} ms`);

/** These runs mostly wait, so both sides go at once, each with a server of its own. */
function onServer(commands, server, exitCode) {
  return Promise.all(
    commands.map(async (command) => {
      const { port, stop } = await listen(server);
      return timeRun(['--protocol', server.protocol, '--target', port], exitCode, command).finally(stop);
    }),
  );
}

async function restartsRow(commands, protocol) {
  const folder = mkdtempSync(join(tmpdir(), 'conformance-bench-'));
  const start = () => startCommand(findServer(protocol, 'dies-on-bad-json'), folder);
  const runs = commands.map((command) => timeRun(['--protocol', protocol, '--start', start()], 1, command));
  const [now, then] = await Promise.all(runs).finally(() => rmSync(folder, { recursive: true }));
  const detail = `${now.restarts} against ${then.restarts}`;
  return atMost(0.5, `restarts of ${protocol} that dies on bad JSON`, now.restarts / then.restarts, detail);
}

async function soundRow(commands, protocol) {
  const sides = (port) =>
    commands.map((command) => () => timeRun(['--protocol', protocol, '--target', port], 0, command));
  return timeRow(
    1.5,
    `${protocol}, sound and local`,
    await withReference(protocol, (port) => inTurns(7, ...sides(port))),
  );
}

export const measure = () =>
  withRelease(async (released) => {
    const commands = [CONFORMANCE, released];
    const rows = [];
    for (const protocol of protocols.filter((each) => each !== 'printer')) {
      const runs = await onServer(commands, findServer(protocol, 'deaf-after-bad-input'), 1);
      rows.push(timeRow(0.5, `${protocol} that goes deaf`, runs));
    }
    for (const protocol of SILENT_ON_SPLIT) {
      const runs = await onServer(commands, findServer(protocol, 'one-read-is-one-message'), 1);
      rows.push(timeRow(0.5, `${protocol} that misreads split messages`, runs));
    }
    for (const protocol of CRASHING) rows.push(await restartsRow(commands, protocol));
    for (const protocol of protocols) {
      const runs = await onServer(commands, { ...findServer(protocol, 'correct'), quirks: { delayMs: 140 } }, 0);
      rows.push(timeRow(0.8, `${protocol} at 140 ms a reply`, runs));
    }
    for (const protocol of protocols) rows.push(await soundRow(commands, protocol));
    return rows;
  });
