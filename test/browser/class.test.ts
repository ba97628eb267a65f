import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { renderHtml } from '../../kit/report/html.js';
import type { Report } from '../../kit/result/result.js';
import { check, classReport, report, run } from '../sample-reports.js';
import { scratchFile } from '../scratch-project.js';
import { useBrowser } from './browser.js';

const open = useBrowser();
const fileOf = (value: Report): string => scratchFile('class.html', renderHtml(value));
const texts = (page: Page, selector: string): Promise<string[]> =>
  page.locator(`${selector}:visible`).allTextContents();
const cards = (page: Page): Promise<string[]> => texts(page, '.run > summary > b');

/** Each target breaks the requirements whose number its own divides. Their names differ only in the middle. */
function wideClass(size: number): Report {
  const runs = Array.from({ length: size }, (_, target) => {
    const statusOf = (id: number) => ((id + 1) % (target + 2) === 0 ? 'fail' : 'pass');
    const checks = Array.from({ length: 70 }, (_, id) => check(`c${id}`, [`LONG-REQUIREMENT-${id}`], statusOf(id)));
    return run({ name: `submissions/autumn/assignment-3/student-${target}/sockets/server`, verdict: 'fail', checks });
  });
  return report(...runs);
}

/** The cells and names that reach past the page or past a box that clips them. */
const clipped = (page: Page): Promise<string[]> =>
  page.$$eval('.matrix, .matrix th a, .targets a, .run > summary > b', (parts) =>
    parts
      .filter((part) => {
        const overflows = part.scrollWidth > part.clientWidth + 1 || part.scrollHeight > part.clientHeight + 1;
        return overflows || part.getBoundingClientRect().right > document.documentElement.clientWidth;
      })
      .map((part) => part.textContent.slice(0, 80)),
  );

test('the page begins with the targets by verdict, and then the requirements that most of them break', async () => {
  const value = classReport(8);
  value.runs[1] = run({ name: 'student-2', checks: [check('a', ['SUM-RESULT']), check('b', ['SUM-OPEN'], 'warn')] });
  const page = await open(fileOf(value));
  expect((await texts(page, 'h2')).slice(0, 2)).toEqual([
    'Targets by verdict',
    'sum: requirements by how many targets break them',
  ]);
  expect(await texts(page, '.targets h3')).toEqual(['FAIL 3 targets', 'NO VERDICT 1 target', 'PASS 4 targets']);
  expect((await texts(page, '.targets a')).slice(2, 5)).toEqual(['student-7 50 %', 'student-8 0 %', 'student-2 100 %']);
  expect(await texts(page, '.ranking summary :is(b, .name code)')).toEqual([
    '4 of 8',
    'SUM-OPEN',
    '3 of 8',
    'SUM-MISSING',
  ]);
});

test.each([5, 8])('among %i targets, a verdict or a name leaves just those targets, with their runs', async (size) => {
  const page = await open(fileOf(classReport(size)));
  const inMatrix = () => texts(page, '.matrix th a');
  await page.getByRole('button', { name: 'passed' }).click();
  const passed = [2, 3, 5, 6].filter((number) => number < size).map((number) => `student-${number}`);
  expect([await cards(page), await inMatrix()]).toEqual([passed, passed]);

  await page.getByRole('button', { name: 'all' }).click();
  for (const name of ['student-2', 'student-4', `student-${size}`]) {
    await page.getByRole('searchbox').fill(name.toUpperCase());
    expect([await cards(page), await inMatrix()]).toEqual([[name], [name]]);
  }
  await page.getByRole('searchbox').fill('sum-missing');
  expect(await cards(page)).toEqual(['student-1', 'student-4', 'student-7'].slice(0, size === 5 ? 2 : 3));
  await page.getByRole('searchbox').fill('nobody');
  expect(await page.getByText('No target fits').isVisible()).toBe(true);
});

test('a cell opens a failure that says whose it is, Back returns to the cell, and a reload keeps the filter', async () => {
  const page = await open(fileOf(classReport(100)));
  await page.getByRole('button', { name: 'failed' }).click();
  const cell = page.getByRole('link', { name: 'student-97: SUM-MISSING failed' });
  await cell.scrollIntoViewIfNeeded();
  const before = await cell.boundingBox();
  await cell.click();
  expect(await texts(page, '.finding.pointed :is(.whose, .check code)')).toEqual(['student-97', 'errors/missing']);
  expect((await page.locator('.finding.pointed .whose').boundingBox()).y).toBeLessThan(page.viewportSize().height);

  await page.goBack();
  await expect.poll(() => cell.boundingBox()).toEqual(before);
  expect(await page.locator('.finding:visible').count()).toBe(0);
  await page.reload();
  expect([(await cards(page)).length, await cell.boundingBox()]).toEqual([33, before]);
  await page.goForward();
  await expect.poll(() => texts(page, '.finding.pointed .whose')).toEqual(['student-97']);
});

test.each([6, 40])('no column, row or long name of %i targets is cut, at 1400 px or on paper', async (size) => {
  const page = await open(fileOf(wideClass(size)), { viewport: { width: 1400, height: 900 } });
  expect(await clipped(page)).toEqual([]);
  await page.emulateMedia({ media: 'print' });
  // A4 within the usual margins.
  await page.setViewportSize({ width: 718, height: 1046 });
  expect(await clipped(page)).toEqual([]);
  expect(await page.locator('.matrix td .mark:visible').count()).toBe(70 * size);
});
