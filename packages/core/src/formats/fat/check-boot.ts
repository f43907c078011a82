/* Checks of the reserved sectors, and of the two FAT entries that belong to no cluster. */
import {
  type Evidence,
  type Field,
  type Report,
  firstDifference,
  hex,
  isZero,
  readBytes,
} from '../../parts/index.js';
import { MAX_CLUSTERS, bootRecordOf, decodeGeometry } from './geometry.js';
import { checkInfo, hasInfo } from './info.js';
import {
  BOOT_32,
  BOOT_SIGNATURE,
  EXTENDED_SIGNATURE,
  FIXED_DISK,
  MOUNTED,
  SLOT_SIZE,
  USUAL_BACKUP_SECTOR,
  USUAL_INFO_SECTOR,
} from './records.js';
import type { FatVolume } from './volume.js';

const BOOT = BOOT_32.fields;
/** What BPB_FSInfo or BPB_BkBootSec holds in a volume that does without. */
const NO_SECTOR = [0, 0xffff];

export function isMedia(byte: number): boolean {
  return byte === 0xf0 || (byte >= FIXED_DISK && byte <= 0xff);
}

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
  const { BS_BootSig, BS_FilSysType } = bootRecordOf(geometry).fields;
  const expect = expectBootField.bind(undefined, volume, report);
  const mild = { severity: 'warning' } as const;
  expect(BOOT.Signature_word, BOOT_SIGNATURE, `systems look for ${hex(BOOT_SIGNATURE)}`, mild);
  if (geometry.width === 32 || BS_FilSysType.read(disk, 0).startsWith('FAT')) {
    expect(BS_BootSig, EXTENDED_SIGNATURE, 'the fields that it announces are there');
  }
  const perSector = geometry.sectorSize / SLOT_SIZE;
  const whole = Math.ceil(geometry.rootSlots / perSector) * perSector;
  if (geometry.width === 32) expect(BOOT.BPB_RootEntCnt, 0, "FAT32's root is a chain");
  else if (geometry.rootSlots % (BOOT_32.size / SLOT_SIZE) !== 0 && whole <= 0xffff) {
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
export function findMountMark({ disk, geometry, table }: FatVolume): number | undefined {
  const { BS_Reserved1, BS_BootSig } = bootRecordOf(geometry).fields;
  const hasState = BS_BootSig.read(disk, 0) === EXTENDED_SIGNATURE;
  if (hasState && BS_Reserved1.read(disk, 0) & MOUNTED) return BS_Reserved1.offset;
  return (table.get(1) & table.cleanBit) === table.cleanBit ? undefined : table.offsetOf(1);
}

function checkCleanFlags(volume: FatVolume, report: Report): void {
  const { disk, geometry, table } = volume;
  const offset = findMountMark(volume);
  if (offset === undefined) return;
  const { BS_Reserved1 } = bootRecordOf(geometry).fields;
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
  const bytes = disk.view(sector * geometry.sectorSize, BOOT_32.size);
  const wasThere =
    field === BOOT.BPB_FSInfo ? hasInfo(bytes) : typeof decodeGeometry(bytes) !== 'string';
  return wasThere || isZero(bytes);
}

function checkBackup({ disk, backupOffset }: FatVolume, report: Report): void {
  if (backupOffset === undefined) return;
  const at = firstDifference(disk.view(0, BOOT_32.size), disk.view(backupOffset, BOOT_32.size));
  if (at < 0) return;
  const field = BOOT_32.list.findLast(({ offset }) => offset <= at);
  report('copy-stale', `the backup boot sector differs from the first in ${field?.name ?? ''}`, {
    offset: backupOffset + at,
    fix: () => disk.write(backupOffset, readBytes(disk, 0, BOOT_32.size)),
  });
}
