import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import type * as TreeSitter from 'web-tree-sitter';

export type Syntax = TreeSitter.Node;

/** Parses C, and lends the tree to `use`. The tree lives outside the heap, so it must not escape. */
export type Parse = <T>(text: string, use: (root: Syntax) => T) => T;

/** In a built program, the program's own file. The build puts tree-sitter in ../tree-sitter. */
declare const BUNDLE_FILE: string | undefined;

let loading: Promise<Parse> | undefined;

/** Loads tree-sitter, which takes longer than most commands do, on first use. */
export function loadParser(): Promise<Parse> {
  return (loading ??= load());
}

async function load(): Promise<Parse> {
  const bundle = typeof BUNDLE_FILE === 'string' ? BUNDLE_FILE : undefined;
  const host = createRequire(bundle ?? import.meta.url);
  const find = (id: string): string => host.resolve(bundle ? `../tree-sitter/${basename(id)}` : id);
  // The optimising compiler would hold up the program's exit, long after the parsing is done.
  process.getBuiltinModule('node:v8').setFlagsFromString('--liftoff-only');
  const library = find(bundle ? 'web-tree-sitter.cjs' : 'web-tree-sitter');
  const { Parser, Language } = host(library) as typeof TreeSitter;
  await Parser.init({ locateFile: () => find('web-tree-sitter/web-tree-sitter.wasm') });
  const parser = new Parser();
  parser.setLanguage(await Language.load(readFileSync(find('tree-sitter-c/tree-sitter-c.wasm'))));
  return (text, use) => {
    const tree = parser.parse(text);
    if (!tree) throw new Error('tree-sitter has no language');
    try {
      return use(tree.rootNode);
    } finally {
      tree.delete();
    }
  };
}
