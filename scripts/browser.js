import { chromium } from 'playwright-core';

/** Starts an installed Chromium that talks to no server of its own accord. */
export function launchBrowser(executablePath) {
  const quiet = ['background-networking', 'component-update', 'sync', 'quic', 'gpu'];
  return chromium.launch({ executablePath, args: quiet.map((name) => `--disable-${name}`) });
}
