import {
  type AnyRecord,
  type Area,
  type Details,
  formatSize,
  listOf,
  plural,
  recordArea,
} from '../../parts/index.js';
import type { Context } from './context.js';
import { featuresOf } from './features.js';
import type { Ext2Geometry } from './geometry.js';
import { DIRECT_POINTERS, inodeRecord } from './inode.js';
import { blockBitmapAt, nodeBitmapAt } from './placement.js';
import {
  DESCRIPTOR,
  STATE,
  SUPERBLOCK,
  SUPERBLOCK_OFFSET,
  type Superblock,
  formatUuid,
} from './superblock.js';

export function volumeAreas(context: Context): Area[] {
  const { geometry, groups } = context;
  const inode = inodeRecord(geometry.nodeSize, 'pointers');
  return [
    { kind: 'boot', label: 'boot block', offset: 0, length: SUPERBLOCK_OFFSET },
    ...groups.placements.flatMap((_, group) => [
      ...(geometry.hasSuperblock(group) ? headAreas(geometry, group) : []),
      ...groupAreas(context, group, inode),
    ]),
  ];
}

function headAreas(geometry: Ext2Geometry, group: number): Area[] {
  const { blockSize, descriptorBlocks, groupCount } = geometry;
  const isCopy = group > 0;
  const named = (what: string): string => (isCopy ? `backup ${what} in group ${group}` : what);
  const superblock = geometry.superblockOffset(group);
  const descriptors = geometry.descriptorOffset(0, group);
  const reserved = descriptors + descriptorBlocks * blockSize;
  const areas: Area[] = [
    recordArea('superblock', named('superblock'), superblock, SUPERBLOCK, descriptors - superblock),
    {
      kind: 'descriptors',
      label: named('group descriptors'),
      offset: descriptors,
      length: reserved - descriptors,
      shape: { is: 'table', record: DESCRIPTOR, first: 0, count: groupCount },
    },
    {
      kind: 'reserved',
      label: named('room for more descriptors'),
      offset: reserved,
      length: geometry.headEndOf(group) * blockSize - reserved,
    },
  ];
  return areas.filter(({ length }) => length > 0).map((area) => ({ ...area, isCopy }));
}

function groupAreas({ disk, geometry, groups }: Context, group: number, inode: AnyRecord): Area[] {
  const { blockSize, nodesPerGroup, tableBlocks } = geometry;
  const { bg_block_bitmap, bg_inode_bitmap, bg_inode_table } = groups.placementOf(group);
  const first = 1 + group * nodesPerGroup;
  return [
    {
      kind: 'free',
      label: `block bitmap of group ${group}`,
      offset: bg_block_bitmap * blockSize,
      length: blockSize,
      shape: blockBitmapAt(disk, geometry, group, bg_block_bitmap).shape('block'),
    },
    {
      kind: 'free',
      label: `i-node bitmap of group ${group}`,
      offset: bg_inode_bitmap * blockSize,
      length: blockSize,
      shape: nodeBitmapAt(disk, geometry, group, bg_inode_bitmap).shape('i-node'),
    },
    {
      kind: 'inodes',
      label: `i-node table of group ${group}`,
      offset: bg_inode_table * blockSize,
      length: tableBlocks * blockSize,
      shape: { is: 'table', record: inode, first, count: nodesPerGroup, ofNodes: true },
    },
  ];
}

export function factsOf(geometry: Ext2Geometry, superblock: Superblock): Details {
  return {
    label: superblock.s_volume_name,
    uuid: formatUuid(superblock.s_uuid),
    revision: superblock.s_rev_level,
    features: featuresOf(superblock).join(' '),
    clean: superblock.s_state === STATE.clean,
    groups: geometry.groupCount,
    blocksPerGroup: geometry.blocksPerGroup,
    inodesPerGroup: geometry.nodesPerGroup,
    inodeSize: geometry.nodeSize,
    reservedBlocks: superblock.s_r_blocks_count,
  };
}

export function arithmeticOf(geometry: Ext2Geometry, largestSize: number): string[] {
  const { blockSize, blocksPerGroup, groupCount, nodesPerGroup, nodeSize, superblock } = geometry;
  const { pointersPerBlock: width } = geometry;
  const backups = geometry.backupGroups();
  const holders =
    backups.length > 16 ? `${backups.length} groups` : `group ${listOf(backups, 'and')}`;
  return [
    `A block is 1024 << ${superblock.s_log_block_size} = ${blockSize} bytes.`,
    `Blocks ${geometry.firstBlock}-${geometry.end - 1}, at ${blocksPerGroup} a group, make ${plural(groupCount, 'group')}.`,
    `Their descriptors, ${DESCRIPTOR.size} bytes each, take ${plural(geometry.descriptorBlocks, 'block')} from block ${geometry.firstData}.`,
    ...(backups.length > 0 ? [`Backups of the superblock and descriptors are in ${holders}.`] : []),
    `A group's ${nodesPerGroup} i-nodes of ${nodeSize} bytes take ${plural(geometry.tableBlocks, 'block')}.`,
    `I-node n is in group (n - 1) / ${nodesPerGroup}, at byte (n - 1) % ${nodesPerGroup} * ${nodeSize} of its table.`,
    `An indirect block holds ${width} pointers, so an i-node maps ${DIRECT_POINTERS} + ${width} + ${width}^2 + ${width}^3 blocks; a file holds at most ${formatSize(largestSize)}.`,
  ];
}
