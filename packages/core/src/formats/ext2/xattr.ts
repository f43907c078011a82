import {
  type Disk,
  asChoice,
  asSignature,
  asSize,
  field,
  padding,
  record,
  roundUp,
  u16,
  u32,
  u8,
} from '../../parts/index.js';

export const XATTR_MAGIC = 0xea020000;

export const XATTR_HEADER = record('ext2_ext_attr_header', {
  h_magic: field(u32, 'Marks a block of extended attributes', asSignature(XATTR_MAGIC)),
  h_refcount: field(u32, 'I-nodes that share the block'),
  h_blocks: field(u32, 'Blocks that it takes; always 1'),
  h_hash: field(u32, 'Hash of all its attributes'),
  h_reserved: padding(16, 'Reserved'),
});

export const XATTR_ENTRY = record('ext2_ext_attr_entry', {
  e_name_len: field(u8, 'Bytes in the name, which follows this record'),
  e_name_index: field(
    u8,
    "The name's prefix",
    asChoice({ 1: 'user.', 2: 'ACL', 3: 'default ACL', 4: 'trusted.', 6: 'security.' }),
  ),
  e_value_offs: field(u16, 'Where the value starts'),
  e_value_inum: field(u32, 'The i-node that holds the value (ext4)'),
  e_value_size: field(u32, 'Bytes in the value', asSize),
  e_hash: field(u32, 'Hash of the name and the value'),
});

const { e_name_len, e_value_offs, e_value_inum, e_value_size } = XATTR_ENTRY.fields;

export function isAttributeBlock(disk: Disk, offset: number): boolean {
  const { h_magic, h_blocks } = XATTR_HEADER.fields;
  return h_magic.read(disk, offset) === XATTR_MAGIC && h_blocks.read(disk, offset) === 1;
}

/**
 * Where each attribute's entry starts, in a list that begins at `first` and whose values are
 * placed from the start of `bytes`. Undefined if anything overlaps or leaves `bytes`.
 */
export function attributeEntries(bytes: Uint8Array, first: number): number[] | undefined {
  const entries: number[] = [];
  const values: (readonly [start: number, end: number])[] = [];
  let at = first;
  while (at < bytes.length && u32.get(bytes, at) !== 0) {
    if (e_value_inum.get(bytes, at) !== 0) return undefined;
    const [start, size] = [e_value_offs.get(bytes, at), e_value_size.get(bytes, at)];
    if (start > bytes.length) return undefined;
    if (size > 0) values.push([start, start + roundUp(size, u32.size)]);
    entries.push(at);
    at += XATTR_ENTRY.size + roundUp(e_name_len.get(bytes, at), u32.size);
  }
  let used = at + u32.size;
  for (const [start, end] of values.sort((a, b) => a[0] - b[0])) {
    if (start < used) return undefined;
    used = end;
  }
  return used <= bytes.length ? entries : undefined;
}

/** The two hashes that an entry may have: writers differ on the sign of a name's bytes. */
export function attributeHashes(bytes: Uint8Array, at: number): [number, number] {
  const nameStart = at + XATTR_ENTRY.size;
  const name = bytes.subarray(nameStart, nameStart + e_name_len.get(bytes, at));
  const start = e_value_offs.get(bytes, at);
  const end = start + e_value_size.get(bytes, at);
  const hashWith = (chars: Iterable<number>): number => {
    let hash = 0;
    for (const char of chars) hash = (hash << 5) ^ (hash >>> 27) ^ char;
    for (let word = start; word < end; word += u32.size) {
      hash = (hash << 16) ^ (hash >>> 16) ^ u32.get(bytes, word);
    }
    return hash >>> 0;
  };
  return [hashWith(name), hashWith(new Int8Array(name))];
}
