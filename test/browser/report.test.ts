import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { renderHtml } from '../../kit/report/html.js';
import type { Report } from '../../kit/result/result.js';
import {
  classReport,
  defect,
  drawn,
  failedWith,
  failingRun,
  HOSTILE,
  hostileRun,
  report,
  run,
} from '../sample-reports.js';
import { scratchFile } from '../scratch-project.js';
import { crawl, faintText, PHONE, planted, sidewaysOverflow, useBrowser } from './browser.js';

const open = useBrowser();
const fileOf = (value: Report): string => scratchFile('report.html', renderHtml(value));
const listed = (page: Page): Promise<string[]> => page.locator('.requirement:visible .name code').allTextContents();

test.each<[string, Report]>([
  ['one run', report(failingRun())],
  ['no verdict', report(run({ verdict: 'error', checks: [], message: 'Nothing listens.' }))],
  ['no run', report()],
  ['two protocols', report(run({ protocol: 'product' }), failingRun())],
  ['a hundred targets', classReport(100)],
  ['hostile text', report(hostileRun())],
  ['hostile text in a matrix', report(hostileRun(), hostileRun())],
  [
    'hostile text in a class',
    report(...Array(7).fill(hostileRun()), run({ verdict: 'error', checks: [], message: HOSTILE })),
  ],
])('a report of %s has sound links, no planted markup, and fits a phone', async (_, value) => {
  const page = await open(fileOf(value), PHONE);
  expect(await crawl(page)).toEqual({ pages: 1, broken: [] });
  expect(await planted(page)).toEqual([]);
  expect(await sidewaysOverflow(page)).toBe(0);
});

test("a server's text is shown as it was sent", async () => {
  const page = await open(fileOf(report(hostileRun())));
  const actual = await page.locator('.actual pre').first().innerText();
  expect(actual).toContain('<script>globalThis.pwned = 1</script>');
  expect(actual).toContain('\\u001b[2J');
});

test('the filters pick by status and by text, and a link leads past them', async () => {
  const page = await open(fileOf(report(failingRun())));
  expect(await page.locator('h1').innerText()).toBe('FAIL 127.0.0.1:7000 does not conform to sum');
  await page.getByRole('button', { name: 'failed' }).click();
  expect(await listed(page)).toEqual(['SUM-MISSING']);
  expect(await page.locator('h2:visible').allTextContents()).toEqual(['Failures by cause', 'Errors']);

  await page.getByRole('button', { name: 'all' }).click();
  await page.keyboard.press('/');
  await page.keyboard.type('Outlive');
  expect(await listed(page)).toEqual(['SUM-DURABLE']);
  await page.keyboard.type(' nonsense');
  expect(await page.getByText('No requirement fits').isVisible()).toBe(true);

  await page.locator('.to-fix a').first().click();
  expect(await listed(page)).toHaveLength(4);
});

test('a failure has expected beside actual, and a hex view', async () => {
  const finding = (await open(fileOf(report(failingRun())))).locator('.finding.fail');
  const [expected, actual] = await Promise.all(
    ['.expected', '.actual'].map((part) => finding.locator(part).boundingBox()),
  );
  expect(actual?.y).toBe(expected?.y);
  await finding.locator('.bytes summary').first().press('Enter');
  expect(await finding.locator('.bytes pre:visible').innerText()).toMatch(
    /^0000 {2}7b 22 62 22 3a 30 7d 0a +\{"b":0\}\.$/,
  );
});

test('a race is a timeline, and the answers of two servers stand side by side', async () => {
  const page = await open(fileOf(report(run({ checks: [failedWith({ ...defect('a race'), ...drawn('INCR') })] }))));
  const finding = page.locator('.finding.fail').first();
  const bars = await Promise.all((await finding.locator('.timeline rect').all()).map((bar) => bar.boundingBox()));
  const isBefore = (one: number, other: number) => bars[one].x + bars[one].width < bars[other].x;
  expect([bars.length, isBefore(0, 1), isBefore(0, 2), isBefore(1, 2)]).toEqual([3, false, true, true]);
  expect(await finding.locator('.answers th').allTextContents()).toEqual(['Connection', 'Request', 'Oracle', 'Target']);
  expect(await faintText(page)).toEqual([]);
});

test('Back returns from a failure to where its link was, and a reload keeps the filter', async () => {
  const page = await open(fileOf(report(failingRun())), { viewport: { width: 900, height: 400 } });
  await page.getByRole('searchbox').fill('sum');
  await page.getByRole('button', { name: 'warned' }).click();
  await page.reload();
  expect([await page.getByRole('searchbox').inputValue(), await listed(page)]).toEqual(['sum', ['SUM-OPEN']]);

  await page.evaluate(() => scrollTo(0, 90));
  await page.locator('.to-fix a').first().click();
  expect([await listed(page), await page.evaluate(() => scrollY > 200)]).toEqual([
    expect.arrayContaining(['SUM-MISSING']),
    true,
  ]);
  await page.goBack();
  await expect.poll(() => page.evaluate(() => scrollY)).toBe(90);
  expect(await listed(page)).toEqual(['SUM-OPEN']);
});

test('without scripts the failures still show', async () => {
  const page = await open(fileOf(report(failingRun())), { javaScriptEnabled: false });
  expect(await page.locator('.actual:visible').count()).toBe(2);
  expect(await page.locator('button:visible').count()).toBe(0);
});

test.each(['light', 'dark'] as const)('all text can be read in %s', async (colorScheme) => {
  for (const value of [report(failingRun()), classReport(8)]) {
    expect(await faintText(await open(fileOf(value), { colorScheme }))).toEqual([]);
  }
});
