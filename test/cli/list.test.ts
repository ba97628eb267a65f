import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { bundled } from '../../generated/bundled.js';
import { runSuite } from '../../kit/app/api.js';
import { packageRoot } from '../../kit/base/index.js';
import { conformance } from './command.js';

const EXAMPLES = join(packageRoot(), 'examples');
const PROTOCOLS = [
  ...bundled.map(({ id }) => [id, id]),
  ...readdirSync(EXAMPLES, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => [name, join(EXAMPLES, name)]),
];

test.each(PROTOCOLS)('list shows each check that a run of %s makes', async (_, protocol = '') => {
  // It speaks and stays, since the kit takes a close for a server at its limit, and waits.
  const server = createServer((socket) =>
    socket
      .on('error', () => {})
      .resume()
      .write('nonsense\n'.repeat(100)),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  // A run that ends at the first reply still reports every check that it had planned.
  const run = await runSuite({ protocol, target: `127.0.0.1:${(server.address() as AddressInfo).port}`, timeout: 100 });
  const made = run.checks.map(({ id }) => id).sort();
  expect(made.length).toBeGreaterThan(10);

  const [json, text] = await Promise.all([conformance(['list', protocol, '--json']), conformance(['list', protocol])]);
  const listed = JSON.parse(json.stdout).checks.flatMap(({ id, role }) => (role === 'server' ? id : []));
  expect(listed.filter((id) => !id.startsWith('oracle/')).sort()).toEqual(made);
  expect(listed.filter((id) => id.startsWith('oracle/operations/'))).not.toEqual([]);
  expect(/Checks of a server\n(.*?)\n\n/s.exec(text.stdout)?.[1]?.match(/(?<=^ {2})\S+/gm)).toEqual(listed);
});
