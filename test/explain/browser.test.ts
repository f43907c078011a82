import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { explain } from '@fs/core';
import { htmlReport, svgReport } from '@fs/report';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../../scripts/browser.js';
import { sampleVolume } from '../support/explain.js';
import { findTool, lacks } from '../support/needs.js';
import { scratch } from '../support/run.js';

const HOSTILE = ['<img src=x onerror=f()>', '"><script>f()<', '<!--', "' onclick='f()"];

describe.skipIf(lacks('chromium'))('the page', () => {
  const volume = sampleVolume({ type: 'contig' });
  for (const name of HOSTILE) volume.writeFile(`/${name}`, 'x');
  const report = explain(volume);
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser(findTool('chromium'));
  });
  afterAll(() => browser?.close());

  /** Opens a report. Any error in it, and any request but the first, fails the test. */
  async function open(options = {}, name = 'report.html', text = htmlReport(report, '<b>.img')) {
    const path = join(scratch(), name);
    writeFileSync(path, [...text].join(''));
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
    const events = [];
    page.on('request', (request) => events.push(request.url()));
    page.on('pageerror', (error) => events.push(error.message));
    page.on('console', (message) => events.push(message.text()));
    onTestFinished(async () => {
      await page.close();
      expect(events).toEqual([pathToFileURL(path).href]);
    });
    await page.goto(pathToFileURL(path).href);
    return page;
  }

  const rowOf = (page, name) => page.locator('tr', { has: page.getByText(name, { exact: true }) });
  const litBytes = (page) => page.locator('pre span.lit').allTextContents();

  test('links bytes and fields both ways, by pointer and by keyboard', async () => {
    const page = await open();
    await rowOf(page, 'magicNum').hover();
    expect(await litBytes(page)).toEqual(['40 E2 01 00 00 00 00 00', '@.......']);
    await page.locator('pre span[title=sizeOfBlock]').hover();
    expect(await page.locator('tr.lit b').allTextContents()).toEqual(['sizeOfBlock']);
    await page.mouse.move(0, 0);
    await rowOf(page, 'sizeOfBlock').focus();
    await page.keyboard.press('Shift+Tab');
    expect(await litBytes(page)).toEqual(['32 00 00 00', '2...']);
  });

  test('follows pointers without scripts, and has no dead link', async () => {
    const page = await open({ javaScriptEnabled: false });
    await rowOf(page, 'rootDirectory').locator('a').click();
    expect(await page.locator(':target pre').textContent()).toMatch(/^001000: 03 00/);
    const dead = await page.evaluate(() =>
      [...document.querySelectorAll('a')]
        .map((link) => link.getAttribute('href'))
        .filter((href) => document.querySelectorAll(`[id="${href.slice(1)}"]`).length !== 1),
    );
    expect(dead).toEqual([]);
  });

  test('shows hostile names as text', async () => {
    const page = await open();
    const text = await page.locator('body').textContent();
    for (const name of [...HOSTILE, '<b>.img']) expect(text).toContain(name);
    expect(await page.locator('img, [onclick], main script').count()).toBe(0);
  });

  test('keeps its colours without its style sheet, as in a word processor', async () => {
    const page = await open();
    await page.evaluate(() => document.querySelector('style').remove());
    const colourOf = (locator) =>
      locator.evaluate((each) => getComputedStyle(each).backgroundColor);
    const bytes = await colourOf(page.locator('pre span[title=magicNum]'));
    expect(bytes).toMatch(/^rgb\(/);
    expect(await colourOf(rowOf(page, 'magicNum').locator('code'))).toBe(bytes);
  });

  test('is dark on a dark screen, and light and whole on paper', async () => {
    const a4 = { width: Math.floor(((210 - 2 * 14) / 25.4) * 96), height: 1000 };
    const page = await open({ colorScheme: 'dark', viewport: a4 });
    const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    expect(await paper()).toBe('rgb(20, 23, 27)');
    await page.emulateMedia({ media: 'print' });
    expect(await paper()).toBe('rgb(255, 255, 255)');
    const tooWide = await page.evaluate(() =>
      [...document.querySelectorAll('html, pre, .scroll, td')]
        .filter((each) => each.scrollWidth > each.clientWidth + 1)
        .map((each) => each.textContent.slice(0, 40)),
    );
    expect(tooWide).toEqual([]);
  });

  test('the SVG figure is well formed', async () => {
    const page = await open({}, 'map.svg', [svgReport(report, '<b>.img')]);
    expect(await page.locator('parsererror').count()).toBe(0);
    expect(await page.locator('text').allTextContents()).toContain('/noise.bin');
  });
});
