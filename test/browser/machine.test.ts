import { join } from 'node:path';
import type { BrowserContextOptions, Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { findProtocols } from '../../kit/project/find.js';
import { renderSite } from '../../kit/site/render.js';
import { writeSite } from '../../kit/site/write.js';
import { POST_OFFICE } from '../post-office.js';
import { DEMO_MANIFEST, scratchFolder, scratchProject } from '../scratch-project.js';
import { crawl, faintText, PHONE, sidewaysOverflow, useBrowser } from './browser.js';

const open = useBrowser();

async function pageOf(project: string, options?: BrowserContextOptions): Promise<Page> {
  const [out, protocols] = [scratchFolder(), await findProtocols(project)];
  writeSite(out, await renderSite(protocols));
  return open(join(out, protocols[0].id, 'index.html'), options);
}

/** Twelve states in a row, with a way back from each, and thirty operations on one arrow. */
function crowdedProject(): string {
  const names = Array.from({ length: 12 }, (_, at) => (at === 5 ? 'a-state-with-a-very-long-name' : `s${at}`));
  const moves = [
    ...names.slice(1).map((to, at) => [`next-${at}`, { in: [names[at]], to }]),
    ...Array.from({ length: 30 }, (_, at) => [`operation-${at}`, { in: ['s1'], to: 's3' }]),
    ['back', { in: names.slice(2), to: 's1' }],
  ] as [string, object][];
  const operations = moves.map(([name, move]) => [name, { request: `${name}.json`, reply: 'pong.json', ...move }]);
  return scratchProject({
    'spec/demo/protocol.json': {
      ...DEMO_MANIFEST,
      states: Object.fromEntries(names.map((name) => [name, {}])),
      operations: { ...DEMO_MANIFEST.operations, ...Object.fromEntries(operations) },
    },
    ...Object.fromEntries(moves.map(([name]) => [`schemas/demo/${name}.json`, { const: name, examples: [name] }])),
  });
}

/** Text that leaves its box or is too small, and boxes or labels that overlap or leave the drawing. */
function illegible(page: Page): Promise<string[]> {
  return page.$eval('.machine svg', (svg) => {
    const areaOf = (element: Element): DOMRect => element.getBoundingClientRect();
    const holds = (outer: DOMRect, inner: DOMRect): boolean =>
      outer.left <= inner.left + 1 &&
      outer.right >= inner.right - 1 &&
      outer.top <= inner.top + 1 &&
      outer.bottom >= inner.bottom - 1;
    const meet = (a: DOMRect, b: DOMRect): boolean =>
      a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    const frames = [...svg.querySelectorAll('rect')];
    return frames.flatMap((frame) => {
      const texts = [...frame.parentElement.querySelectorAll('text')].map(areaOf);
      const isSound =
        holds(areaOf(svg), areaOf(frame)) &&
        texts.every((text) => holds(areaOf(frame), text) && text.height >= 9) &&
        frames.every((other) => other === frame || !meet(areaOf(frame), areaOf(other)));
      return isSound ? [] : frame.parentElement.textContent;
    });
  });
}

test.each([
  ['a small machine', () => scratchFolder(POST_OFFICE), 4],
  ['a crowded one', crowdedProject, 12],
])('%s is legible on a phone, and its links are sound', async (_, project, states) => {
  const page = await pageOf(project(), PHONE);
  expect(await page.locator('.machine .box').count()).toBe(states);
  expect(await illegible(page)).toEqual([]);
  expect(await sidewaysOverflow(page)).toBe(0);
  expect(await crawl(page)).toEqual({ pages: 3, broken: [] });
});

test.each(['light', 'dark'] as const)('a machine can be read in %s', async (colorScheme) => {
  expect(await faintText(await pageOf(scratchFolder(POST_OFFICE), { colorScheme }))).toEqual([]);
});

test('a box leads to its state, and the search finds an id with dots', async () => {
  const page = await pageOf(scratchFolder(POST_OFFICE));
  await page.locator('.machine .box', { hasText: 'watching' }).click();
  expect(await page.locator(':target').innerText()).toMatch(/^watching\s+Pushes\s+news.json\s+Probe\s+ping$/);
  await page.getByRole('searchbox').fill('post-1.2-1');
  await page.keyboard.press('Enter');
  expect(await page.locator(':target').innerText()).toContain('MUST refuse to end a watch');
});
