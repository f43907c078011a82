import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const source = (name) => fileURLToPath(new URL(`packages/${name}/src`, import.meta.url));

/** The install test is small and slow, so the usual order by size would leave it running alone. */
class InstallFirst extends BaseSequencer {
  async sort(files) {
    const isInstall = ({ moduleId }) => Number(moduleId.endsWith('install.test.ts'));
    return (await super.sort(files)).sort((a, b) => isInstall(b) - isInstall(a));
  }
}

export default defineConfig({
  // The root package may not depend on the workspace (npm could not install it), so test/ finds
  // the packages through aliases.
  resolve: {
    alias: ['core', 'cli', 'report', 'infer'].map((name) => ({
      find: `@fs/${name}`,
      replacement: source(name),
    })),
  },
  test: {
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
