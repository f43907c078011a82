import {
  type Field,
  type Report,
  countFree,
  expectField,
  rangeOf,
  readBytes,
} from '../../../parts/index.js';
import type { Ext2 } from '../file-system.js';
import { SHAPE_FIELDS, writeBackup } from '../locate.js';
import { blocksOf } from '../mapping.js';
import { PIECES, type Piece, paddingsOf, storedPlacement } from '../placement.js';
import { DESCRIPTOR, GROUP_FLAG, SUPERBLOCK } from '../superblock.js';
import { prefixed } from './prefixed.js';

const GROUP = DESCRIPTOR.fields;

const PIECE_NAMES: Readonly<Record<Piece, string>> = {
  bg_block_bitmap: 'block bitmap',
  bg_inode_bitmap: 'i-node bitmap',
  bg_inode_table: 'i-node table',
};

/** Reports the descriptors that `locateGroup` had to overrule. */
export function checkPlacements(fs: Ext2, report: Report): void {
  const { disk, geometry, groups } = fs;
  let owned: Set<number> | undefined;
  groups.placements.forEach((placement, group) => {
    const base = geometry.descriptorOffset(group);
    const stored = storedPlacement(disk, base);
    for (const piece of PIECES.filter((each) => stored[each] !== placement[each])) {
      const block = placement[piece];
      const said = `group ${group}'s descriptor puts its ${PIECE_NAMES[piece]} at block ${stored[piece]}`;
      report('geometry-invalid', `${said}, but it belongs at block ${block}`, {
        offset: base + GROUP[piece].offset,
        blocks: [rangeOf(block)],
        fix: () => {
          const isTable = piece === 'bg_inode_table';
          const home = isTable
            ? block
            : homeForBitmap(fs, group, block, (owned ??= ownedBlocks(fs)));
          GROUP[piece].write(disk, base, home);
        },
      });
    }
  });
}

function ownedBlocks({ geometry, nodes, table }: Ext2): Set<number> {
  const owned = new Set<number>();
  for (let node = 1; node <= geometry.nodeCount; node++) {
    if (nodes.typeOf(node) === undefined && !table.system?.has(node)) continue;
    for (const block of blocksOf(nodes.storageOf(node).map, node)) owned.add(block);
  }
  return owned;
}

/** The likely place of a bitmap, unless rebuilding it there would overwrite a file. */
function homeForBitmap(fs: Ext2, group: number, likely: number, owned: Set<number>): number {
  const { disk, geometry, groups } = fs;
  const { blockSize } = geometry;
  if (!owned.has(likely)) return likely;
  for (let block = geometry.headEndOf(group); block < geometry.endOf(group); block++) {
    if (owned.has(block) || groups.touchesMetadata(block)) continue;
    owned.add(block);
    disk.write(block * blockSize, readBytes(disk, likely * blockSize, blockSize));
    return block;
  }
  return likely;
}

/** `directories`: how many each group really holds. */
export function checkGroups(fs: Ext2, directories: readonly number[], report: Report): void {
  const { disk, geometry, groups } = fs;
  const expectCount = (base: number, field: Field<number>, count: number, about: Report): void => {
    const because = `the true count is ${count}`;
    expectField(about, 'free-count', { store: disk, base, field }, count, because);
  };
  const totals = new Map([groups.blocks, groups.nodes].map((map) => [map, 0]));
  for (let group = 0; group < geometry.groupCount; group++) {
    const base = geometry.descriptorOffset(group);
    const about = prefixed(report, `group ${group}: `);
    for (const [map, total] of totals) {
      const free = countFree(map.part(group));
      expectCount(base, map.counters.group, free, about);
      totals.set(map, total + free);
    }
    expectCount(base, GROUP.bg_used_dirs_count, directories[group] ?? 0, about);
    checkPadding(fs, group, report);
    if (!geometry.isLazy) checkWritten(fs, group, about);
  }
  for (const [map, total] of totals) {
    expectCount(fs.superblockOffset, map.counters.total, total, report);
  }
}

/** Without uninit_bg, a descriptor may not say that part of its group was never written. */
function checkWritten({ disk, geometry, groups }: Ext2, group: number, report: Report): void {
  const base = geometry.descriptorOffset(group);
  const flags = groups.get(GROUP.bg_flags, group);
  const bg_flags = flags & ~(GROUP_FLAG.BLOCK_UNINIT | GROUP_FLAG.INODE_UNINIT);
  const unused = groups.get(GROUP.bg_itable_unused, group);
  if (flags === bg_flags && unused === 0) return;
  const map = groups.nodes.part(group);
  const from = flags & GROUP_FLAG.INODE_UNINIT ? map.first : Math.max(map.first, map.end - unused);
  const hidesNodes = map.find(true, from, map.end) < map.end;
  report('map-untidy', 'it is marked as partly unwritten, which needs the uninit_bg feature', {
    offset: base + (unused > 0 ? GROUP.bg_itable_unused : GROUP.bg_flags).offset,
    severity: hidesNodes ? 'error' : 'warning',
    repair: 'Clear the marks',
    fix: () => DESCRIPTOR.write(disk, base, { bg_flags, bg_itable_unused: 0 }),
  });
}

function checkPadding({ disk, geometry, groups }: Ext2, group: number, report: Report): void {
  const [blocks, nodes] = paddingsOf(disk, geometry, group, groups.placementOf(group));
  for (const [name, padding, flag] of [
    [PIECE_NAMES.bg_block_bitmap, blocks, GROUP_FLAG.BLOCK_UNINIT],
    [PIECE_NAMES.bg_inode_bitmap, nodes, GROUP_FLAG.INODE_UNINIT],
  ] as const) {
    const { first, end } = padding;
    const clear = groups.isUnwritten(group, flag) ? end : padding.find(false, first, end);
    if (clear === end) continue;
    report('map-untidy', `the padding at the end of group ${group}'s ${name} is not all ones`, {
      offset: padding.offsetOf(clear),
      severity: 'error',
      fix: () => padding.mark(first, end - first, true),
    });
  }
}

/** A backup's counters may be stale, but it must still say where everything is. */
export function checkBackups({ disk, geometry, groups }: Ext2, report: Report): void {
  // Revision 0 knows nothing of the fields that come after its own.
  const fields = SHAPE_FIELDS.map((name) => SUPERBLOCK.fields[name]).filter(
    ({ offset }) =>
      geometry.superblock.s_rev_level > 0 || offset < SUPERBLOCK.fields.s_first_ino.offset,
  );
  const primary = SUPERBLOCK.encode(geometry.superblock);
  for (const copy of geometry.backupGroups()) {
    const offset = geometry.superblockOffset(copy);
    if (geometry.descriptorOffset(geometry.groupCount, copy) > disk.size) return;
    const field = fields.find((each) => each.read(disk, offset) !== each.get(primary));
    // Without sparse_super every group has a copy, and comparing them all would be quadratic.
    const compared = geometry.has('sparse_super') || copy === 1 ? groups.placements : [];
    const group = compared.findIndex((placement, index) => {
      const backup = storedPlacement(disk, geometry.descriptorOffset(index, copy));
      return PIECES.some((piece) => backup[piece] !== placement[piece]);
    });
    if (!field && group < 0) continue;
    const what = field ? `superblock's ${field.name}` : `descriptor of group ${group}`;
    report('copy-stale', `in the backup in group ${copy}, the ${what} differs from the primary`, {
      offset: field ? offset + field.offset : geometry.descriptorOffset(group, copy),
      severity: 'warning',
      fix: () => writeBackup(disk, geometry, copy),
    });
  }
}
