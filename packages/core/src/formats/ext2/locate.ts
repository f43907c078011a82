import {
  type Disk,
  Fit,
  FsError,
  type Landmarks,
  type Report,
  countFree,
  expectField,
  readBytes,
  recordArea,
} from '../../parts/index.js';
import { whyUnreadable } from './features.js';
import { Ext2Geometry, MIN_PER_GROUP, firstBlockFor, mostPerGroup } from './geometry.js';
import { FIRST_ORDINARY } from './inode.js';
import {
  blockBitmapAt,
  holdsRoot,
  isPossible,
  nodeBitmapAt,
  storedPlacement,
} from './placement.js';
import {
  DESCRIPTOR,
  LARGEST_BLOCK,
  MAGIC,
  SMALLEST_BLOCK,
  SUPERBLOCK,
  SUPERBLOCK_OFFSET,
  type Superblock,
} from './superblock.js';

const FIELDS = SUPERBLOCK.fields;
const GROUPS_WITH_BACKUPS = [1, 3, 5, 7, 9];

/** The fields that say where everything is. Every copy of the superblock agrees on them. */
export const SHAPE_FIELDS = [
  's_magic',
  's_rev_level',
  's_inodes_count',
  's_blocks_count',
  's_first_data_block',
  's_log_block_size',
  's_log_frag_size',
  's_blocks_per_group',
  's_frags_per_group',
  's_inodes_per_group',
  's_first_ino',
  's_inode_size',
  's_reserved_gdt_blocks',
] as const;

/** A superblock to go by: where it is stored, and what it says once mended. */
export interface Located {
  readonly offset: number;
  readonly geometry: Ext2Geometry;
}

function storedAt(disk: Disk, offset: number): Located {
  return { offset, geometry: new Ext2Geometry(SUPERBLOCK.read(disk, offset)) };
}

function hasMagic(disk: Disk, offset: number): boolean {
  return offset + SUPERBLOCK.size <= disk.size && FIELDS.s_magic.read(disk, offset) === MAGIC;
}

/** Where backups may be: by the primary's word, by mke2fs's default, or with any round group size. */
function* backupOffsets(primary: Superblock): Generator<number> {
  for (let blockSize = SMALLEST_BLOCK; blockSize <= LARGEST_BLOCK; blockSize *= 2) {
    const at = (blocks: number): number => (firstBlockFor(blockSize) + blocks) * blockSize;
    const most = mostPerGroup(blockSize);
    for (const size of [most, primary.s_blocks_per_group, primary.s_frags_per_group]) {
      if (size > 0 && size <= most) yield* GROUPS_WITH_BACKUPS.map((group) => at(group * size));
    }
    for (let size = MIN_PER_GROUP; size < most; size *= 2) yield at(size);
  }
}

function findBackup(disk: Disk, primary: Superblock): Located | undefined {
  for (const offset of new Set(backupOffsets(primary))) {
    if (!hasMagic(disk, offset)) continue;
    const backup = storedAt(disk, offset);
    const { geometry } = backup;
    const group = geometry.groupOfBlock(offset / geometry.blockSize);
    const isInPlace = group < geometry.groupCount && geometry.superblockOffset(group) === offset;
    if (isInPlace && !geometry.flaw()) return backup;
  }
  return undefined;
}

/** Fills in the fields that only repeat others. */
function withRepeats(values: Superblock): Ext2Geometry {
  const s_first_data_block = firstBlockFor(new Ext2Geometry(values).blockSize);
  const { groupCount } = new Ext2Geometry({ ...values, s_first_data_block });
  return new Ext2Geometry({
    ...values,
    s_magic: MAGIC,
    s_first_data_block,
    s_log_frag_size: values.s_log_block_size,
    s_frags_per_group: values.s_blocks_per_group,
    s_inodes_count: groupCount * values.s_inodes_per_group,
  });
}

