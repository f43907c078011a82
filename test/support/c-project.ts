import { type DataModel, parseProject } from '@fs/infer';
import { loadCParser } from '../../packages/cli/src/c-sources.js';

const parser = await loadCParser();

/** The structures in C files, given as text by path. */
export function projectOf(files: Record<string, string>, model?: DataModel) {
  return parseProject(parser, new Map(Object.entries(files)), model);
}
