/* GNU tar stores a sparse file as a map of ranges and their bytes. It has had four ways to. */
import { decodeName, roundUp } from '@fs/core/base';
import { type Item, type Patch, type Source, ZEROS, readBytes, viewAfter } from '@fs/core/parts';
import { BLOCK, SparseExtension, SparseHeader, SparseRange } from './header.js';
import type { Overrides, Refuse } from './members.js';

interface SparseMap {
  /** The file's size, with its holes. */
  readonly size: number;
  /** The start and the length of each range, in turn. */
  readonly numbers: readonly number[];
  /** Bytes that the map takes up in front of the data. */
  readonly storedSize: number;
}

const DAMAGED = 'has a damaged map of a sparse file';

/** The map in the GNU header at `at`, and in the blocks that continue it. */
export function gnuSparseMap(archive: Source, at: number): SparseMap {
  const numbers: number[] = [];
  let storedSize = 0;
  for (; ; storedSize += BLOCK) {
    const block = readBytes(archive, at + storedSize, BLOCK);
    const { sp, isextended } = storedSize === 0 ? SparseHeader.fields : SparseExtension.fields;
    const ranges = sp.get(block);
    for (let base = 0; ranges[base]; base += SparseRange.size) {
      numbers.push(SparseRange.fields.offset.get(ranges, base));
      numbers.push(SparseRange.fields.numbytes.get(ranges, base));
    }
    if (!isextended.get(block)) break;
  }
  return {
    size: SparseHeader.fields.realsize.get(readBytes(archive, at, BLOCK)),
    numbers,
    storedSize,
  };
}

/** The map in a member's pax records or at the start of its data, if it is sparse. */
export function paxSparseMap(
  records: Overrides,
  data: Source,
  refuse: Refuse,
): SparseMap | undefined {
  const stated = records.get('GNU.sparse.realsize') ?? records.get('GNU.sparse.size');
  if (stated === undefined) return undefined;
  const size = Number(stated);
  const listed = records.get('GNU.sparse.map');
  if (listed !== undefined) return { size, numbers: listed.split(',').map(Number), storedSize: 0 };

  let storedSize = 0;
  const nextLine = (): number => {
    const line = readBytes(data, storedSize, 24);
    const end = line.indexOf(0x0a);
    if (end < 1) refuse(DAMAGED);
    storedSize += end + 1;
    return Number(decodeName(line, 0, end));
  };
  const numbers: number[] = [];
  for (const count = nextLine(); numbers.length < 2 * count;) numbers.push(nextLine());
  return { size, numbers, storedSize: roundUp(storedSize, BLOCK) };
}

export function sparseContent(
  { size, numbers }: SparseMap,
  stored: Source,
  refuse: Refuse,
): Pick<Item, 'content' | 'data'> {
  if (![size, ...numbers].every((each) => Number.isSafeInteger(each) && each >= 0)) refuse(DAMAGED);
  const patches: Patch[] = [];
  for (let index = 0, from = 0, covered = 0; index < numbers.length; index += 2) {
    const [offset = 0, length = 0] = numbers.slice(index, index + 2);
    if (offset < covered || offset + length > size || from + length > stored.size) refuse(DAMAGED);
    if (length > 0) patches.push({ offset, length, source: stored, from, unused: false });
    covered = offset + length;
    from += length;
  }
  return {
    content: viewAfter(ZEROS, { size, patches }),
    data: patches.map(({ offset, length }) => ({ start: offset, length })),
  };
}
