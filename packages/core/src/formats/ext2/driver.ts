import {
  type Disk,
  type Environment,
  type FileSystem,
  FsError,
  type Maker,
  type Report,
  readBytes,
} from '../../parts/index.js';
import { checkLayouts } from './check/groups.js';
import { Ext2Checks } from './check/volume.js';
import { DIRENT } from './directory-block.js';
import { Ext2 } from './file-system.js';
import { GEOMETRY_FIELDS, type SuperblockCopy, readSuperblock } from './geometry.js';
import { DESCRIPTOR } from './groups.js';
import { guessLayout, guessSuperblock } from './guess.js';
import { DX_COUNT_LIMIT, DX_ENTRY, DX_ROOT } from './htree.js';
import { LARGE_INODE } from './inode.js';
import { OPTIONS, make } from './mkfs.js';
import { SUPERBLOCK, superblockAt, whyUnreadable } from './superblock.js';
import { XATTR_ENTRY, XATTR_HEADER } from './xattr.js';

export const records = [
  SUPERBLOCK,
  DESCRIPTOR,
  LARGE_INODE,
  DIRENT,
  DX_ROOT,
  DX_COUNT_LIMIT,
  DX_ENTRY,
  XATTR_HEADER,
  XATTR_ENTRY,
];

export function open(disk: Disk, environment: Environment, report: Report): FileSystem {
  const superblock = chooseSuperblock(disk, report);
  const { geometry } = superblock;
  if (geometry.descriptorOffset(geometry.groupCount) > disk.size) {
    const reason = `the image ends at byte ${disk.size}, before its ext2 group descriptors do`;
    throw new FsError('EFORMAT', reason, { offset: disk.size });
  }
  const layouts = Array.from({ length: geometry.groupCount }, (_, group) =>
    guessLayout({ disk, geometry }, group),
  );
  const fs = new Ext2(disk, environment, superblock, layouts);
  checkLayouts(fs, report);
  return Object.assign(fs, { check: new Ext2Checks(fs) });
}

export const maker: Maker = {
  takes: ['size', 'blockSize', 'nodeCount', 'label'],
  options: OPTIONS,
  make,
};

/** Finds the superblock to go by, and reports what is wrong with the primary. */
function chooseSuperblock(disk: Disk, report: Report): SuperblockCopy {
  const stored = superblockAt(disk);
  const refuseUnreadable = ({ geometry }: SuperblockCopy): void => {
    const reason = whyUnreadable(geometry.superblock);
    if (reason)
      throw new FsError('EFORMAT', reason, { offset: stored.offsetOf('s_feature_incompat') });
  };
  const primary = readSuperblock(disk);
  const flaw = primary.geometry.flaw();
  if (!flaw) refuseUnreadable(primary);
  const best = guessSuperblock(disk, primary);
  const offset = stored.offsetOf(flaw ?? 's_magic');
  const fault = flaw
    ? `the superblock's ${flaw} is ${String(stored.read(flaw))}`
    : 'the superblock does not fit the volume';
  if (!best) {
    if (flaw !== 's_magic') refuseUnreadable(primary);
    throw new FsError('EFORMAT', `no ext2 volume: ${fault}, and there is no backup`, { offset });
  }
  refuseUnreadable(best);
  if (best.offset !== primary.offset) {
    const block = best.offset / best.geometry.blockSize;
    report('geometry-invalid', `${fault}; the backup in block ${block} is whole`, {
      offset,
      repair: 'Restore the superblock from its backup',
      fix: () => {
        stored.write(stored.offset, readBytes(disk, best.offset, SUPERBLOCK.size));
        stored.update({ s_block_group_nr: 0, s_last_orphan: 0 });
      },
    });
  } else if (best !== primary) {
    for (const name of GEOMETRY_FIELDS) {
      const expected = best.geometry.superblock[name];
      stored.expect(report, 'geometry-invalid', name, expected, `the volume implies ${expected}`);
    }
  }
  return best;
}
