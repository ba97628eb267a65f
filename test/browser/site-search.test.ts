import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { bundledProtocols } from '../../kit/project/find.js';
import { renderSite } from '../../kit/site/render.js';
import { writeSite } from '../../kit/site/write.js';
import { useBrowser } from './browser.js';

const open = useBrowser();
const site = mkdtempSync(join(tmpdir(), 'site-search-'));
const reaper = join(site, 'reaper/index.html');

beforeAll(async () => {
  const protocols = (await bundledProtocols()).filter(({ id }) => ['hypotenuse', 'reaper'].includes(id));
  writeSite(site, await renderSite(protocols));
});
afterAll(() => rmSync(site, { recursive: true }));

test('a search leaves the page where it is', async () => {
  const page = await open(reaper);
  await page.evaluate(() => scrollTo(0, 3000));
  await page.keyboard.press('/');
  await page.keyboard.type('connection');
  for (const key of ['ArrowDown', 'ArrowDown', 'ArrowUp', 'ArrowUp', 'Escape']) await page.keyboard.press(key);
  expect(await page.evaluate(() => scrollY)).toBe(3000);
});

test('a new search replaces the text of the last', async () => {
  const page = await open(reaper);
  for (const [text, key] of [
    ['rpr-ping', 'Enter'],
    ['voiding', 'ArrowDown'],
    ['stop', 'ArrowDown'],
  ] as const) {
    await page.keyboard.press('/');
    await page.keyboard.type(text);
    expect(await page.getByRole('searchbox').inputValue()).toBe(text);
    await page.keyboard.press(key);
  }
  await page.getByLabel('Show the bytes').first().focus();
  await page.keyboard.type('/ping');
  expect(await page.getByRole('searchbox').inputValue()).toBe('ping');
});

test('text from a report finds what it names', async () => {
  const page = await open(reaper);
  const hits = async (text: string): Promise<string[]> => {
    await page.getByRole('searchbox').fill(text);
    return page.$$eval('#kitResults a', (links) => links.map((link) => link.getAttribute('href').slice(3)));
  };
  const rule = 'hypotenuse/index.html#HYP-ERR-MISSING';
  const check = 'hypotenuse/index.html#check.errors/missing-member/hypotenuse';
  for (const text of [
    'HYP-ERR-MISSING (MUST)',
    '**HYP-ERR-MISSING**:',
    '"requirement": "HYP-ERR-MISSING",',
    'A request without `operation`, or for operation 1 without `a` or\t`b`, MUST get error 3.',
  ]) {
    expect((await hits(text))[0], text).toBe(rule);
  }
  expect(await hits('FAIL  errors/missing-member/hypotenuse  HYP-ERR-MISSING (MUST)  2 failures')).toEqual([
    rule,
    check,
  ]);
  expect(await hits('npx conformance --target localhost:1 --only=errors/missing-member/hypotenuse')).toEqual([check]);
  expect((await hits('A request without operation MUST get error 3, xyzzy'))[0]).toBe(rule);
  expect(await page.locator('#kitResults').innerText()).toContain('Nothing has all these words.');
});

test('a long list of results says how many there are, and shows the rest', async () => {
  const page = await open(reaper);
  await page.getByRole('searchbox').fill('server');
  const [, total] = /^The first 30 of (\d+) results/.exec(await page.locator('#kitResults').innerText()) ?? [];
  expect(await page.locator('#kitResults a').count()).toBe(30);
  await page.getByRole('button', { name: 'Show all' }).click();
  expect(await page.locator('#kitResults a:visible').count()).toBe(Number(total));
});
