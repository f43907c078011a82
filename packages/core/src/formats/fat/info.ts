/* FSInfo, the sector in which FAT32 keeps its count of free clusters. */
import { type Report, expectField, hex } from '../../parts/index.js';
import { FS_INFO, INFO_SIGNATURES, UNKNOWN } from './records.js';
import type { FatVolume } from './volume.js';

const { FSI_Free_Count, FSI_Nxt_Free, FSI_LeadSig, FSI_StrucSig, FSI_TrailSig } = FS_INFO.fields;
const SIGNATURES = [
  [FSI_LeadSig, INFO_SIGNATURES.FSI_LeadSig],
  [FSI_StrucSig, INFO_SIGNATURES.FSI_StrucSig],
  [FSI_TrailSig, INFO_SIGNATURES.FSI_TrailSig],
] as const;

export function encodeInfo(free: number, next: number): Uint8Array {
  return FS_INFO.encode({ ...INFO_SIGNATURES, FSI_Free_Count: free, FSI_Nxt_Free: next });
}

export function hasInfo(sector: Uint8Array): boolean {
  return SIGNATURES.every(([field, expected]) => field.get(sector) === expected);
}

/** Adds what the FAT's changes did to the count, without reading the whole FAT. */
export function syncInfo({ disk, table, space, infoOffset }: FatVolume): void {
  if (infoOffset === undefined || (table.freed === 0 && table.lastTaken === undefined)) return;
  if (!hasInfo(disk.view(infoOffset, FS_INFO.size))) return;
  const free = FSI_Free_Count.read(disk, infoOffset) + table.freed;
  const isPossible = free >= 0 && free <= table.end - table.first;
  FSI_Free_Count.write(disk, infoOffset, isPossible ? free : space.countFree());
  if (table.lastTaken !== undefined) FSI_Nxt_Free.write(disk, infoOffset, table.lastTaken);
}

export function checkInfo({ disk, space, infoOffset }: FatVolume, report: Report): void {
  if (infoOffset === undefined) return;
  const sector = disk.view(infoOffset, FS_INFO.size);
  const [field, expected] = SIGNATURES.find(([each, value]) => each.get(sector) !== value) ?? [];
  if (field && expected) {
    const message = `${field.name} is ${hex(field.get(sector))}, but FSInfo has ${hex(expected)} there`;
    report('geometry-invalid', message, {
      offset: infoOffset + field.offset,
      repair: 'Write a new FSInfo sector',
      fix: () => disk.write(infoOffset, encodeInfo(UNKNOWN, UNKNOWN)),
    });
    return;
  }
  const free = space.countFree();
  const place = { store: disk, base: infoOffset, field: FSI_Free_Count };
  const severity = FSI_Free_Count.get(sector) === UNKNOWN ? 'note' : undefined;
  expectField(report, 'free-count', place, free, `${free} clusters are free`, { severity });
}
