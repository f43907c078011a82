import type { Medium } from './floppies.js';
import { FIRST_CLUSTER, type FatGeometry } from './geometry.js';
import {
  BOOT_16,
  BOOT_32,
  BOOT_SIGNATURE,
  EXTENDED_SIGNATURE,
  FIXED_DISK,
  NO_LABEL,
  USUAL_BACKUP_SECTOR,
  USUAL_INFO_SECTOR,
} from './records.js';

/** What a boot sector says besides the geometry. */
export interface Identity extends Medium {
  readonly oem: string;
  readonly serial: number;
  readonly hiddenSectors: number;
}

export const DEFAULT_OEM = 'MSWIN4.1';
/** `int 18h` asks the BIOS for the next boot device; should it return, halt for ever. */
const NOT_BOOTABLE = Uint8Array.of(0xcd, 0x18, 0xf4, 0xeb, 0xfd);

export function encodeBoot(geometry: FatGeometry, identity: Identity): Uint8Array {
  const { width, totalSectors, fatSectors, reservedSectors } = geometry;
  const isSmall = width !== 32 && totalSectors <= 0xffff;
  const code = (width === 32 ? BOOT_32 : BOOT_16).fields.BS_BootCode.offset;
  const shared = {
    BS_jmpBoot: Uint8Array.of(0xeb, code - 2, 0x90),
    BS_OEMName: identity.oem,
    BPB_BytsPerSec: geometry.sectorSize,
    BPB_SecPerClus: geometry.clusterSectors,
    BPB_RsvdSecCnt: reservedSectors,
    BPB_NumFATs: geometry.fatCount,
    BPB_RootEntCnt: geometry.rootSlots,
    BPB_TotSec16: isSmall ? totalSectors : 0,
    BPB_Media: identity.media,
    BPB_SecPerTrk: identity.trackSectors,
    BPB_NumHeads: identity.heads,
    BPB_HiddSec: identity.hiddenSectors,
    BPB_TotSec32: isSmall ? 0 : totalSectors,
    BS_DrvNum: identity.media === FIXED_DISK ? 0x80 : 0,
    BS_BootSig: EXTENDED_SIGNATURE,
    BS_VolID: identity.serial,
    BS_VolLab: NO_LABEL,
    BS_FilSysType: `FAT${width}`,
    BS_BootCode: NOT_BOOTABLE,
    Signature_word: BOOT_SIGNATURE,
  };
  if (width !== 32) return BOOT_16.encode({ ...shared, BPB_FATSz16: fatSectors });
  return BOOT_32.encode({
    ...shared,
    BPB_FATSz32: fatSectors,
    BPB_RootClus: FIRST_CLUSTER,
    BPB_FSInfo: USUAL_INFO_SECTOR,
    BPB_BkBootSec: USUAL_BACKUP_SECTOR,
  });
}
