import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { CORPUS } from './needs.js';

/** The images in some folders of the corpus; none if the corpus is absent. */
export function corpusImages(...folders) {
  if (!existsSync(CORPUS)) return [];
  return folders.flatMap((folder) =>
    readdirSync(join(CORPUS, folder))
      .filter((file) => file.endsWith('.img.gz'))
      .map((file) => corpusImage(folder, file.replace('.img.gz', ''))),
  );
}

export function corpusImage(folder, name) {
  const path = join(CORPUS, folder, `${name}.img.gz`);
  return {
    folder,
    name,
    path,
    bytes: () => gunzipSync(readFileSync(path)),
    expected: () => JSON.parse(readFileSync(join(CORPUS, folder, `${name}.expect.json`), 'utf8')),
  };
}
