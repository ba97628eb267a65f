import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { awkwardProject } from '../../test/awkward-project.js';
import { layoutProject } from '../../test/layout-project.js';
import { POST_OFFICE } from '../../test/post-office.js';
import { DEMO_MANIFEST, scratchFolder, scratchProject, writeFiles } from '../../test/scratch-project.js';
import { describeChecks } from '../checks/all.js';
import { docsCommand } from '../cli/docs.js';
import { bundledProtocols } from '../project/find.js';

beforeEach(() => {
  vi.spyOn(console, 'log').mockImplementation(() => {});
});
afterEach(() => vi.restoreAllMocks());

async function site(protocol?: string): Promise<(id: string) => string> {
  const out = scratchFolder();
  expect(await docsCommand({ out, protocol })).toBe(0);
  return (id) => readFileSync(join(out, id, 'index.html'), 'utf8');
}

test('a bundled page states exactly the requirements that bind its protocol, and all its messages', async () => {
  const page = await site();
  for (const protocol of await bundledProtocols()) {
    const { id, requirements, schemas, transcripts, manifest } = protocol;
    const text = page(id);
    const stated = [...text.matchAll(/<li class="rule \w+" id="([^"]+)"/g)].map(([, requirement]) => requirement);
    expect(stated).toEqual([...requirements.keys()]);
    for (const name of Object.keys(schemas.documents)) expect(text).toContain(`id="message.${name}"`);
    for (const name of Object.keys(transcripts)) expect(text).toContain(`id="conversation.${name}"`);
    for (const waived of Object.keys(manifest.waive ?? {})) expect(text).toContain(`common/index.html#${waived}`);
    for (const check of await describeChecks(protocol)) {
      for (const cited of check.requirements) {
        const rule = text.slice(text.indexOf(` id="${cited}"`)).split('</li>', 1)[0];
        expect(rule, `${id} ${cited}`).toContain(`<code>${check.id}</code></a>`);
      }
    }
    expect(text).toContain('<figure class="frame">');
    expect(page('')).toContain(`href="${id}/index.html"`);
  }
  expect(page('hypotenuse')).toContain('0000  00 00 00 1b 7b 22');
  expect(page('printer')).not.toContain('id="json"');
});

test("a project's links lead into the site, and its HTML stays text", async () => {
  const text = (await site(awkwardProject()))('demo');
  for (const link of [
    '<a href="../common/index.html#the-stream">common',
    '<a href="../other/index.html#OTH-PONG">sibling',
    '<a href="../demo/index.html#message.ping.json">schema',
    '<a href="../demo/index.html#conversation.ping">transcript',
    '<a href="#check.transcripts/ping">',
    '<a>unpublished',
    '<a href="http://image.invalid/x.png">remote',
    '<h2 id="search-1">',
  ]) {
    expect(text).toContain(link);
  }
  expect(text.match(/<img[^,>]*/g)).toEqual(['<img src="data:image/svg+xml;base64']);
  expect(text.match(/<script/g)).toHaveLength(3);
  expect(text).not.toContain('href="javascript');
});

test('a message table shows nested members, limits and recursion', async () => {
  const text = (await site(awkwardProject()))('demo').replace(/<[^>]+>/g, '');
  expect(text).toContain('length at most 99');
  expect(text).toContain('exactly one of null, form 2');
  expect(text).toContain('constructor(form 2).inner optionalinteger at least 1');
  expect(text).toContain('Type: array of Tree.');
});

test('it replaces its own files and no others', async () => {
  const [protocol, out] = [scratchProject(), scratchFolder({ 'notes.txt': 'mine', 'demo/extra.html': 'mine' })];
  await docsCommand({ out, protocol });
  writeFiles(protocol, { 'spec/demo/spec.md': '# Renamed\n\n- **DEM-PONG** A ping MUST get a pong.\n' });
  await docsCommand({ out, protocol });
  expect(readFileSync(join(out, 'demo/index.html'), 'utf8')).toContain('Renamed');
  for (const name of ['notes.txt', 'demo/extra.html']) expect(readFileSync(join(out, name), 'utf8')).toBe('mine');
});

test("it writes nothing if a user's file is in the way", async () => {
  const out = scratchFolder({ 'index.html': 'mine' });
  await expect(docsCommand({ out, protocol: scratchProject() })).rejects.toThrow(/index\.html is in the way/);
  expect(readFileSync(join(out, 'index.html'), 'utf8')).toBe('mine');
  expect(existsSync(join(out, 'search.js'))).toBe(false);
});

