/* The format has no signature, so it is recognised by what its structures may hold. */
import { type Disk, Fit, isZero, printable, u32 } from '../../parts/index.js';
import {
  BLOCK_SIZE,
  DIRECTORY,
  DirectoryEntry,
  FIRST_DATA,
  IMAGE_SIZE,
  Inode,
  MAX_FILE_SIZE,
  NODE_COUNT,
  NODE_MAP,
  SPARE_MAP_BYTES,
  TABLE,
} from './records.js';

/** How many malformed entries, and stray bytes in the maps, still count as damage. */
const MAX_ODDITIES = 16;

export function isBlank(disk: Disk): boolean {
  // The bitmaps alone settle it for most images, at a fraction of the reading.
  return isZero(disk.view(0, TABLE)) && isZero(disk.view(0, FIRST_DATA * BLOCK_SIZE));
}

function countEntries(disk: Disk): { named: number; live: number; malformed: number } {
  const { name, inode, used } = DirectoryEntry.fields;
  const counts = { named: 0, live: 0, malformed: 0 };
  for (let slot = 0; slot < NODE_COUNT; slot++) {
    const base = DIRECTORY + slot * DirectoryEntry.size;
    const text = name.read(disk, base);
    const isNamed = text !== '' && printable(text) === text && inode.read(disk, base) < NODE_COUNT;
    const flag = used.read(disk, base);
    if (isNamed) counts.named++;
    if (isNamed && flag !== 0) counts.live++;
    if (flag > 1 || (flag === 1 && !isNamed)) counts.malformed++;
  }
  return counts;
}

/** The described program stores heap addresses where i-nodes belong, and 16-bit flags for bits. */
export function isPointerDump(disk: Disk): boolean {
  const flags = disk.view(NODE_MAP, BLOCK_SIZE);
  if (isZero(flags) || flags.some((byte, at) => byte > (at % 2 === 0 ? 1 : 0))) return false;
  let hasAddress = false;
  for (let at = 0; at < BLOCK_SIZE; at += u32.size) {
    hasAddress ||=
      at % Inode.size !== Inode.fields.size.offset && disk.get(u32, TABLE + at) > MAX_FILE_SIZE;
  }
  return hasAddress && countEntries(disk).live === 0;
}

export function probe(disk: Disk): Fit {
  if (disk.size < FIRST_DATA * BLOCK_SIZE) return Fit.none;
  if (disk.size === IMAGE_SIZE && (isBlank(disk) || isPointerDump(disk))) return Fit.possible;
  const strays = SPARE_MAP_BYTES.reduce(
    (sum, [offset, length]) => sum + disk.view(offset, length).filter(Boolean).length,
    0,
  );
  if (strays > (disk.size === IMAGE_SIZE ? MAX_ODDITIES : 0)) return Fit.none;
  const { named, live, malformed } = countEntries(disk);
  if (malformed > MAX_ODDITIES) return Fit.none;
  if (disk.size === IMAGE_SIZE)
    return named + malformed > 0 || !isZero(disk.view(0, TABLE)) ? Fit.possible : Fit.none;
  return live > malformed && !isZero(disk.view(NODE_MAP, BLOCK_SIZE)) ? Fit.possible : Fit.none;
}
