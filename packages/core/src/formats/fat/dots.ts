/* The "." and ".." that every subdirectory has in its first two slots. */
import {
  type NodeId,
  type Report,
  expectField,
  isData,
  offsetOf,
  readBytes,
} from '../../parts/index.js';
import { SPACE } from './code-page.js';
import { isLongSlot } from './long-name.js';
import { DOT } from './names.js';
import { ATTR, DIR, NT, SLOT_SIZE } from './records.js';
import { DOTS, Slots, isDot, isFreeMark } from './slots.js';
import type { FatVolume } from './volume.js';

function dotOffset({ grid }: FatVolume, cluster: number, slot: number): number {
  return offsetOf(grid, cluster) + slot * SLOT_SIZE;
}

/** Writes one of the two, with the times of the directory's own entry. */
function writeDot(volume: FatVolume, directory: NodeId, slot: number, target: number): void {
  const offset = dotOffset(volume, volume.clusterOf(directory), slot);
  const entry = volume.disk.view(directory, SLOT_SIZE).slice();
  entry.fill(SPACE, 0, DIR.DIR_Name.type.size).fill(DOT, 0, slot + 1);
  DIR.DIR_Attr.set(entry, 0, ATTR.directory);
  DIR.DIR_NTRes.set(entry, 0, 0);
  DIR.DIR_FileSize.set(entry, 0, 0);
  volume.disk.write(offset, entry);
  volume.setFirst(offset, target);
}

export function writeDots(volume: FatVolume, directory: NodeId, parent: NodeId): void {
  writeDot(volume, directory, 0, volume.clusterOf(directory));
  writeDot(volume, directory, 1, volume.parentMark(parent));
}

/** Where the ".." of the directory that starts at `cluster` is, if it has one. */
export function findDotDot(volume: FatVolume, cluster: number): number | undefined {
  if (!isData(volume.grid, cluster)) return undefined;
  const offset = dotOffset(volume, cluster, 1);
  return isDot(volume.disk.view(offset, SLOT_SIZE), 0) ? offset : undefined;
}

export function checkDots(
  volume: FatVolume,
  directory: NodeId,
  parent: NodeId,
  report: Report,
): void {
  const { disk } = volume;
  const own = volume.clusterOf(directory);
  DOTS.forEach((name, slot) => {
    const offset = dotOffset(volume, own, slot);
    if (offset + SLOT_SIZE > disk.size) return;
    const bytes = disk.view(offset, SLOT_SIZE);
    const target = slot === 0 ? own : volume.parentMark(parent);
    const stored = volume.clusterOf(offset);
    const fix = (): void => writeDot(volume, directory, slot, target);
    if (!isDot(bytes, 0) || DIR.DIR_Name.get(bytes) !== name) {
      // A slot that still leads to the right place was this entry, and nothing needs saving.
      const isTaken = !isFreeMark(bytes[0]) && !isDot(bytes, 0) && !wasDot(volume, offset, target);
      report('dot-entry', `has no "${name}" in slot ${slot}`, {
        offset,
        stage: isTaken ? 'orphans' : 'fields',
        fix: () => {
          if (isTaken) moveAside(new Slots(volume, directory), slot, volume);
          fix();
        },
      });
    } else if (stored !== target) {
      report('dot-entry', `its "${name}" names cluster ${stored}, not ${target}`, {
        offset: volume.offsetOf(offset),
        fix,
      });
    } else if (DIR.DIR_NTRes.get(bytes) & NT.noShortName) {
      const place = { store: disk, base: offset, field: DIR.DIR_NTRes };
      expectField(report, 'dot-entry', place, 0, `"${name}" has no use for it`);
    }
  });
}

function wasDot(volume: FatVolume, offset: number, target: number): boolean {
  const bytes = volume.disk.view(offset, SLOT_SIZE);
  const hasSign = bytes[0] === DOT || (DIR.DIR_Attr.get(bytes) & ATTR.directory) !== 0;
  return hasSign && volume.clusterOf(offset) === target;
}

/** Moves the entry that covers `slot` further down, with its long name. */
function moveAside(slots: Slots, slot: number, { disk }: FatVolume): void {
  if (slots.isFree(slot)) return;
  let last = slot;
  while (last + 1 < slots.count && isLongSlot(slots.view(last), 0)) last++;
  const start = Math.min(slot, slots.startOfEntry(last));
  const room = slots.findRoom(last + 1 - start);
  for (let from = start; from <= last; from++) {
    slots.write(room + from - start, readBytes(disk, slots.offsetOf(from), SLOT_SIZE));
  }
  slots.erase(start, last + 1);
}
