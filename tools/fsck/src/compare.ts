/* `--expect` and `--against`, which few runs need, so this file loads on demand. */
import {
  FaultLog,
  type Mount,
  compareWithItems,
  compareWithManifest,
  parseManifest,
} from '@fs/core/engine';
import type { Finding } from '@fs/core/parts';
import { readHostTree, readJsonBytes, sha256 } from '@fs/host';
import type { FsckOptions } from './command-line.js';

/** How a volume differs from what it should hold. */
export type Comparison = (mount: Mount) => Finding[];

export function readComparison(
  { expect, against }: FsckOptions,
  images: readonly string[],
): Comparison {
  const manifest = expect === undefined ? undefined : parseManifest(readJsonBytes(expect), expect);
  const tree = against === undefined ? undefined : readHostTree(against, { exclude: images });
  return ({ fs, offset }) => {
    const { reporter, faults } = new FaultLog(offset);
    if (manifest) compareWithManifest(fs, manifest, sha256, reporter());
    if (tree) compareWithItems(fs, tree, reporter());
    return faults.map(({ finding }) => finding);
  };
}
