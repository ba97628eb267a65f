import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Locator, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { Protocol } from '../../kit/checks/types.js';
import { bundledProtocols, findProtocols } from '../../kit/project/find.js';
import { renderSite } from '../../kit/site/render.js';
import { writeSite } from '../../kit/site/write.js';
import { hasReply } from '../../kit/spec/messages.js';
import { matches } from '../../kit/spec/pattern/index.js';
import { POST_OFFICE } from '../post-office.js';
import { rawSocket, speakFor, started } from '../reference-harness.js';
import { scratchFolder, scratchProject } from '../scratch-project.js';
import { protocols } from '../servers/index.js';
import { useBrowser } from './browser.js';

const open = useBrowser();
const site = mkdtempSync(join(tmpdir(), 'site-wire-'));
const fileOf = (id: string): string => join(site, id, 'index.html');
const byId = (page: Page, id: string): Locator => page.locator(`[id="${id}"]`);

beforeAll(async () => writeSite(site, await renderSite(await bundledProtocols())));
afterAll(() => rmSync(site, { recursive: true }));

async function pageOf(project: string, id: string): Promise<Page> {
  const out = scratchFolder();
  writeSite(out, await renderSite(await findProtocols(project)));
  return open(join(out, id, 'index.html'));
}

interface Shown {
  readonly isClients: boolean;
  readonly bytes: Buffer;
}

/** The messages of a diagram, as a reader would copy them from its hex dumps. */
async function shownIn(diagram: Locator): Promise<Shown[]> {
  const items = await diagram
    .locator('li.message')
    .evaluateAll((all) => all.map((li) => ({ from: li.className, dump: li.querySelector('pre')?.textContent ?? '' })));
  const hexOf = (dump: string): string => dump.replace(/^.{6}(.{47}).*$/gm, '$1').replace(/\s/g, '');
  return items.map(({ from, dump }) => ({
    isClients: from.includes('client'),
    bytes: Buffer.from(hexOf(dump), 'hex'),
  }));
}

/** Sends the client's bytes on a new connection, and waits wherever the server is shown to speak. */
async function play(server: { port: number }, protocol: Protocol, shown: readonly Shown[]) {
  const client = speakFor('client', await rawSocket(server), protocol.wire({}));
  for (const { isClients, bytes } of shown) isClients ? client.socket.write(bytes) : await client.next();
  return client;
}

test.each(protocols)('the reference server of %s answers the bytes that are shown', async (id) => {
  const [protocol] = await findProtocols(id);
  const { manifest, schemas, transcripts } = protocol;
  const settings = { host: '127.0.0.1', port: 0, data: scratchFolder(), options: {}, wire: protocol.wire({}) };
  const server = await started((await protocol.referenceServer()).serve(settings));
  const page = await open(fileOf(id));

  for (const { request, reply } of Object.values(manifest.operations).filter(hasReply)) {
    const diagram = byId(page, `message.${request}`).locator('.wire:has(li.from-client:last-child)');
    const client = await play(server, protocol, await shownIn(diagram));
    let answer = await client.next();
    while (manifest.pushes?.some((name) => schemas.validator(name)(answer))) answer = await client.next();
    const fitting = [reply, manifest.interim].filter((name) => name && schemas.validator(name)(answer));
    expect(fitting, `${request} got ${JSON.stringify(answer)}`).not.toEqual([]);
    client.socket.destroy();
  }
  for (const [name, { steps }] of Object.entries(transcripts)) {
    const shown = await shownIn(byId(page, `conversation.${name}`));
    expect(
      shown.filter(({ bytes }) => bytes.length === 0),
      name,
    ).toEqual([]);
    const { received, socket } = await play(server, protocol, shown);
    const expected = steps.filter((step) => 'expect' in step).map((step) => step.expect);
    const replies = received.slice(-expected.length);
    expect(
      replies.map((reply, at) => matches(expected[at], reply, { schemas })),
      name,
    ).not.toContain(false);
    socket.destroy();
  }
});

