import {
  type Disk,
  type Environment,
  type FileSystem,
  FsError,
  type Report,
} from '../../parts/index.js';
import { type Boot, findBoot } from './boot.js';
import { assemble } from './file-system.js';
import { decodeGeometry, onlyFatOf } from './geometry.js';
import { relativeOf } from './probe.js';
import { BOOT_16, BOOT_32, FS_INFO, LONG_ENTRY, SHORT_ENTRY } from './records.js';
import { tablesOf } from './table.js';
import { FatVolume } from './volume.js';

function requireBoot(disk: Disk): Boot {
  const relative = relativeOf(disk);
  if (relative) {
    throw new FsError(
      'EFORMAT',
      `the volume is ${relative}; only FAT12, FAT16 and FAT32 are supported`,
    );
  }
  const boot = findBoot(disk);
  if (!boot) {
    const cause = decodeGeometry(disk.view(0, BOOT_32.size)) as string;
    throw new FsError('EFORMAT', `the FAT boot sector cannot be used: ${cause}`, { offset: 0 });
  }
  const { fatOffset, rootOffset } = boot.geometry;
  if (rootOffset > disk.size) {
    throw new FsError('EFORMAT', `the image ends at byte ${disk.size}, before its FATs do`);
  }
  if (!boot.signs.someFat && !boot.signs.rootEntry) {
    const message = 'neither a FAT nor a root directory lies where the boot sector says';
    throw new FsError('EFORMAT', message, { offset: fatOffset });
  }
  return boot;
}

/** The first FAT, unless the boot sector names another or only another starts as a FAT does. */
function chooseFat(disk: Disk, { bytes, geometry }: Boot): number {
  const marked = tablesOf(disk, geometry).find((table) => table.isMarked());
  return onlyFatOf(geometry, bytes) ?? marked?.copy ?? 0;
}

/** Several fields could be the wrong one here, and a repair that guessed badly would destroy files. */
function doubtAbout({ geometry, signs, isAmbiguous }: Boot): string | undefined {
  const { clusters, fatCapacity, fatCount } = geometry;
  if (!signs.roomy)
    return `the boot sector gives ${clusters} clusters, but a FAT with room for ${fatCapacity}`;
  const isLocated = signs.everyFat || (fatCount <= 2 && signs.root);
  if (isLocated && !isAmbiguous) return undefined;
  return 'the FATs and directories are not all where the boot sector says';
}

export function open(disk: Disk, environment: Environment, report: Report): FileSystem {
  const boot = requireBoot(disk);
  const { bytes, geometry, standIn } = boot;
  if (standIn) {
    const restore = (): void => disk.write(0, bytes);
    restore();
    report('geometry-invalid', `the boot sector does not fit the volume, but ${standIn} does`, {
      offset: 0,
      repair: 'Put that one in its place',
      fix: restore,
    });
  }
  const doubt = doubtAbout(boot);
  if (doubt) report('geometry-invalid', doubt, { offset: 0 });
  return assemble(new FatVolume(disk, geometry, chooseFat(disk, boot)), environment, doubt);
}

export const records = [BOOT_16, BOOT_32, FS_INFO, SHORT_ENTRY, LONG_ENTRY];

export { maker } from './maker.js';
