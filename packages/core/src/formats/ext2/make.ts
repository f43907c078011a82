import type { Disk, Environment, MakeRequest } from '../../parts/index.js';
import { Ext2 } from './file-system.js';
import type { Ext2Geometry } from './geometry.js';
import { DIRECT_POINTERS } from './inode.js';
import { writeBackup } from './locate.js';
import { inARow, paddingsOf } from './placement.js';
import { plan } from './plan.js';
import { writeResizeNode } from './resize.js';
import { DESCRIPTOR, SUPERBLOCK, SUPERBLOCK_OFFSET } from './superblock.js';

/** lost+found starts large, so that a repair can reattach files with no block to spare. */
const LOST_AND_FOUND_BYTES = 16384;

/** Writes only what is not zero, so the i-node tables stay holes in the image file. */
export function make(disk: Disk, request: MakeRequest, environment: Environment): void {
  const [geometry, size] = plan(request, environment);
  disk.grow(size);
  disk.write(SUPERBLOCK_OFFSET, SUPERBLOCK.encode(geometry.superblock));
  for (let group = 0; group < geometry.groupCount; group++) describeGroup(disk, geometry, group);
  const fs = new Ext2(disk, environment, { offset: SUPERBLOCK_OFFSET, geometry });
  fs.groups.placements.forEach((placement, group) => {
    const { blocks } = fs.groups;
    const start = geometry.startOf(group);
    blocks.mark(start, placement.bg_inode_table + geometry.tableBlocks - start, true);
    for (const padding of paddingsOf(disk, geometry, group, placement)) {
      padding.mark(padding.first, padding.end - padding.first, true);
    }
    // The descriptor has the count already, which spares reading the bitmap back.
    if (group > 0) blocks.changed.delete(group);
  });
  fs.groups.nodes.mark(1, geometry.firstOrdinary - 1, true);
  makeDirectories(fs);
  if (geometry.has('resize_inode')) writeResizeNode(fs);
  fs.change.end?.();
  for (const group of geometry.backupGroups()) writeBackup(disk, geometry, group);
}

function describeGroup(disk: Disk, geometry: Ext2Geometry, group: number): void {
  DESCRIPTOR.write(disk, geometry.descriptorOffset(group), {
    ...inARow(geometry.headEndOf(group)),
    bg_free_blocks_count: geometry.roomIn(group),
    bg_free_inodes_count: geometry.nodesPerGroup,
  });
}

function makeDirectories(fs: Ext2): void {
  const { directories, geometry, root } = fs;
  fs.repair.resetRoot?.();
  directories.writeDots(root, root, directories.extend(root));
  const lostAndFound = fs.makeLostAndFound();
  const usual = Math.min(DIRECT_POINTERS, LOST_AND_FOUND_BYTES / geometry.blockSize);
  // A tiny volume needs its blocks for files.
  const blocks = Math.floor(Math.min(usual, geometry.roomIn(0) / 16));
  for (let count = 1; count < blocks; count++) directories.extend(lostAndFound);
}