test('a conversation shows values, and on request their bytes behind the stream header', async () => {
  const conversation = byId(await open(fileOf('services'), { javaScriptEnabled: false }), 'conversation.each-service');
  expect(await conversation.innerText()).toContain('shown as decoded values');
  expect(await conversation.innerText()).not.toMatch(/stream header|0000 {2}/);
  await conversation.getByLabel('Show the bytes').check();
  expect(await conversation.innerText()).toMatch(/the stream header\s+0000 {2}ac ed 00 05 .*?"echo".*?0000 {2}74 00/s);
});

test('a message that a mode switch frames is shown with the messages that switch', async () => {
  const shown = await shownIn(byId(await open(fileOf('ideal')), 'message.block.json'));
  expect(shown.map(({ bytes }) => bytes.toString('latin1'))).toEqual([
    expect.stringContaining('"kit.upload"'),
    expect.stringContaining('"status":1}'),
    '\0\x0akit-hi.txt\0\0\0\0\0\0\0\x02hi',
  ]);
});

test('a request is shown with the way to its state, and with no secret', async () => {
  const page = await pageOf(scratchFolder(POST_OFFICE), 'post');
  const textsOf = async (name: string) => (await shownIn(byId(page, `message.${name}`))).map(({ bytes }) => `${bytes}`);
  const [hello, login, ok] = ['hello"', 'login","password":"SECRET"', 'ok"'].map((rest) => `{"type":"${rest}}\n`);
  expect(await textsOf('letter.json')).toEqual([hello, login, ok, '{"type":"write"}\n', ok, 'Dear\nyou\n.\n']);
  expect(await textsOf('login.json')).toEqual([hello, login]);
  const all = Buffer.concat((await shownIn(page.locator('main'))).map(({ bytes }) => bytes));
  expect(all.includes('sesame')).toBe(false);
});

test('a link to a check shows what it sends and expects', async () => {
  const page = await open(fileOf('hypotenuse'));
  const shown = async (requirement: string, check: string): Promise<string> => {
    await page
      .locator(`#${requirement} footer`)
      .getByRole('link', { name: check, exact: true, includeHidden: true })
      .first()
      .dispatchEvent('click');
    return page.locator('.check[open]:target').innerText();
  };
  expect(await shown('HYP-ERR-MISSING', 'errors/missing-member/hypotenuse')).toMatch(/{"a":3,"b":4}.*{"error":3}/s);
  expect(await shown('HYP-NEGATIVE', 'sides/negative')).toMatch(/case 1 of 5.*"a":-3.*"result":<about 5>.*"error":2/s);
  expect(await shown('COM-SPLIT', 'stream/split-header')).toContain('in parts of 1 + 30 bytes');
  expect(await shown('HYP-ERR-MISSING', 'transcripts/errors')).toContain('It plays the conversation');
  expect(await shown('COM-CLIENT-SPLIT', 'stream/split')).toContain('messages in parts, with pauses');
});

test('the rules of a schema are told in words', async () => {
  const properties = {
    type: { const: 'ping' },
    name: { type: 'string', not: { const: 'root' }, format: 'hostname', default: 'a' },
    tags: { type: 'array', uniqueItems: true, contains: { type: 'string', minLength: 2 } },
    more: { type: 'object', propertyNames: { pattern: '^a' }, additionalProperties: { type: 'integer' } },
  };
  const condition = JSON.parse('{"if":{"properties":{"name":{"const":"b"}}},"then":{"required":["tags"]}}');
  const ping = { required: ['type'], properties, not: { required: ['id'] }, dependencies: { more: ['name'] } };
  const schema = { type: 'object', ...ping, ...condition, examples: [{ type: 'ping' }] };
  const page = await pageOf(scratchProject({ 'schemas/demo/ping.json': schema }), 'demo');
  const text = (await byId(page, 'message.ping.json').locator('> p, .members').allInnerTexts()).join(' ');
  for (const words of [
    'has no member id; with more it also has name; if (name: "b"), then (has tags)',
    'not "root"; in the format hostname; by default "a"',
    'no item twice; has an item that fits (string, length at least 2)',
    'the name of each member: (matches ^a); any other member: integer',
  ]) {
    expect(text).toContain(words);
  }
  expect(text).not.toContain('{');
});
