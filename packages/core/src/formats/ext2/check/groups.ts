/* Each group's descriptor and bitmaps, and the backups that some groups hold. */
import { type Report, countFree, rangeOf, readBytes } from '../../../parts/index.js';
import { blocksOf } from '../block-map.js';
import type { Ext2 } from '../file-system.js';
import { GEOMETRY_FIELDS } from '../geometry.js';
import { type BlockGroups, GROUP_FLAG, TABLES, type Table, storedLayout } from '../groups.js';
import { prefixed } from '../structure.js';
import { SUPERBLOCK, superblockAt } from '../superblock.js';

const TABLE_NAMES: Readonly<Record<Table, string>> = {
  bg_block_bitmap: 'block bitmap',
  bg_inode_bitmap: 'i-node bitmap',
  bg_inode_table: 'i-node table',
};

/** Reports the descriptors that `guessLayout` had to overrule. */
export function checkLayouts(fs: Ext2, report: Report): void {
  const { groups } = fs;
  let owned: Set<number> | undefined;
  groups.layouts.forEach((layout, group) => {
    const stored = storedLayout(fs, group);
    for (const table of TABLES.filter((each) => stored[each] !== layout[each])) {
      const block = layout[table];
      const said = `group ${group}'s descriptor puts its ${TABLE_NAMES[table]} at block ${stored[table]}`;
      report('geometry-invalid', `${said}, but it belongs at block ${block}`, {
        offset: groups.descriptor(group).offsetOf(table),
        blocks: [rangeOf(block)],
        fix: () => {
          const isInodeTable = table === 'bg_inode_table';
          const home = isInodeTable
            ? block
            : homeForBitmap(fs, group, block, (owned ??= ownedBlocks(fs)));
          groups.descriptor(group).update({ [table]: home });
        },
      });
    }
  });
}

function ownedBlocks({ geometry, nodes, table }: Ext2): Set<number> {
  const owned = new Set<number>();
  for (let node = 1; node <= geometry.inodeCount; node++) {
    if (nodes.typeOf(node) === undefined && !table.system?.has(node)) continue;
    for (const block of blocksOf(nodes.storageOf(node), node)) owned.add(block);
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
  const { geometry, groups, superblock } = fs;
  const truth = (count: number): string => `the true count is ${count}`;
  const totals = new Map([groups.blockBitmap, groups.inodeBitmap].map((map) => [map, 0]));
  directories.forEach((count, group) => {
    const descriptor = groups.descriptor(group);
    const about = prefixed(report, `group ${group}: `);
    for (const [map, total] of totals) {
      const free = countFree(map.ofGroup(group));
      descriptor.expect(about, 'free-count', map.counters.group, free, truth(free));
      totals.set(map, total + free);
    }
    descriptor.expect(about, 'free-count', 'bg_used_dirs_count', count, truth(count));
    checkPadding(groups, group, report);
    if (!geometry.hasUninitGroups) checkWritten(groups, group, about);
  });
  for (const [map, total] of totals) {
    superblock.expect(report, 'free-count', map.counters.total, total, truth(total));
  }
}

/** Without uninit_bg, a descriptor may not say that part of its group was never written. */
function checkWritten(groups: BlockGroups, group: number, report: Report): void {
  const descriptor = groups.descriptor(group);
  const flags = descriptor.read('bg_flags');
  const bg_flags = flags & ~(GROUP_FLAG.BLOCK_UNINIT | GROUP_FLAG.INODE_UNINIT);
  const unused = descriptor.read('bg_itable_unused');
  if (flags === bg_flags && unused === 0) return;
  const map = groups.inodeBitmap.ofGroup(group);
  const from = flags & GROUP_FLAG.INODE_UNINIT ? map.first : Math.max(map.first, map.end - unused);
  const hidesNodes = map.find(true, from, map.end) < map.end;
  report('map-untidy', 'it is marked as partly unwritten, which needs the uninit_bg feature', {
    offset: descriptor.offsetOf(unused > 0 ? 'bg_itable_unused' : 'bg_flags'),
    severity: hidesNodes ? 'error' : 'warning',
    repair: 'Clear the marks',
    fix: () => descriptor.update({ bg_flags, bg_itable_unused: 0 }),
  });
}

function checkPadding(groups: BlockGroups, group: number, report: Report): void {
  const [blocks, nodes] = groups.paddingsOf(group);
  for (const [name, padding, flag] of [
    [TABLE_NAMES.bg_block_bitmap, blocks, GROUP_FLAG.BLOCK_UNINIT],
    [TABLE_NAMES.bg_inode_bitmap, nodes, GROUP_FLAG.INODE_UNINIT],
  ] as const) {
    const { first, end } = padding;
    const clear = groups.isUninit(group, flag) ? end : padding.find(false, first, end);
    if (clear === end) continue;
    report('map-untidy', `the padding at the end of group ${group}'s ${name} is not all ones`, {
      offset: padding.offsetOf(clear),
      severity: 'error',
      fix: () => padding.mark(first, end - first, true),
    });
  }
}

/** A backup's counters may be stale, but it must still say where everything is. */
export function checkBackups(fs: Ext2, report: Report): void {
  const { disk, geometry, groups } = fs;
  // Revision 0 knows nothing of the fields that come after its own.
  const { fields } = SUPERBLOCK;
  const names = GEOMETRY_FIELDS.filter(
    (name) =>
      geometry.superblock.s_rev_level > 0 || fields[name].offset < fields.s_first_ino.offset,
  );
  for (const copy of geometry.backupGroups()) {
    const backup = superblockAt(disk, geometry.superblockOffset(copy));
    if (geometry.descriptorOffset(geometry.groupCount, copy) > disk.size) return;
    const field = names.find((name) => backup.read(name) !== geometry.superblock[name]);
    // Without sparse_super every group has a copy, and comparing them all would be quadratic.
    const compared = geometry.has('sparse_super') || copy === 1 ? groups.layouts : [];
    const group = compared.findIndex((layout, index) => {
      const stored = storedLayout(fs, index, copy);
      return TABLES.some((table) => stored[table] !== layout[table]);
    });
    if (!field && group < 0) continue;
    const what = field ? `superblock's ${field}` : `descriptor of group ${group}`;
    report('copy-stale', `in the backup in group ${copy}, the ${what} differs from the primary`, {
      offset: field ? backup.offsetOf(field) : geometry.descriptorOffset(group, copy),
      severity: 'warning',
      fix: () => groups.writeBackup(copy),
    });
  }
}
