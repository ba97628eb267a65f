import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';

export const PHONE = { viewport: { width: 375, height: 700 } };

function findChromium(): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const paths = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) => folders.map((f) => join(f, name)));
  const path = paths.find((candidate) => existsSync(candidate));
  if (!path) throw new Error('These tests need chromium on the PATH. On Debian: apt-get install chromium');
  return path;
}

/** One browser for a test file. A test fails if a page that it opened logs anything or reaches for the network. */
export function useBrowser(): (file: string, options?: BrowserContextOptions) => Promise<Page> {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium() });
  });
  afterAll(() => browser?.close());

  return async (file, options = {}) => {
    const page = await browser.newPage({ ...options, offline: true });
    const faults: string[] = [];
    page.on('console', (message) => faults.push(message.text()));
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('request', (request) => /^(file|data):/.test(request.url()) || faults.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(pathToFileURL(file).href);
    return page;
  };
}

/** Visits every page that can be reached from this one. Returns how many, and each link or id that is broken. */
export async function crawl(page: Page): Promise<{ pages: number; broken: string[] }> {
  const idsByPage = new Map<string, string[]>();
  const links = new Set([page.url()]);
  const broken: string[] = [];
  for (const link of links) {
    const [address = '', fragment] = link.split('#');
    if (!idsByPage.has(address)) {
      await page.goto(address);
      const ids = await page.$$eval('[id]', (elements) => elements.map((element) => element.id));
      broken.push(...ids.filter((id, index) => ids.indexOf(id) !== index).map((id) => `${address} repeats ${id}`));
      idsByPage.set(address, ids);
      const found = await page.$$eval('a[href]', (anchors) =>
        anchors.map((a) => new URL(a.getAttribute('href'), location.href).href),
      );
      for (const href of found) if (!/^https?:/.test(href)) links.add(href);
    }
    if (fragment !== undefined && !idsByPage.get(address)?.includes(decodeURIComponent(fragment))) broken.push(link);
  }
  return { pages: idsByPage.size, broken };
}

/** How far the page scrolls sideways with everything unfolded. */
export function sidewaysOverflow(page: Page): Promise<number> {
  return page.evaluate(() => {
    for (const details of document.querySelectorAll('details')) details.open = true;
    return document.documentElement.scrollWidth - innerWidth;
  });
}

/** What hostile text would have made, had it been taken for HTML. */
export function planted(page: Page): Promise<string[]> {
  return page.$$eval('main script, img:not([src^="data:"]), [onerror], [onfocus], [href^="javascript"]', (elements) =>
    elements.map((element) => element.outerHTML),
  );
}

/** The kinds of text whose contrast is under the 4.5 of WCAG's level AA. Gradients are left out of the reckoning. */
export function faintText(page: Page): Promise<string[]> {
  return page.evaluate(() => {
    const canvas = new OffscreenCanvas(1, 1).getContext('2d', { willReadFrequently: true });
    const luminance = (layers: string[]): number => {
      for (const layer of layers) Object.assign(canvas, { fillStyle: layer }).fillRect(0, 0, 1, 1);
      const [r, g, b] = [...canvas.getImageData(0, 0, 1, 1).data].map((byte) =>
        byte <= 10 ? byte / 255 / 12.92 : ((byte / 255 + 0.055) / 1.055) ** 2.4,
      );
      return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
    };
    const behind = (element: Element | null): string[] =>
      element ? [...behind(element.parentElement), getComputedStyle(element).backgroundColor] : ['white'];
    const faint = [...document.body.querySelectorAll(':not(script)')].flatMap((element) => {
      if (![...element.childNodes].some((node) => node instanceof Text && node.data.trim())) return [];
      const layers = behind(element);
      const ratio = luminance(layers) / luminance([...layers, getComputedStyle(element).color]);
      const contrast = Math.max(ratio, 1 / ratio);
      return contrast < 4.5 ? `${element.localName}.${element.className} ${contrast.toFixed(1)}` : [];
    });
    return [...new Set(faint)];
  });
}
