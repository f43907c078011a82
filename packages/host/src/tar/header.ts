import { type FieldType, field, padding, raw, record, text, u8 } from '@fs/core/parts';

export const BLOCK = 512;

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

export const SparseRange = record('sparse', {
  offset: field(number(12), 'Where data starts in the file'),
  numbytes: field(number(12), 'How much there is'),
});

/** What GNU keeps in place of `prefix` for a sparse file. */
export const SparseHeader = record('oldgnu_header', {
  sp: { ...field(raw(4 * SparseRange.size), 'The first ranges'), at: 386 },
  isextended: field(u8, 'Whether a block of more ranges follows'),
  realsize: field(number(12), "The file's size, with its holes"),
});

export const SparseExtension = record('sparse_header', {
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
