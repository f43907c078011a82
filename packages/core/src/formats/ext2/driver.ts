import type { Driver, Maker } from '../../parts/index.js';
import { checkPlacements } from './check/groups.js';
import { ENTRY_HEAD } from './directory-block.js';
import { Ext2 } from './file-system.js';
import { INDEX_BRANCH, INDEX_HEAD, INDEX_ROOT } from './htree.js';
import { LARGE_INODE } from './inode.js';
import { locateSuperblock } from './locate.js';
import { make } from './make.js';
import { OPTIONS } from './plan.js';
import { DESCRIPTOR, SUPERBLOCK } from './superblock.js';
import { XATTR_ENTRY, XATTR_HEADER } from './xattr.js';

export const records = [
  SUPERBLOCK,
  DESCRIPTOR,
  LARGE_INODE,
  ENTRY_HEAD,
  INDEX_ROOT,
  INDEX_HEAD,
  INDEX_BRANCH,
  XATTR_HEADER,
  XATTR_ENTRY,
];

export const open: Driver['open'] = (disk, environment, report) => {
  const fs = new Ext2(disk, environment, locateSuperblock(disk, report));
  checkPlacements(fs, report);
  return fs;
};

export const maker: Maker = {
  takes: ['size', 'blockSize', 'nodeCount', 'label'],
  options: OPTIONS,
  make,
};
