/* The records of a tar, and the maps of its sparse files. */
import { decodeName, roundUp } from '@fs/core/base';
import {
  type FieldType,
  type Item,
  type Patch,
  type Source,
  ZEROS,
  field,
  padding,
  raw,
  readBytes,
  record,
  text,
  u8,
  viewAfter,
} from '@fs/core/parts';

export const BLOCK = 512;

/** Ends the reading with what is wrong with the archive: `is cut short`. */
export type Refuse = (problem: string) => never;

/** Pax records, and GNU's long names under the same keys. They win over the header's fields. */
export type Overrides = Map<string, string>;

/** Octal digits or, with the top bit set, GNU's big-endian binary. NaN if it is neither. */
function number(size: number): FieldType<number> {
  const digits = text(size);
  return {
    ...digits,
    get(bytes, at) {
      const first = bytes[at] ?? 0;
      if (first >= 0x80) {
        const top = first === 0xff ? -1 : first & 0x7f;
        return bytes.subarray(at + 1, at + size).reduce((sum, byte) => sum * 256 + byte, top);
      }
      const written = digits.get(bytes, at).trim();
      return /^[0-7]*$/.test(written) ? parseInt(`0${written}`, 8) : NaN;
    },
    set: (bytes, at, value) => digits.set(bytes, at, value.toString(8).padStart(size - 1, '0')),
  };
}

export const Header = record(
  'posix_header',
  {
    name: field(text(100), 'The path, or its end'),
    mode: field(number(8), 'Permission bits'),
    uid: field(number(8), 'The owner'),
    gid: field(number(8), 'The group'),
    size: field(number(12), 'Bytes of data that follow'),
    mtime: field(number(12), 'When it was modified'),
    chksum: field(number(8), "The sum of the header's bytes, with spaces here"),
    typeflag: field(text(1), 'The kind of member'),
    linkname: field(text(100), 'Where a link leads'),
    magic: field(text(6), '"ustar" in POSIX archives; GNU adds a space'),
    names: padding(66, 'The version, and the names of owner and group'),
    devmajor: field(number(8), "A device's major number"),
    devminor: field(number(8), "A device's minor number"),
    prefix: field(text(155), 'The start of a long path, in POSIX archives only'),
  },
  BLOCK,
);

const SparseRange = record('sparse', {
  offset: field(number(12), 'Where data starts in the file'),
  numbytes: field(number(12), 'How much there is'),
});

/** What GNU keeps in place of `prefix` for a sparse file. */
const SparseHeader = record('oldgnu_header', {
  sp: { ...field(raw(4 * SparseRange.size), 'The first ranges'), at: 386 },
  isextended: field(u8, 'Whether a block of more ranges follows'),
  realsize: field(number(12), "The file's size, with its holes"),
});

const SparseExtension = record('sparse_header', {
  sp: field(raw(21 * SparseRange.size), 'More ranges'),
  isextended: field(u8, 'Whether another such block follows'),
});

export function hasValidChecksum(header: Uint8Array): boolean {
  const { chksum } = Header.fields;
  let sum = 0;
  for (let at = 0; at < BLOCK; at++) {
    const isInField = at >= chksum.offset && at < chksum.offset + chksum.type.size;
    sum += isInField ? 0x20 : (header[at] ?? 0);
  }
  return sum === chksum.get(header);
}

/** GNU tar stores a sparse file as a map of ranges and their bytes. It has had four ways to. */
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
