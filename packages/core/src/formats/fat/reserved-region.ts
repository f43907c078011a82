/*
 * The sectors before the first FAT: the boot sector, FSInfo with FAT32's count of free clusters, and
 * their backups. The two FAT entries that belong to no cluster repeat the boot sector, so they are
 * checked here too.
 */
import {
  type Area,
  type Evidence,
  type Field,
  type Report,
  asBlock,
  asSignature,
  expectField,
  field,
  firstDifference,
  hex,
  isZero,
  padding,
  readBytes,
  record,
  recordArea,
  u32,
} from '../../parts/index.js';
import {
  BOOT,
  BOOT_16,
  BOOT_32,
  BOOT_SIGNATURE,
  BOOT_SIZE,
  EXTENDED_SIGNATURE,
  FIRST_CLUSTER,
  FIXED_DISK,
  type FatGeometry,
  MAX_CLUSTERS,
  MOUNTED,
  type Medium,
  NO_LABEL,
  SLOT_SIZE,
  USUAL_BACKUP_SECTOR,
  USUAL_INFO_SECTOR,
  bootRecordOf,
  decodeGeometry,
  isMedia,
} from './boot-sector.js';
import type { FatVolume } from './volume.js';

const INFO_SIGNATURES = {
  FSI_LeadSig: 0x41615252,
  FSI_StrucSig: 0x61417272,
  FSI_TrailSig: 0xaa550000,
} as const;
const UNKNOWN = 0xffffffff;

export const FS_INFO = record('FSInfo', {
  FSI_LeadSig: field(u32, 'Marks the sector', asSignature(INFO_SIGNATURES.FSI_LeadSig)),
  FSI_Reserved1: padding(480, 'Reserved'),
  FSI_StrucSig: field(u32, 'Marks the counters', asSignature(INFO_SIGNATURES.FSI_StrucSig)),
  FSI_Free_Count: field(u32, 'Free clusters, or 0xFFFFFFFF if not known'),
  FSI_Nxt_Free: field(u32, 'Where to start looking for a free cluster', asBlock(UNKNOWN)),
  FSI_Reserved2: padding(12, 'Reserved'),
  FSI_TrailSig: field(u32, "Marks the sector's end", asSignature(INFO_SIGNATURES.FSI_TrailSig)),
});

const { FSI_Free_Count, FSI_Nxt_Free } = FS_INFO.fields;
const SIGNATURE_FIELDS = Object.keys(INFO_SIGNATURES) as (keyof typeof INFO_SIGNATURES)[];

export function encodeInfo(free = UNKNOWN, next = UNKNOWN): Uint8Array {
  return FS_INFO.encode({ ...INFO_SIGNATURES, FSI_Free_Count: free, FSI_Nxt_Free: next });
}

function wrongSignatureIn(sector: Uint8Array): keyof typeof INFO_SIGNATURES | undefined {
  return SIGNATURE_FIELDS.find(
    (name) => FS_INFO.fields[name].get(sector) !== INFO_SIGNATURES[name],
  );
}

const hasInfo = (sector: Uint8Array): boolean => wrongSignatureIn(sector) === undefined;

/** Adds what the FAT's changes did to the count, without reading the whole FAT. */
export function syncInfo({ disk, table, space, infoOffset }: FatVolume): void {
  if (infoOffset === undefined || (table.freed === 0 && table.lastTaken === undefined)) return;
  if (!hasInfo(disk.view(infoOffset, FS_INFO.size))) return;
  const free = FSI_Free_Count.read(disk, infoOffset) + table.freed;
  const isPossible = free >= 0 && free <= table.end - table.first;
  FSI_Free_Count.write(disk, infoOffset, isPossible ? free : space.countFree());
  if (table.lastTaken !== undefined) FSI_Nxt_Free.write(disk, infoOffset, table.lastTaken);
}

