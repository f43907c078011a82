/* What @fs/infer needs of the host to read C: the files of a project, and a parser. */
import { type Dirent, readFileSync, readdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { FsError, decodeText, formatSize } from '@fs/core/base';
import { onHost } from '@fs/host';
import { type DataModel, type Project, parseProject } from '@fs/infer';
import type { Parser } from 'web-tree-sitter';

const MAX_FILES = 1000;
const MAX_BYTES = 8 * 2 ** 20;

/** The structures in the .c and .h files of a folder and those inside it, or in one file. */
export async function readProject(path: string, model?: DataModel): Promise<Project> {
  const sources = onHost(path, () => readSources(path));
  return parseProject(await loadCParser(), sources, model);
}

/** Loading tree-sitter takes longer than most commands do. */
export async function loadCParser(): Promise<Parser> {
  const { Language, Parser } = await import('web-tree-sitter');
  // V8 would optimise the grammar's huge lexer in the background, and the program could not exit
  // until that was done: 0.2 s, on top of a command of 0.1 s. Nothing but a flag turns that off.
  (await import('node:v8')).setFlagsFromString('--liftoff-only');
  // The `imports` of the nearest package.json say where these are: in node_modules, or in dist/.
  const { resolve } = createRequire(import.meta.url);
  await Parser.init({ locateFile: () => resolve('#tree-sitter.wasm') });
  return new Parser().setLanguage(await Language.load(resolve('#tree-sitter-c.wasm')));
}

function readSources(path: string): Map<string, string> {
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
  return texts;
}

function* sourcesIn(root: string, folder = ''): Generator<string> {
  const isHidden = ({ name }: Dirent): boolean => name.startsWith('.') || name === 'node_modules';
  for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
    if (isHidden(entry)) continue;
    if (entry.isDirectory()) yield* sourcesIn(root, `${folder}${entry.name}/`);
    else if (/\.[ch]$/i.test(entry.name)) yield folder + entry.name;
  }
}
