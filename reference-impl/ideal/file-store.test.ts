import { existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { at, eventually, gate, opened, rawClient, started } from '../../test/reference-harness.js';
import { serverProcess } from '../../test/reference-process.js';
import { scratchFolder } from '../../test/scratch-project.js';
import { blockHandler, connect, fileFromBytes, serve } from './index.js';
import { wire } from './wire.js';

const clientOf = (server) => opened(connect({ ...at(server), timeoutMs: 60_000 }));

/** The content names the type, so that a mixed pair shows. */
const upload = (client, type) =>
  client.request('kit.upload', {}, { files: [fileFromBytes('a', `${type} bytes`, type)] });

async function download(client): Promise<string> {
  let content = '';
  const onFile = async (_file, body) => {
    content = await text(body);
  };
  const [{ type }] = (await client.request('kit.download', { names: ['a'] }, { onFile })).files;
  expect(content).toBe(`${type} bytes`);
  return type;
}

/** As the first release stored it. */
const oldFolder = () => scratchFolder({ 'files/a': 'old bytes', 'types/a': 'old' });

/** Has the server run `act` before its rename with this number. A rename is the step at which a write shows. */
const beforeRename = (number: number, act: string) => `
  const { promises } = await import('node:fs');
  const { rename } = promises;
  let renames = 0;
  promises.rename = async (...paths) => {
    if (++renames === ${number}) { ${act} }
    return rename(...paths);
  };
  (await import('node:module')).syncBuiltinESMExports();
`;

test('a kill at any step of an upload leaves the old file or the new, and the name can be used again', async () => {
  const found: string[] = [];
  for (let acknowledged = false; !acknowledged; ) {
    const data = oldFolder();
    const dying = await serverProcess(
      'ideal',
      { data },
      beforeRename(found.length + 1, 'process.kill(process.pid, 9)'),
    );
    acknowledged = await upload(await clientOf(dying), 'new').then(Boolean, () => false);
    await dying.kill();
    const client = await clientOf(await started(serve({ data })));
    found.push(await download(client));
    await upload(client, 'third');
    expect(await download(client)).toBe('third');
    expect(['files', 'types'].map((part) => readFileSync(join(data, part, 'a'), 'utf8'))).toEqual([
      'third bytes',
      'third',
    ]);
  }
  expect(found.join()).toMatch(/^(old,)+(new,)+new$/);
});

test.each([1, 2, 3, 4, 5])(
  'an upload that stalls at step %i is mixed with no other, and with no download',
  async (step) => {
    const data = oldFolder();
    const mark = join(data, 'stalled');
    const stall = `await promises.writeFile(${JSON.stringify(mark)}, ''); await new Promise((go) => setTimeout(go, 200));`;
    const server = await serverProcess('ideal', { data }, beforeRename(step, stall));
    const [first, second] = [await clientOf(server), await clientOf(server)];
    const stalled = upload(first, 'first');
    await eventually(() => expect(existsSync(mark)).toBe(true));
    await Promise.all([download(first), download(second), upload(second, 'second'), stalled]);
    expect(await download(first)).toBe('second');
  },
);

test('a download sends the file that it listed, though an upload replaces it meanwhile', async () => {
  const [listed, replaced] = [gate(), gate()];
  const data = oldFolder();

  async function* send(file) {
    listed.open();
    await replaced.passed;
    yield* blockHandler.send(file);
  }
  const server = await started(serve({ data, fileHandler: { ...blockHandler, send } }));
  const downloading = download(await clientOf(server));
  await listed.passed;
  await upload(await clientOf(server), 'a longer one');
  replaced.open();
  expect(await downloading).toBe('old');
});

test.runIf(process.platform === 'linux')(
  'downloads share a descriptor, and give it back however they end',
  async () => {
    const data = scratchFolder({ 'files/a': 'x'.repeat(1 << 20) });
    const pathOf = (fd: string) => (existsSync(`/proc/self/fd/${fd}`) ? readlinkSync(`/proc/self/fd/${fd}`) : '');
    const held = () => readdirSync('/proc/self/fd').filter((fd) => pathOf(fd).startsWith(data)).length;
    const server = await started(serve({ data }));
    const stuck = await rawClient(server, wire);
    stuck.socket.pause();
    stuck.send({ hash: 1, command: 'kit.download', names: Array(100).fill('a') });
    await eventually(() => expect(stuck.socket.readableLength).toBeGreaterThan(0));
    const client = await clientOf(server);
    await client.request('kit.download', { names: ['a'] });
    await expect(client.request('kit.download', { names: ['a', 'missing'] })).rejects.toThrow('Status 404');
    await expect(client.request('kit.download', { names: Array(3000).fill('a') })).rejects.toThrow('Status 500');
    expect(held()).toBe(1);
    stuck.socket.destroy();
    await eventually(() => expect(held()).toBe(0));
  },
);