function checkInfo({ disk, space, infoOffset }: FatVolume, report: Report): void {
  if (infoOffset === undefined) return;
  const sector = disk.view(infoOffset, FS_INFO.size);
  const wrong = wrongSignatureIn(sector);
  if (wrong) {
    const [field, expected] = [FS_INFO.fields[wrong], INFO_SIGNATURES[wrong]];
    const message = `${field.name} is ${hex(field.get(sector))}, but FSInfo has ${hex(expected)} there`;
    report('geometry-invalid', message, {
      offset: infoOffset + field.offset,
      repair: 'Write a new FSInfo sector',
      fix: () => disk.write(infoOffset, encodeInfo()),
    });
    return;
  }
  const free = space.countFree();
  const place = { store: disk, base: infoOffset, field: FSI_Free_Count };
  const severity = FSI_Free_Count.get(sector) === UNKNOWN ? 'note' : undefined;
  expectField(report, 'free-count', place, free, `${free} clusters are free`, { severity });
}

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

/** What BPB_FSInfo or BPB_BkBootSec holds in a volume that does without. */
const NO_SECTOR = [0, 0xffff];

/** Reports a field of the boot sector that is not `expected`. The fix covers the backup too. */
function expectBootField(
  volume: FatVolume,
  report: Report,
  field: Field<number>,
  expected: number,
  because: string,
  evidence?: Evidence,
): void {
  const stored = field.read(volume.disk, 0);
  if (stored === expected) return;
  const shown =
    field.meaning?.is === 'signature' || field === BOOT.BPB_Media ? hex(stored) : stored;
  report('geometry-invalid', `${field.name} is ${shown}, but ${because}`, {
    offset: field.offset,
    fix: () => volume.setBootField(field, expected),
    ...evidence,
  });
}

export function checkBoot(volume: FatVolume, report: Report): void {
  const { disk, geometry } = volume;
  const { BS_BootSig, BS_FilSysType } = volume.bootFields;
  const expect = expectBootField.bind(undefined, volume, report);
  const mild = { severity: 'warning' } as const;
  expect(BOOT.Signature_word, BOOT_SIGNATURE, `systems look for ${hex(BOOT_SIGNATURE)}`, mild);
  if (geometry.width === 32 || BS_FilSysType.read(disk, 0).startsWith('FAT')) {
    expect(BS_BootSig, EXTENDED_SIGNATURE, 'the fields that it announces are there');
  }
  const perSector = geometry.sectorSize / SLOT_SIZE;
  const whole = Math.ceil(geometry.rootSlots / perSector) * perSector;
  if (geometry.width === 32) expect(BOOT.BPB_RootEntCnt, 0, "FAT32's root is a chain");
  else if (geometry.rootSlots % (BOOT_SIZE / SLOT_SIZE) !== 0 && whole <= 0xffff) {
    expect(BOOT.BPB_RootEntCnt, whole, 'the root has to fill whole sectors');
  }
  checkMedia(volume, report);
  checkCleanFlags(volume, report);
  if (geometry.width !== 32) return;
  expect(BOOT.BPB_FSVer, 0, 'no other version exists', mild);
  checkReservedSector(volume, report, BOOT.BPB_FSInfo, volume.infoOffset, USUAL_INFO_SECTOR);
  checkReservedSector(volume, report, BOOT.BPB_BkBootSec, volume.backupOffset, USUAL_BACKUP_SECTOR);
  checkInfo(volume, report);
  checkBackup(volume, report);
  if (geometry.clusters <= MAX_CLUSTERS[16]) {
    const message = `${geometry.clusters} clusters are too few for FAT32, so firmware and mtools will take it for FAT16 or refuse it`;
    report('geometry-unusual', message, { ...mild, offset: BOOT.BPB_TotSec32.offset });
  }
}

function checkMedia(volume: FatVolume, report: Report): void {
  const { disk, table } = volume;
  const media = BOOT.BPB_Media.read(disk, 0);
  const entry = table.get(0);
  const isMarked = entry >= table.mediaEntry(0xf0);
  if (!isMedia(media)) {
    const likely = isMarked && isMedia(entry & 0xff) ? entry & 0xff : FIXED_DISK;
    expectBootField(volume, report, BOOT.BPB_Media, likely, 'no medium has that code');
  } else if (entry !== table.mediaEntry(media)) {
    const expected = table.mediaEntry(media);
    report('map-invalid', `FAT entry 0 is ${hex(entry)}, but BPB_Media asks for ${hex(expected)}`, {
      severity: isMarked ? 'warning' : 'error',
      offset: table.offsetOf(0),
      repair: 'Rewrite the entry',
      fix: () => table.set(0, expected),
    });
  }
}

