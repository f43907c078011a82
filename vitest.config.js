import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { entryPoints } from './scripts/workspace.js';

/** The install test is small and slow, so the usual order by size would leave it running alone. */
class InstallFirst extends BaseSequencer {
  async sort(files) {
    const isInstall = ({ moduleId }) => Number(moduleId.endsWith('install.test.ts'));
    return (await super.sort(files)).sort((a, b) => isInstall(b) - isInstall(a));
  }
}

export default defineConfig({
  resolve: { alias: entryPoints },
  test: {
    globalSetup: 'scripts/worker.js',
    include: ['{packages,tools}/*/src/**/*.test.ts', 'test/**/*.test.ts'],
    // The default leaves one core idle, which on a CI machine is half of them.
    maxWorkers: '100%',
    // Loading the sources again for each file would take as long as many of the tests.
    isolate: false,
    restoreMocks: true,
    sequence: { sequencer: InstallFirst },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
