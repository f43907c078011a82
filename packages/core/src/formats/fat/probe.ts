import { type Disk, Fit, type Landmarks, recordArea } from '../../parts/index.js';
import { findBoot, isNamedFat } from './boot.js';
import { BOOT_16, BOOT_32 } from './records.js';

/** Formats whose boot sector looks like FAT's, by their OEM name. */
const RELATIVES = new Map([
  ['EXFAT', 'exFAT'],
  ['NTFS', 'NTFS'],
  ['-FVE-FS-', 'BitLocker'],
]);

export function relativeOf(disk: Disk): string | undefined {
  return RELATIVES.get(BOOT_16.fields.BS_OEMName.read(disk, 0));
}

export function probe(disk: Disk): Fit {
  if (relativeOf(disk)) return Fit.foreign;
  const boot = findBoot(disk);
  if (!boot) return isNamedFat(disk.view(0, BOOT_32.size)) ? Fit.damaged : Fit.none;
  return !boot.standIn && boot.signs.someFat ? Fit.certain : Fit.damaged;
}

export function landmarks(disk: Disk): Landmarks | undefined {
  if (relativeOf(disk) !== undefined || probe(disk) === Fit.none) return undefined;
  const record = BOOT_16.fields.BPB_FATSz16.read(disk, 0) === 0 ? BOOT_32 : BOOT_16;
  return { areas: [recordArea('boot', 'boot sector', 0, record)] };
}