test('a page shows the machine, the handshake and the new steps, and no secret', async () => {
  const page = (await site(scratchFolder(POST_OFFICE)))('post');
  const text = page
    .replace(/<\/(td|small|dt|h3)>|<br>/g, ' ')
    .replace(/<[^>]+>/g, '')
    .replace(/&(#34|quot);/g, '"')
    .replace(/\s+/g, ' ');
  for (const part of [
    'open ping, fetch the same',
    'open watch watching',
    'Nobody has logged in.',
    'Other operations get a close POST-1.1-2',
    'unwatch watching open in open: {"type":"error","code":409} POST-1.2-1',
    'id at /id, in 1..99',
    'From the client, in this state',
    'The handshake It opens each connection.',
    'in one write {"type":"watch"}',
    'a wait of 50 ms no push that fits',
    '2 times, the next 2 steps',
    'ping with {"loud":true}',
    'The variable POST_PASSWORD gives it too. not shown',
    // The letter's example, in the wire of its state.
    '44 65 61 72 0a 79 6f 75 0a 2e 0a',
  ]) {
    expect(text).toContain(part);
  }
  expect(page).not.toContain('sesame');
  expect(page).toMatch(/id="POST-1.1-1">.*?<p>A server MUST accept a login that has the password.<\/p>/s);
  expect(page).toContain('before [<a href="#POST-1.1-1">POST-1.1-1</a>] is met');
});

test('a secret whose schema takes no stand-in is left out, and the checks are still listed', async () => {
  const ping = { ...DEMO_MANIFEST.operations.ping, with: { text: { $calc: 'options.key' } } };
  const options = { key: { description: 'The key.', secret: true, default: 'c0ffee' } };
  const properties = { text: { type: 'string', pattern: '^[0-9a-f]+$' } };
  const project = scratchProject({
    'spec/demo/protocol.json': { ...DEMO_MANIFEST, options, operations: { ping } },
    'schemas/demo/ping.json': { type: 'object', required: ['text'], properties, examples: [{ text: 'a' }] },
    'suites/demo/transcripts/ping.yaml': undefined,
  });
  const page = (await site(project))('demo');
  expect(page).toContain('id="check.valid/ping"');
  expect(page).not.toMatch(/c0ffee|63 30 66/);
});

describe('a message of a layout', () => {
  /** The rows of its diagram, with each cell's width in bits. */
  function rowsOf(page: string, name: string): string[] {
    const [, table = ''] =
      new RegExp(`id="message.${name}".*?<table class="bits">.*?<tbody>(.*?)</tbody>`, 's').exec(page) ?? [];
    const cell = ([, width, text = '']: string[]) =>
      text.replace(/<br>/g, ' / ').replace(/<.*?>/g, '') + (width && width < '9' ? `:${width}` : '');
    return table
      .split('</tr>')
      .slice(0, -1)
      .map((row) => [...row.matchAll(/<t[hd][^>]*?(?:colspan="(\d)"[^>]*)?>(.*?)<\/t[hd]>/g)].map(cell).join(' | '));
  }

  test('is drawn with the one branch that it takes, and its values', async () => {
    expect(rowsOf((await site('modbus'))('modbus'), 'write-coils')).toEqual([
      '0–1 | transaction:8 | u16, big-endian',
      '2–3 | protocol:8 | u16, big-endian; always 0',
      '4–5 | length:8 | u16, big-endian; the bytes of pdu, plus 1; at most 254',
      '6 | unit:8 | u8',
      ' | pdu',
      '7 | function:8 | u8; 15',
      '8–9 | address:8 | u16, big-endian',
      '10–11 | quantity:8 | u16, big-endian; the items of values',
      '12 | byteCount:8 | u8; the bytes of values',
      ' | values: repeated',
      '13 | [7]:1 | [6]:1 | [5]:1 | [4]:1 | [3]:1 | [2]:1 | [1]:1 | [0]:1 | a flag',
    ]);
  });

  test('is drawn down to bits, across bytes, and its names stay text', async () => {
    const client = [
      { name: '<b>', type: 'u3' },
      { name: 'wide', type: 'u12' },
      { name: 'last', type: 'flag' },
      { name: 'tail', type: 'u8', when: { last: true } },
    ];
    const root = layoutProject({ client, server: 'u8' });
    expect(rowsOf((await site(root))('demo'), 'request')).toEqual([
      '0 | &#60;b&#62;:3 | wide:5 | &#60;b&#62; 3 bits / wide 12 bits',
      '1 | …wide:7 | last:1 | a flag',
      ' | if last is true',
      '2 | tail:8 | u8',
    ]);
  });

  test('in text is a row of words, with only the forms that its schema leaves', async () => {
    const page = (await site('memcached'))('memcached');
    const drawn = (name: string) =>
      new RegExp(`id="message.${name}".*?<ol class="words">(.*?)</figure>`, 's').exec(page)?.[1];
    expect([...(drawn('set-request') ?? '').matchAll(/<b>(\w+)/g)].map(([, name]) => name).join()).toBe(
      'command,key,flags,exptime,bytes,noreply,data',
    );
    expect(drawn('items.json')).toContain('VALUE');
    expect(drawn('status.json')).not.toContain('VALUE');
  });
});

test('a requirement in a paragraph or a table has its anchor and its checks, and a permission stays prose', async () => {
  const spec = `# Demo

A ping MUST get a pong [DEM-PONG]. It MAY rest [DEM-REST].

| id | rule |
| - | - |
| DEM-SOON | It SHOULD come soon. *Not checked: time is free.* |
`;
  const page = (await site(scratchProject({ 'spec/demo/spec.md': spec })))('demo');
  expect(page).toMatch(
    /<li class="rule must" id="DEM-PONG">.*?A ping MUST get a pong\..*?valid\/ping.*?<\/li>.*?<p>It MAY rest \[DEM-REST\]/s,
  );
  expect(page).toMatch(/<tr id="DEM-SOON">\s*<td>\s*<a href="#DEM-SOON">.*?It SHOULD come soon/s);
});
