/*
 * ext2, and ext3 that was cleanly unmounted. Names follow the kernel and e2fsprogs. From the bottom:
 *
 *   superblock, geometry       what the volume says of itself, and where that puts everything
 *   groups                     descriptors, bitmaps and counters
 *   inode, directory-block,    the structures
 *     htree, xattr
 *   block-map                  which blocks an i-node owns; no other file knows about pointers
 *   guess                      what damaged structures were meant to say
 *   nodes, directories         files and names, as the engines see them
 *   file-system, mkfs, check/  an open volume, a new one, and the checks that only ext2 needs
 *
 * Each kind of metadata is read and written in one place: the superblock through `superblockAt`, a
 * descriptor through `descriptorAt`, an i-node through `InodeTable`, and a block of entries through
 * `DirectoryBlock`. Free counts are brought up to date once, when a change ends.
 *
 * It assumes that any field may be wrong. The layers below `guess` say what is stored and no more.
 * A volume with an incompatible feature other than filetype is refused, so there are no extents.
 *
 * Every command loads this file and what it imports.
 */
import {
  type Disk,
  type FindingKind,
  Fit,
  type Landmarks,
  type Registration,
  recordArea,
} from '../../parts/index.js';
import { Ext2Geometry, findBackup, isGroupSize } from './geometry.js';
import {
  MAGIC,
  MAX_BLOCK_SIZE,
  MIN_BLOCK_SIZE,
  SUPERBLOCK,
  SUPERBLOCK_OFFSET,
  type Superblock,
  hasMagic,
  superblockAt,
  whyUnreadable,
} from './superblock.js';

/** Faults in the structures that only ext2 has. */
const EXT2_FINDINGS = {
  'orphan-pending': {
    severity: 'error',
    summary: 'The orphan list holds deletions or truncations that were never finished',
    cause: 'The machine stopped while a deleted file was still open',
    repair: 'Finish them and empty the list',
    stage: 'geometry',
    unsafe: true,
  },
  'bad-block-list': {
    severity: 'error',
    summary: 'The list of bad blocks names one that cannot be taken out of use',
    cause: 'The list was made for another block size, or a stray write hit i-node 1',
    repair: 'Take the block off the list, since the image holds it whole',
    stage: 'reserve',
  },
  'attribute-invalid': {
    severity: 'error',
    summary: "An i-node's extended attributes are damaged",
    cause: 'Their block was freed while another i-node still shared it, or a value grew in place',
    repair: 'Drop the attributes',
    stage: 'fields',
  },
  'index-invalid': {
    severity: 'error',
    summary: "A directory's hash index does not match its entries",
    cause: 'A writer that knows nothing of indexes added an entry and left the index flag set',
    repair: 'Clear the flag, which leaves a plain directory with every entry',
    stage: 'entries',
  },
  'lost-found-missing': {
    severity: 'warning',
    summary: 'The root has no lost+found directory, so a repair would first have to make one',
    cause: 'It was deleted, or the program that made the image does not create it',
    repair: 'Make the directory',
    stage: 'entries',
  },
} as const satisfies Record<string, FindingKind>;

declare module '../../findings/catalogue.js' {
  interface FormatFindings {
    ext2: typeof EXT2_FINDINGS;
  }
}

function probe(disk: Disk): Fit {
  const primary = superblockAt(disk).readAll();
  const isWhole = !new Ext2Geometry({ ...primary, s_magic: MAGIC }).flaw();
  const isMarked = primary.s_magic === MAGIC;
  if (isWhole && isMarked) return whyUnreadable(primary) ? Fit.foreign : Fit.certain;
  if (isWhole || (isMarked && hasSizes(primary)) || findBackup(disk, primary)) return Fit.damaged;
  return isMarked ? Fit.possible : Fit.none;
}

/** The sizes of a block and of a group are each stored twice. Mending needs one of each. */
function hasSizes(superblock: Superblock): boolean {
  const { s_log_block_size, s_log_frag_size, s_blocks_per_group, s_frags_per_group } = superblock;
  return (
    MIN_BLOCK_SIZE * 2 ** Math.min(s_log_block_size, s_log_frag_size) <= MAX_BLOCK_SIZE &&
    [s_blocks_per_group, s_frags_per_group].some((size) => isGroupSize(size, MAX_BLOCK_SIZE))
  );
}

/** Of an ext4 volume, or one too damaged to open, the superblock can still be shown. */
function landmarks(disk: Disk): Landmarks | undefined {
  if (!hasMagic(disk, SUPERBLOCK_OFFSET)) return undefined;
  return { areas: [recordArea('superblock', 'superblock', SUPERBLOCK_OFFSET, SUPERBLOCK)] };
}

export const ext2 = {
  name: 'ext2',
  findings: EXT2_FINDINGS,
  probe,
  landmarks,
  load: () => import('./driver.js'),
} as const satisfies Registration;
