import { chromium } from 'playwright-core';

/** Starts an installed Chromium that talks to no server of its own accord. */
export function launchBrowser(executablePath, flags = []) {
  const quiet = ['background-networking', 'component-update', 'sync', 'quic', 'gpu'];
  const args = [...quiet.map((name) => `--disable-${name}`), ...flags];
  return chromium.launch({ executablePath, args });
}
