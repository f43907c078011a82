import { type Dirent, readFileSync, readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { FsError, decodeText, formatSize } from '@fs/core/base';
import { readProject } from './project.js';
import type { DataModel, Project } from './types.js';

const MAX_FILES = 1000;
const MAX_BYTES = 8 * 2 ** 20;

/** The structures in the .c and .h files of a folder and those inside it, or in one file. */
export function readSources(path: string, model?: DataModel): Promise<Project> {
  const texts = new Map<string, string>();
  let bytes = 0;
  const add = (name: string, file: string): void => {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats?.isFile()) return;
    bytes += stats.size;
    if (bytes > MAX_BYTES || texts.size === MAX_FILES) {
      const limit = `${MAX_FILES} C files or ${formatSize(MAX_BYTES)}`;
      throw new FsError('ELIMIT', `more than ${limit}; name the project's own folder`, { path });
    }
    texts.set(name, decodeText(readFileSync(file)));
  };
  if (statSync(path).isDirectory()) for (const name of sourcesIn(path)) add(name, join(path, name));
  else add(basename(path), path);
  if (texts.size === 0) throw new FsError('ENOENT', 'no .c or .h file is there', { path });
  return readProject(texts, model);
}

function* sourcesIn(root: string, folder = ''): Generator<string> {
  const isHidden = ({ name }: Dirent): boolean => name.startsWith('.') || name === 'node_modules';
  for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
    if (isHidden(entry)) continue;
    if (entry.isDirectory()) yield* sourcesIn(root, `${folder}${entry.name}/`);
    else if (/\.[ch]$/i.test(entry.name)) yield folder + entry.name;
  }
}
