import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (name) => fileURLToPath(new URL(`packages/${name}/src`, import.meta.url));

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
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
