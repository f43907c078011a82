/* Who owns each block of a volume, from a full check or, for a very large one, from a short walk. */
import { FsError } from '../base/errors.js';
import { Transaction } from '../device/transaction.js';
import { type Finding, ignoreFaults } from '../findings/finding.js';
import { check } from '../fsck/check.js';
import { type Claim, Claims, type ReverseMap } from '../fsck/reverse-map.js';
import { type Dentry, ignoreAll, rootOf, walkTree } from '../fsck/tree.js';
import type { FileSystem } from '../parts/file-system.js';
import type { NodeId } from '../parts/node.js';
import type { Mount } from '../volume/mount.js';

/** Who owns what in a volume, and what is wrong with it. */
export interface VolumeScan extends ReverseMap {
  readonly fs: FileSystem;
  /** Null if the walk stopped early; `shortfall` then says why. */
  readonly findings: readonly Finding[] | null;
  readonly shortfall?: string;
}

/** A default report checks no volume with more than this, so that it never takes long. */
export const QUICK = { files: 15_000, extents: 50_000, inodes: 2 ** 20, blocks: 2 ** 23 } as const;

const TOO_LARGE =
  'The volume is too large to check for a default report, so findings and some owners of blocks ' +
  'are missing. Run fs-fsck, or ask for a path, --block or --at.';

/** Walks and checks the volume. Unless it is to be `thorough`, it gives up on a very large one. */
export function scanVolume(mount: Mount, thorough: boolean): VolumeScan {
  const { geometry, table } = mount.fs;
  if (!thorough) {
    const near = scanNearRoot(mount.fs);
    const isLarge = geometry.end > QUICK.blocks || (table?.map.end ?? 0) > QUICK.inodes;
    if (isLarge || !near.isWhole) return { ...near, findings: null, shortfall: TOO_LARGE };
  }
  try {
    const { fs, owners, faults } = check(new Transaction(mount.device), mount);
    return { ...owners(), fs, findings: faults.map(({ finding }) => finding) };
  } catch (error) {
    if (!(error instanceof FsError)) throw error;
    const shortfall = `The volume could not be checked: ${error.message}.`;
    return { ...scanNearRoot(mount.fs), findings: null, shortfall };
  }
}

/** The claims of the nodes nearest to the root, as many as `QUICK` allows. */
function scanNearRoot(fs: FileSystem): Omit<VolumeScan, 'findings'> & { isWhole: boolean } {
  const claims: Claim[] = [];
  const nodes = new Map<NodeId, Dentry>();
  const meet = (owner: Dentry, isRepeat: boolean): void => {
    if (isRepeat || nodes.has(owner.node)) return;
    if (nodes.size >= QUICK.files) throw new FsError('ELIMIT', 'too many files');
    nodes.set(owner.node, owner);
    fs.nodes.storageOf(owner.node).map.walk(
      owner.node,
      (start, count, logical, role) => {
        if (claims.push({ start, count, logical, role, owner }) > QUICK.extents) {
          throw new FsError('ELIMIT', 'too many extents');
        }
      },
      ignoreFaults,
    );
  };
  let isWhole = true;
  try {
    if (fs.nodes.typeOf(fs.root) === 'dir') {
      meet(rootOf(fs), false);
      walkTree(fs, rootOf(fs), ignoreAll, meet);
    }
  } catch (error) {
    if (!(error instanceof FsError)) throw error;
    isWhole = false;
  }
  const find = (node: NodeId): Dentry | undefined => nodes.get(node);
  return { fs, claims: new Claims(claims), nodes: [...nodes.values()], find, isWhole };
}
