import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { bundledProtocols, findProtocols } from '../../kit/project/find.js';
import { renderSite } from '../../kit/site/render.js';
import { writeSite } from '../../kit/site/write.js';
import { awkwardProject } from '../awkward-project.js';
import { scratchFolder } from '../scratch-project.js';
import { protocols } from '../servers/index.js';
import { crawl, faintText, PHONE, planted, sidewaysOverflow, useBrowser } from './browser.js';

const open = useBrowser();
const site = mkdtempSync(join(tmpdir(), 'spec site #1 '));
const fileOf = (id: string): string => join(site, id, 'index.html');
const focused = (page: Page): Promise<string> => page.locator(':focus').innerText();
const background = (page: Page): Promise<string> =>
  page.evaluate(() => getComputedStyle(document.body).backgroundColor);

beforeAll(async () => writeSite(site, await renderSite(await bundledProtocols())));
afterAll(() => rmSync(site, { recursive: true }));

test('the index leads to every page, and no link or anchor is broken', async () => {
  expect(await crawl(await open(fileOf('')))).toEqual({ pages: protocols.length + 2, broken: [] });
});

test.each(['', 'common', ...protocols])('the page "%s" fits a phone', async (id) => {
  expect(await sidewaysOverflow(await open(fileOf(id), PHONE))).toBe(0);
});

test.each(['modbus', 'memcached'])('the diagrams of %s have sound links, and fit a phone', async (id) => {
  const out = scratchFolder();
  writeSite(out, await renderSite(await findProtocols(id)));
  const page = await open(join(out, id, 'index.html'), PHONE);
  expect(await page.locator('.message :is(.bits, .words)').count()).toBeGreaterThan(10);
  expect(await sidewaysOverflow(page)).toBe(0);
  expect(await crawl(page)).toEqual({ pages: 3, broken: [] });
});

test("an awkward project's site has sound links, no planted markup, and fits a phone", async () => {
  const out = scratchFolder();
  writeSite(out, await renderSite(await findProtocols(awkwardProject())));
  const page = await open(join(out, 'demo/index.html'), PHONE);
  expect(await planted(page)).toEqual([]);
  expect(await sidewaysOverflow(page)).toBe(0);
  await page.getByRole('searchbox').fill('<');
  expect(await page.locator('#kitResults a').count()).toBeGreaterThan(0);
  expect(await page.locator('#kitResults :is(b, small, span) *').count()).toBe(0);
  expect(await crawl(page)).toEqual({ pages: 4, broken: [] });
});

test('every entry of the search leads to a place that exists', async () => {
  const page = await open(fileOf(''));
  const index = await page.evaluate<{ id: string; entries: { id: string }[] }[]>('searchIndex');
  expect(index.map(({ id }) => id).sort()).toEqual([...protocols, 'common'].sort());
  for (const { id, entries } of index) {
    const lost = await (await open(fileOf(id))).evaluate(
      (all) => all.filter(({ id }) => !document.getElementById(id)),
      entries,
    );
    expect(lost).toEqual([]);
  }
});

test('the search finds an id on another page, by keyboard alone', async () => {
  const page = await open(fileOf('jrr'));
  await page.keyboard.press('/');
  await page.keyboard.type('hyp-err-missing');
  await page.keyboard.press('Enter');
  await page.waitForURL(/hypotenuse\/index.html#HYP-ERR-MISSING$/);
  expect(await page.locator(':target').innerText()).toContain('MUST get error 3');
});

test("the search takes words, puts this page's hits first, and closes", async () => {
  const page = await open(fileOf('reaper'));
  const results = page.locator('#kitResults');
  await page.keyboard.press('/');
  await page.keyboard.type('Close  connection');
  await page.keyboard.press('ArrowDown');
  expect(await focused(page)).toContain('Reaper ·');
  expect(await results.innerText()).toContain('Hypotenuse ·');
  await page.keyboard.press('Escape');
  expect(await results.isVisible()).toBe(false);
  await page.keyboard.type('xyzzy');
  expect(await results.innerText()).toBe('Nothing found.');
});

test('the first Tab skips to the text, and a requirement links to its checks and back', async () => {
  const page = await open(fileOf('hypotenuse'));
  await page.keyboard.press('Tab');
  expect(await focused(page)).toBe('Skip to the content');
  await page.keyboard.press('Enter');
  await page.keyboard.press('Tab');
  expect(await page.locator('main :focus-visible').count()).toBe(1);

  await page.locator('#HYP-NEGATIVE').getByRole('link', { name: 'sides/negative' }).press('Enter');
  await page.locator('.check:target').getByRole('link', { name: 'HYP-NEGATIVE' }).first().press('Enter');
  expect(await page.locator(':target').getAttribute('id')).toBe('HYP-NEGATIVE');
});

test('on a phone the contents are folded, and lead to a heading that the bar does not hide', async () => {
  const page = await open(fileOf('services'), { ...PHONE, reducedMotion: 'reduce' });
  const link = page.locator('.contents').getByText('Storyboard', { exact: true });
  expect(await link.isVisible()).toBe(false);
  await page.locator('.contents summary').click();
  await link.click();
  const [bar, heading] = [await page.locator('.bar').boundingBox(), await page.locator(':target').boundingBox()];
  expect(heading.y).toBeGreaterThanOrEqual(Math.max(0, bar.y + bar.height));
  expect(heading.y).toBeLessThan(200);
});

test("the colours follow the system, and the reader's choice lasts", async () => {
  const [light, dark] = [await open(fileOf('jrr')), await open(fileOf('jrr'), { colorScheme: 'dark' })];
  expect(await background(light)).not.toBe(await background(dark));
  await light.getByRole('button', { name: 'light and dark' }).press('Enter');
  await light.reload();
  expect(await background(light)).toBe(await background(dark));
});

test.each(['light', 'dark'] as const)('all text can be read in %s', async (colorScheme) => {
  expect(await faintText(await open(fileOf('ideal'), { colorScheme }))).toEqual([]);
});

test('without scripts the spec and its contents still show', async () => {
  const page = await open(fileOf('hypotenuse'), { javaScriptEnabled: false });
  expect(await page.locator('#HYP-RESULT').isVisible()).toBe(true);
  expect(await page.locator('.contents').getByText('Errors').isVisible()).toBe(true);
  expect(await page.locator(':is([type=search], button):visible').count()).toBe(0);
});
