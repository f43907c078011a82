/*
 * minix: version 1 of the MINIX file system, on the Unix parts. Fields have the names that Linux
 * gives them. A zone is taken to be one block.
 *
 *   | boot | superblock | i-node bitmap | zone bitmap | i-nodes | data |
 *
 * The superblock has no copy, so one whose counts disagree is refused and never guessed at.
 */
import { type Disk, Fit, type Registration, recordArea, u16 } from '../../parts/index.js';
import {
  MAX_FILE_SIZE,
  SUPERBLOCK_OFFSET,
  Superblock,
  flawOf,
  hasMagic,
  laterVersion,
} from './superblock.js';

/** Two bytes of magic turn up by chance, as in ext2's count of free i-nodes, so more has to agree. */
function probe(disk: Disk): Fit {
  const superblock = Superblock.read(disk, SUPERBLOCK_OFFSET);
  if (!hasMagic(superblock)) return Fit.none;
  if (flawOf(superblock)) return superblock.max_size === MAX_FILE_SIZE ? Fit.possible : Fit.none;
  // A partition table or a FAT boot sector may have been written in front of an old superblock.
  return disk.get(u16, 510) === 0xaa55 ? Fit.damaged : Fit.certain;
}

export const minix = {
  name: 'minix',
  givesWay: true,
  probe,
  hint: laterVersion,
  landmarks: (disk) =>
    probe(disk) === Fit.none
      ? undefined
      : { areas: [recordArea('superblock', 'superblock', SUPERBLOCK_OFFSET, Superblock)] },
  load: () => import('./driver.js'),
} as const satisfies Registration;