/** Where a system has marked the volume as in use, if one has. */
export function findMountMark({
  disk,
  table,
  bootFields,
  isExtended,
}: FatVolume): number | undefined {
  const { BS_Reserved1 } = bootFields;
  if (isExtended && BS_Reserved1.read(disk, 0) & MOUNTED) return BS_Reserved1.offset;
  return (table.get(1) & table.cleanBit) === table.cleanBit ? undefined : table.offsetOf(1);
}

function checkCleanFlags(volume: FatVolume, report: Report): void {
  const { disk, table } = volume;
  const offset = findMountMark(volume);
  if (offset === undefined) return;
  const { BS_Reserved1 } = volume.bootFields;
  report('not-unmounted', 'the volume is marked as still in use', {
    offset,
    fix: () => {
      volume.setBootField(BS_Reserved1, BS_Reserved1.read(disk, 0) & ~MOUNTED);
      if (table.cleanBit) table.set(1, table.mask);
    },
  });
}

function checkReservedSector(
  volume: FatVolume,
  report: Report,
  field: Field<number>,
  offset: number | undefined,
  usual: number,
): void {
  const { disk, geometry } = volume;
  if (offset !== undefined) return;
  const other = field === BOOT.BPB_FSInfo ? BOOT.BPB_BkBootSec : BOOT.BPB_FSInfo;
  const candidates = [usual, geometry.reservedSectors - 1, geometry.reservedSectors - 2];
  const sector = candidates.find(
    (each) => each > 0 && each < geometry.reservedSectors && each !== other.read(disk, 0),
  );
  const stored = field.read(disk, 0);
  const repair = 'Use a free reserved sector';
  if (!NO_SECTOR.includes(stored)) {
    expectBootField(volume, report, field, sector ?? 0, 'that is no free reserved sector', {
      repair,
    });
  } else if (sector !== undefined && isSpare(volume, sector, field)) {
    const because = 'a FAT32 volume should have that sector';
    expectBootField(volume, report, field, sector, because, { severity: 'warning', repair });
  }
}

/** A boot loader may keep code in reserved sectors, which a repair must not overwrite. */
function isSpare({ disk, geometry }: FatVolume, sector: number, field: Field<number>): boolean {
  const bytes = disk.view(sector * geometry.sectorSize, BOOT_SIZE);
  const wasThere =
    field === BOOT.BPB_FSInfo ? hasInfo(bytes) : typeof decodeGeometry(bytes) !== 'string';
  return wasThere || isZero(bytes);
}

function checkBackup({ disk, backupOffset }: FatVolume, report: Report): void {
  if (backupOffset === undefined) return;
  const at = firstDifference(disk.view(0, BOOT_SIZE), disk.view(backupOffset, BOOT_SIZE));
  if (at < 0) return;
  const field = BOOT_32.list.findLast(({ offset }) => offset <= at);
  report('copy-stale', `the backup boot sector differs from the first in ${field?.name ?? ''}`, {
    offset: backupOffset + at,
    fix: () => disk.write(backupOffset, readBytes(disk, 0, BOOT_SIZE)),
  });
}

/** The sectors before the first FAT, with no gap. */
export function reservedAreas({ disk, geometry, infoOffset, backupOffset }: FatVolume): Area[] {
  const { sectorSize, fatOffset } = geometry;
  const boot = bootRecordOf(geometry);
  const known = [recordArea('boot', 'boot sector', 0, boot, sectorSize)];
  const info = (label: string, offset: number): Area =>
    recordArea('superblock', label, offset, FS_INFO, sectorSize);
  if (infoOffset !== undefined) known.push(info('FSInfo', infoOffset));
  if (backupOffset !== undefined) {
    known.push({
      ...recordArea('boot', 'backup boot sector', backupOffset, boot, sectorSize),
      isCopy: true,
    });
    const second = backupOffset + (infoOffset ?? fatOffset);
    if (second < fatOffset && hasInfo(disk.view(second, FS_INFO.size))) {
      known.push({ ...info('backup FSInfo', second), isCopy: true });
    }
  }
  known.sort((a, b) => a.offset - b.offset);
  return known.flatMap((area, index): Area[] => {
    const offset = area.offset + area.length;
    const length = (known[index + 1]?.offset ?? fatOffset) - offset;
    return length > 0
      ? [area, { kind: 'reserved', label: 'reserved sectors', offset, length }]
      : [area];
  });
}