/** The primary with one field at a time taken from elsewhere, the smallest changes first. */
function mendings(disk: Disk, primary: Ext2Geometry): Located[] {
  const { superblock: stored, blockSize, groupCount } = primary;
  const changes: Partial<Superblock>[] = [
    {},
    { s_log_block_size: stored.s_log_frag_size },
    { s_blocks_per_group: stored.s_frags_per_group },
    { s_inodes_per_group: Math.floor(stored.s_inodes_count / groupCount) },
    { s_blocks_count: Math.floor(disk.size / blockSize) },
    { s_first_ino: FIRST_ORDINARY },
    { s_rev_level: stored.s_inode_size === 0 ? 0 : 1 },
    ...[128, 256, 512, 1024].map((s_inode_size) => ({ s_inode_size })),
    { s_reserved_gdt_blocks: 0 },
  ];
  const unreserved = new Ext2Geometry({ ...stored, s_reserved_gdt_blocks: 0 });
  if (!unreserved.flaw()) {
    const { bg_block_bitmap } = storedPlacement(disk, unreserved.descriptorOffset(0));
    changes.push({ s_reserved_gdt_blocks: Math.max(0, bg_block_bitmap - unreserved.headEndOf(0)) });
  }
  const distance = ({ superblock }: Ext2Geometry): number =>
    SHAPE_FIELDS.filter((name) => superblock[name] !== stored[name]).length;
  return changes
    .map((change) => withRepeats({ ...stored, ...change }))
    .filter((geometry) => !geometry.flaw())
    .sort((a, b) => distance(a) - distance(b))
    .map((geometry) => ({ offset: SUPERBLOCK_OFFSET, geometry }));
}

/** What the rest of the volume can say for a geometry, weakest first. */
const WITNESS = { fitsImage: 1, nodeCounter: 2, descriptor: 4, root: 8 } as const;
const CONVINCING = WITNESS.root + WITNESS.descriptor;

function supportFor(disk: Disk, geometry: Ext2Geometry, copy: number): number {
  const descriptor = geometry.descriptorOffset(0, copy);
  const placement = storedPlacement(disk, descriptor);
  const free = countFree(nodeBitmapAt(disk, geometry, 0, placement.bg_inode_bitmap));
  const counter = DESCRIPTOR.fields.bg_free_inodes_count.read(disk, descriptor);
  return (
    WITNESS.root * +holdsRoot(disk, geometry, placement.bg_inode_table) +
    WITNESS.descriptor * +isPossible(geometry, 0, placement) +
    WITNESS.nodeCounter * +(free === counter) +
    WITNESS.fitsImage * +(geometry.end * geometry.blockSize <= disk.size)
  );
}

function isBorneOut(disk: Disk, geometry: Ext2Geometry): boolean {
  const placement = storedPlacement(disk, geometry.descriptorOffset(0));
  return isPossible(geometry, 0, placement) && holdsRoot(disk, geometry, placement.bg_inode_table);
}

function isLastGroupCounted(disk: Disk, geometry: Ext2Geometry): boolean {
  const group = geometry.groupCount - 1;
  const { bg_block_bitmap, bg_free_blocks_count } = DESCRIPTOR.read(
    disk,
    geometry.descriptorOffset(group),
  );
  return countFree(blockBitmapAt(disk, geometry, group, bg_block_bitmap)) === bg_free_blocks_count;
}

/** A block count that is too low would cut files off. The last group's counter gives it away. */
function lengthened(disk: Disk, { geometry }: Located): Located | undefined {
  const s_blocks_count = Math.floor(disk.size / geometry.blockSize);
  if (s_blocks_count <= geometry.end) return undefined;
  const longer = new Ext2Geometry({ ...geometry.superblock, s_blocks_count });
  const isBetter =
    !longer.flaw() && !isLastGroupCounted(disk, geometry) && isLastGroupCounted(disk, longer);
  return isBetter ? { offset: SUPERBLOCK_OFFSET, geometry: longer } : undefined;
}

/** The primary superblock if the volume bears it out, or else whatever fits the volume best. */
function bestSuperblock(disk: Disk, primary: Located): Located | undefined {
  const isWhole = !primary.geometry.flaw();
  if (isWhole && isBorneOut(disk, primary.geometry)) return lengthened(disk, primary) ?? primary;
  const supportOf = ({ geometry }: Located): number =>
    Math.max(supportFor(disk, geometry, 0), supportFor(disk, geometry, 1));
  if (isWhole && supportOf(primary) >= CONVINCING) return primary;
  const backup = findBackup(disk, primary.geometry.superblock);
  // A guess needs the root and the descriptor on its side; a stored superblock does not.
  const guesses = mendings(disk, primary.geometry).filter((each) => supportOf(each) >= CONVINCING);
  const candidates = [...(backup ? [backup] : []), ...guesses];
  if (isWhole) return candidates.find((each) => supportOf(each) >= CONVINCING) ?? primary;
  return candidates.sort((a, b) => supportOf(b) - supportOf(a))[0];
}

