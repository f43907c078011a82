import { ESLint } from 'eslint';
import ts from 'typescript-eslint';
import { expect, it } from 'vitest';

const eslint = new ESLint({ overrideConfig: ts.configs.disableTypeChecked });

async function complaintsOf(filePath, from) {
  const [{ messages }] = await eslint.lintText(`import { a } from '${from}';\nexport { a };\n`, {
    filePath,
  });
  return messages.map(({ message }) => message).join('\n');
}

const FORMAT = 'packages/core/src/formats/xv6/driver.ts';

it.each([
  ['packages/core/src/engine.ts', 'node:fs', /may use Node/],
  ['packages/report/src/index.ts', 'path', /may use Node/],
  ['packages/infer/src/index.ts', '@fs/host', /by these names only/],
  ['packages/core/src/index.ts', '@fs/report', /by these names only: none/],
  ['tools/fsck/src/main.ts', '@fs/core/fsck/check', /by these names only/],
  ['packages/host/src/index.ts', '../../core/src/engine.js', /by these names only/],
  ['packages/core/src/fsck/check.ts', '../volume/mount.js', /folders below it/],
  ['packages/core/src/fsck/check.ts', '../formats/fat/driver.js', /names no format/],
  [FORMAT, '../../parts/content.js', /parts\/index\.js\.$/],
  [FORMAT, '../../base/index.js', /parts\/index\.js\.$/],
  ['packages/core/src/fsck/scan.ts', './check.js', /cycle/],
])('%s may not import %s', async (file, from, complaint) => {
  expect(await complaintsOf(file, from)).toMatch(complaint);
});

it.each([
  [FORMAT, '../../parts/index.js'],
  ['packages/report/src/index.ts', '@fs/core/explain'],
  ['packages/host/src/library.ts', 'node:fs'],
])('%s may import %s', async (file, from) => {
  expect(await complaintsOf(file, from)).toBe('');
});
