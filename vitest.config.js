import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { entryPoints } from './scripts/workspace.js';

/** These files are small and slow, so the usual order by size would leave one running alone. */
const SLOW = /\/(install|formats)\.test\.ts$/;

class SlowFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => Number(SLOW.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}

export default defineConfig({
  resolve: { alias: entryPoints },
  test: {
    globalSetup: 'scripts/worker.js',
    projects: [
      // Beside the sources: quick, and in need of no build.
      { extends: true, test: { name: 'unit', include: ['{packages,tools}/*/src/**/*.test.ts'] } },
      { extends: true, test: { name: 'integration', include: ['test/**/*.test.ts'] } },
    ],
    // The default leaves one core idle, which on a CI machine is half of them.
    maxWorkers: '100%',
    // Loading the sources again for each file would take as long as many of the tests.
    isolate: false,
    restoreMocks: true,
    sequence: { sequencer: SlowFirst },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
