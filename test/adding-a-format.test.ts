import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { explain, formatVolume, openVolume } from '@fs/core';
import { Fit, Transaction } from '@fs/core/parts';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { runModel } from './support/model.js';
import { ROOT } from './support/needs.js';
import { scratch } from './support/run.js';

/** Writes the files of the worked example, as its reader would. */
function writeExample() {
  const folder = scratch();
  const page = readFileSync(join(ROOT, 'docs/adding-a-format.md'), 'utf8');
  const parts = JSON.stringify(join(ROOT, 'packages/core/src/parts/index.js'));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  for (const [, name, code] of page.matchAll(/^```ts\n\/\/ (\S+)\n([^]*?)^```/gm)) {
    writeFileSync(join(folder, name), code.replace("'../../parts/index.js'", parts));
  }
  return join(folder, 'index.ts');
}

async function loadExample() {
  const { tiny } = await import(writeExample());
  return { ...tiny, ...(await tiny.load()) };
}

it('has an example that the compiler accepts', () => {
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, ROOT);
  const program = ts.createProgram([writeExample()], {
    ...options,
    typeRoots: [join(ROOT, 'node_modules/@types')],
  });
  const errors = ts.getPreEmitDiagnostics(program);
  expect(
    errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
  ).toEqual([]);
});

it('has an example that agrees with the model', async () => {
  runModel({ format: await loadExample(), size: 300_000 }, 0);
});

it('has an example that is recognised, explained and repaired', async () => {
  const format = await loadExample();
  const volume = formatVolume({ format });
  volume.writeFile('/note', 'text');
  expect(format.probe(new Transaction(volume.mount.device))).toBe(Fit.certain);
  const fields = explain(volume, { select: ['/note'] }).regions.flatMap((region) => region.fields);
  expect(fields).toContainEqual(expect.objectContaining({ name: 'size', value: 4 }));

  // The bitmap, and the count of free blocks.
  const damaged = openVolume(volume.bytes.slice().fill(0, 8, 1024), { format });
  expect(new Set(damaged.check().map(({ code }) => code))).toEqual(
    new Set(['block-marked-free', 'free-count']),
  );
  damaged.repair();
  expect(damaged.bytes).toEqual(volume.bytes);
});
