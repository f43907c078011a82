// Redraws docs/images/report.png from the built programs. CHROMIUM names the browser.
/* global document */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { launchBrowser } from './browser.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'fs-toolkit-'));
const env = { ...process.env, SOURCE_DATE_EPOCH: '1700000000' };

function run(program, args, input) {
  const file = join(root, 'dist/bin', `${program}.cjs`);
  execFileSync(process.execPath, [file, ...args], { cwd: folder, env, input });
}

const browser = await launchBrowser(process.env.CHROMIUM ?? '/usr/bin/chromium', [
  '--disable-lcd-text',
]);
try {
  run('fs-mkfs', ['-q', '-t', 'contig', 'disk.img']);
  run('fs-ops', ['disk.img', 'mkdir', '/docs']);
  run('fs-ops', ['disk.img', 'write', '/docs/essay.txt', '-'], 'x'.repeat(9000));
  run('fs-ops', ['disk.img', 'write', '/photo.jpg', '-'], 'x'.repeat(30_000));
  run('fs-explain', ['disk.img', '-o', 'report.html']);

  const page = await browser.newPage({ viewport: { width: 1060, height: 1200 } });
  await page.goto(pathToFileURL(join(folder, 'report.html')).href);
  // Two sections of the report are enough to show what it is like.
  await page.evaluate(() => {
    for (const part of document.querySelectorAll('body > header, nav, section')) {
      if (!/Block map|Volume control/.test(part.querySelector('h2')?.textContent)) part.remove();
    }
    for (const part of document.querySelectorAll('h2 span, h2 + p')) part.remove();
    document.body.style.padding = '1px 28px';
  });
  await page.locator('tr', { hasText: 'magicNum' }).hover();
  await page.locator('body').screenshot({ path: join(root, 'docs/images/report.png') });
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
