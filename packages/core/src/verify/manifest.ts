import { withPath } from '../base/errors.js';
import { parseJsonFile } from '../base/json/parse.js';
import type { Source } from '../device/device.js';
import type { Report } from '../findings/finding.js';
import { FORMATS } from '../formats/registry.js';
import { type Dentry, rootOf } from '../fsck/tree.js';
import { openContent, readLink } from '../parts/content.js';
import type { FileSystem } from '../parts/file-system.js';
import type { NodeType } from '../parts/node.js';
import { descendantsOf, infoOf } from '../volume/stats.js';
import { compareTree } from './compare.js';
import { validate } from './validate.generated.js';

export interface ManifestEntry {
  readonly path: string;
  readonly type?: NodeType;
  readonly size?: number;
  readonly sha256?: string;
  readonly target?: string;
}

/** As schemas/manifest.schema.json describes it. Whatever is left out is not checked. */
export interface Manifest {
  readonly version: 1;
  readonly type?: string;
  readonly geometry?: {
    readonly size?: number;
    readonly blockSize?: number;
    readonly blockCount?: number;
    readonly inodeCount?: number;
  };
  readonly free?: {
    readonly blocks?: number;
    readonly inodes?: number;
    readonly minBytes?: number;
    readonly minInodes?: number;
  };
  readonly complete?: boolean;
  readonly paths?: readonly ManifestEntry[];
}

/** The SHA-256 of some content, in lower-case hex. */
export type Hasher = (content: Source) => string;

export function parseManifest(bytes: Uint8Array, name: string): Manifest {
  return parseJsonFile(bytes, name, validate);
}

export function manifestOf(fs: FileSystem, hash: Hasher): Manifest {
  const { type, size, blockSize, blockCount, inodeCount, freeBlocks, freeInodes } = infoOf(fs);
  const paths = Array.from(descendantsOf(fs, rootOf(fs)), ([dentry, path]) =>
    entryOf(fs, dentry, path, hash),
  );
  return {
    version: 1,
    type,
    geometry: { size, blockSize, blockCount, inodeCount },
    free: { blocks: freeBlocks, inodes: freeInodes },
    complete: true,
    paths: paths.sort((a, b) => (a.path < b.path ? -1 : 1)),
  };
}

function entryOf(
  fs: FileSystem,
  { node, type }: Dentry,
  path: string,
  hash: Hasher,
): ManifestEntry {
  try {
    if (type === 'symlink') return { path, type, target: readLink(fs, node) };
    if (type !== 'file') return { path, type };
    const content = openContent(fs, node);
    return { path, type, size: content.size, sha256: hash(content) };
  } catch (error) {
    throw withPath(error, path);
  }
}

export function compareWithManifest(
  fs: FileSystem,
  manifest: Manifest,
  hash: Hasher,
  report: Report,
): void {
  compareVolume(fs, manifest, report);
  const expected = (manifest.paths ?? []).map(
    ({ path, type, size, sha256, target }) =>
      ({
        path: path.replace(/(.)\/+$/, '$1'),
        type:
          type ??
          (target !== undefined ? 'symlink' : (size ?? sha256) === undefined ? undefined : 'file'),
        target,
        compare({ node, entry }: Dentry, about: Report) {
          const differs = (message: string): void =>
            about('content-differs', message, { offset: entry?.offset });
          const stored = fs.nodes.sizeOf(node);
          if (size !== undefined && size !== stored) differs(`has ${stored} bytes, not ${size}`);
          else if (sha256 !== undefined) {
            const actual = hash(openContent(fs, node));
            if (actual !== sha256.toLowerCase())
              differs(`has SHA-256 ${actual}, not ${sha256.toLowerCase()}`);
          }
        },
      }) as const,
  );
  compareTree(
    fs,
    expected.filter(({ path }) => path !== '/'),
    manifest.complete ?? false,
    report,
  );
}

/** As with --type, a format's own name stands for any of its kinds. */
function isAliasOf(name: string, type: string): boolean {
  return FORMATS.some((format) => format.name === name && format.aliases?.includes(type));
}

function compareVolume(
  fs: FileSystem,
  { type, geometry = {}, free = {} }: Manifest,
  report: Report,
): void {
  const info = infoOf(fs);
  const exact = [
    ['type', type !== undefined && isAliasOf(type, info.type) ? info.type : type, info.type],
    ['geometry.size', geometry.size, info.size],
    ['geometry.blockSize', geometry.blockSize, info.blockSize],
    ['geometry.blockCount', geometry.blockCount, info.blockCount],
    ['geometry.inodeCount', geometry.inodeCount, info.inodeCount],
    ['free.blocks', free.blocks, info.freeBlocks],
    ['free.inodes', free.inodes, info.freeInodes],
  ] as const;
  for (const [name, wanted, actual] of exact) {
    if (wanted === undefined || wanted === actual) continue;
    report(
      'volume-differs',
      `${name} is ${actual ?? 'not defined for this format'}, but the manifest says ${wanted}`,
    );
  }
  const min = [
    ['bytes', free.minBytes, info.freeBytes],
    ['i-nodes', free.minInodes, info.freeInodes],
  ] as const;
  for (const [name, wanted = 0, actual = Infinity] of min) {
    if (actual < wanted)
      report('volume-differs', `${actual} ${name} are free, but the manifest asks for ${wanted}`);
  }
}
