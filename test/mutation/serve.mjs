// Serves mutants: the one in its arguments (PORT SETTINGS), or each one that the parent process asks for.
import { appendFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { MISHAPS } from './mishaps.mjs';

let loads = 0;

/** Stryker counts hits in this object. Each first hit goes to disk at once, since the server may be killed. */
function coverageInto(path) {
  const set = (hits, id, count) => {
    if (count === 1) appendFileSync(path, `${id}\n`);
    return Reflect.set(hits, id, count);
  };
  return { static: new Proxy({}, { set }) };
}

async function serve({ bundle, mutant, coverage, data, options, mishap }, port) {
  globalThis.__stryker__ = { activeMutant: mutant, mutantCoverage: coverage && coverageInto(coverage) };
  // The query has the module evaluated afresh, which a mutant of a constant needs.
  const module = await import(`${pathToFileURL(bundle)}?${loads++}`);
  const start = () => module.serve({ host: '127.0.0.1', port, data, options });
  return mishap ? MISHAPS[mishap](data, start) : start();
}

const [port, settings] = process.argv.slice(2);
if (settings) {
  await serve(JSON.parse(settings), Number(port));
} else {
  let server;
  process.on('disconnect', () => process.exit());
  process.on('message', async (message) => {
    if (message === 'stop') await server.stop();
    else server = await serve(message, 0);
    process.send({ port: server.port });
  });
}