export function probe(disk: Disk): Fit {
  const primary = storedAt(disk, SUPERBLOCK_OFFSET);
  const { superblock } = primary.geometry;
  if (superblock.s_magic === MAGIC) {
    if (!primary.geometry.flaw()) return whyUnreadable(superblock) ? Fit.foreign : Fit.certain;
    return bestSuperblock(disk, primary) ? Fit.damaged : Fit.possible;
  }
  const isOnlyMagic = !new Ext2Geometry({ ...superblock, s_magic: MAGIC }).flaw();
  return isOnlyMagic || findBackup(disk, superblock) ? Fit.damaged : Fit.none;
}

/** Of an ext4 volume, or one too damaged to open, the superblock can still be shown. */
export function landmarks(disk: Disk): Landmarks | undefined {
  if (!hasMagic(disk, SUPERBLOCK_OFFSET)) return undefined;
  return { areas: [recordArea('superblock', 'superblock', SUPERBLOCK_OFFSET, SUPERBLOCK)] };
}

function refuseUnreadable({ superblock }: Ext2Geometry): void {
  const reason = whyUnreadable(superblock);
  if (reason === undefined) return;
  throw new FsError('EFORMAT', reason, {
    offset: SUPERBLOCK_OFFSET + FIELDS.s_feature_incompat.offset,
  });
}

/** Finds the superblock to go by, and reports what is wrong with the primary. */
export function locateSuperblock(disk: Disk, report: Report): Located {
  const primary = storedAt(disk, SUPERBLOCK_OFFSET);
  const flaw = primary.geometry.flaw();
  if (!flaw) refuseUnreadable(primary.geometry);
  const found = bestSuperblock(disk, primary);
  const field = FIELDS[flaw ?? 's_magic'];
  const offset = SUPERBLOCK_OFFSET + field.offset;
  const fault = flaw
    ? `the superblock's ${flaw} is ${String(primary.geometry.superblock[flaw])}`
    : 'the superblock does not fit the volume';
  if (!found) {
    if (flaw !== 's_magic') refuseUnreadable(primary.geometry);
    throw new FsError('EFORMAT', `no ext2 volume: ${fault}, and there is no backup`, { offset });
  }
  refuseUnreadable(found.geometry);
  if (found.offset !== SUPERBLOCK_OFFSET) {
    const block = found.offset / found.geometry.blockSize;
    report('geometry-invalid', `${fault}; the backup in block ${block} is whole`, {
      offset,
      repair: 'Restore the superblock from its backup',
      fix: () => restore(disk, found.offset),
    });
  } else if (found !== primary) {
    for (const name of SHAPE_FIELDS) {
      const expected = found.geometry.superblock[name];
      const place = { store: disk, base: SUPERBLOCK_OFFSET, field: FIELDS[name] };
      expectField(report, 'geometry-invalid', place, expected, `the volume implies ${expected}`);
    }
  }
  return found;
}

function restore(disk: Disk, backup: number): void {
  disk.write(SUPERBLOCK_OFFSET, readBytes(disk, backup, SUPERBLOCK.size));
  SUPERBLOCK.write(disk, SUPERBLOCK_OFFSET, { s_block_group_nr: 0, s_last_orphan: 0 });
}

/** Copies the primary superblock and descriptors to a group that holds backups. */
export function writeBackup(disk: Disk, geometry: Ext2Geometry, group: number): void {
  const offset = geometry.superblockOffset(group);
  disk.write(offset, readBytes(disk, SUPERBLOCK_OFFSET, SUPERBLOCK.size));
  // A backup's counters are soon stale, so it never claims to be clean.
  SUPERBLOCK.write(disk, offset, { s_block_group_nr: Math.min(group, 0xffff), s_state: 0 });
  const length = geometry.groupCount * DESCRIPTOR.size;
  const descriptors = readBytes(disk, geometry.descriptorOffset(0), length);
  disk.write(geometry.descriptorOffset(0, group), descriptors);
}
