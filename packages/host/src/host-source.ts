import { type Stats, statSync } from 'node:fs';
import { basename } from 'node:path';
import { FsError, LIMITS } from '@fs/core/base';
import { type Item, type Source, readBytes } from '@fs/core/parts';
import { hostEnvironment } from './environment.js';
import { onHost } from './errors.js';
import { readFolder } from './folder.js';
import { HostContent } from './host-content.js';
import { type HostOptions, itemOf } from './host-item.js';
import { STANDARD_STREAM, native } from './paths.js';
import { labelOf, spoolFile } from './spool.js';
import { readTar } from './tar/tree.js';
import { isGzip } from './zlib.js';

export type { HostOptions };

/** Files under /proc and /sys claim one of these sizes, whatever they hold. */
const NOMINAL_SIZES = [0, 4096];

function withDefaults(options: HostOptions): HostOptions {
  return { reproducible: hostEnvironment().latest < Infinity, ...options };
}

function statOf(path: string): Stats | undefined {
  return path === STANDARD_STREAM ? undefined : onHost(path, () => statSync(native(path)));
}

/** A host file, a pipe or standard input (`-`), to copy into a volume. */
export function readHostFile(path: string, options: HostOptions = {}): Item {
  const stats = statOf(path);
  if (stats?.isDirectory()) {
    throw new FsError('EISDIR', 'is a folder; use -r to copy it with all it holds', { path });
  }
  const name = basename(path);
  const spooled = (): Source => spoolFile(path, { limit: LIMITS.spooledBytes, unpack: false });
  if (!stats?.isFile()) {
    const owner = typeof options.owner === 'object' ? options.owner : {};
    return { name, type: 'file', ...owner, content: spooled() };
  }
  const isNominal = stats.blocks === 0 && NOMINAL_SIZES.includes(stats.size);
  if (isNominal) stats.size = 0;
  const item = onHost(path, () =>
    itemOf('', path, stats, { ...withDefaults(options), verifyReadable: true }),
  );
  item.name = name;
  return isNominal ? { ...item, content: spooled() } : item;
}

/** The root of a host folder, or of a tar: plain or gzip, from a file, a pipe or `-`. */
export function readHostTree(path: string, options: HostOptions = {}): Item {
  const stats = statOf(path);
  if (stats?.isDirectory()) return readFolder(path, stats, withDefaults(options));
  const file = stats?.isFile() ? new HostContent('', path, stats.size) : undefined;
  const archive =
    file && !isGzip(readBytes(file, 0, 3))
      ? file
      : spoolFile(path, { limit: LIMITS.spooledBytes, unpack: true });
  return readTar(archive, labelOf(path), options.owner === 'host' ? undefined : options.owner);
}
