// The bundles contain other people's code, whose licences ask to travel with it.
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';

/** `files`: everything that went into dist/, relative to `root` or absolute. */
export function writeLicences(root, files) {
  const folders = files.flatMap(
    (file) => /^.*node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/.exec(file)?.[0] ?? [],
  );
  const notices = [...new Set(folders.map((folder) => resolve(root, folder)))].map((folder) => {
    const read = (file) => readFileSync(resolve(folder, file), 'utf8');
    const { name, version, license } = JSON.parse(read('package.json'));
    const text = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    return `${name} ${version}\n\n${text ? read(text).trim() : license}\n`;
  });
  writeFileSync(resolve(root, 'dist/LICENCES.txt'), notices.sort().join(`\n${'-'.repeat(80)}\n\n`));
}
