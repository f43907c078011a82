/* Formats that are not built in: from a layout file, or inferred. Import this file on demand. */
import { FsError, listOf } from '@fs/core/base';
import { layoutFormat, parseLayout } from '@fs/core/layout';
import type { Device, Format } from '@fs/core/parts';
import { readJsonBytes } from '@fs/host';
import { doubtful, guessedFormat, inferLayout } from '@fs/infer';
import { readProject } from './c-sources.js';
import type { ImageOptions } from './options.js';
import { warn } from './output.js';

/** What is left to a user whose volume gives no layout. */
export const SHOW_STRUCT = 'fs-explain --src FOLDER --struct NAME --block 0';

export function readLayoutFile(path: string): Format {
  return layoutFormat(parseLayout(readJsonBytes(path), path));
}

/** Infers the format of a course volume, and says so. It refuses one that is open for writing. */
export async function inferFormat(
  path: string,
  volume: Device,
  { src, model, offset }: ImageOptions,
): Promise<Format | undefined> {
  const project = src === undefined ? undefined : await readProject(src, model);
  const { layout, choices } = inferLayout(volume, project);
  const command = commandLine('fs-layout infer', path, { src, model, offset: offset || undefined });
  // With not even a VCB, detection says it best.
  if (choices.every(({ answer }) => answer === undefined)) return undefined;
  if (!layout) {
    throw new FsError(
      'EFORMAT',
      `its format is not a known one, and no directory was found to infer a layout from; ${command} says what was, and ${SHOW_STRUCT} lays your own structure over a block`,
    );
  }
  const save = `${command} -o layout.json`;
  if (volume.commit) {
    throw new FsError(
      'EROFS',
      `its layout is only a guess, so nothing is written; save it with ${save}, check it, and add --layout layout.json`,
    );
  }
  const uncertain = doubtful(choices);
  const missing = choices.filter(({ answer }) => answer === undefined).map(({ topic }) => topic);
  const caveats = [
    ...(uncertain.length > 0 ? [`uncertain: ${listOf(uncertain, 'and')}`] : []),
    ...(missing.length > 0 ? [`not found: ${listOf(missing, 'and')}`] : []),
  ];
  const aside = caveats.length > 0 ? ` (${caveats.join('; ')})` : '';
  warn(
    `${path}: not a known format, so its layout is a guess${aside}; see the evidence and save it with ${save}`,
  );
  return guessedFormat(layout, choices);
}

type Flags = Readonly<Record<string, string | number | undefined>>;

/** A command that can be pasted into a shell. Flags with no value are left out. */
export function commandLine(program: string, ...parts: readonly (string | Flags)[]): string {
  const wordsOf = (flags: Flags): string[] =>
    Object.entries(flags).flatMap(([flag, value]) =>
      value === undefined ? [] : [`--${flag}`, `${value}`],
    );
  const words = parts.flatMap((part) => (typeof part === 'string' ? part : wordsOf(part)));
  return [program, ...words.map(shellWord)].join(' ');
}

function shellWord(path: string): string {
  return /^[\w./:@+=,-]+$/.test(path) ? path : `'${path.replaceAll("'", String.raw`'\''`)}'`;
}
