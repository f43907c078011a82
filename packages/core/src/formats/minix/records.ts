import {
  array,
  asBlock,
  asMode,
  asNode,
  asSize,
  asTime,
  field,
  record,
  text,
  u16,
  u32,
  u8,
} from '../../parts/index.js';

export const ROOT = 1;
export const DIRECT = 7;

export const Inode = record('i-node', {
  mode: field(u16, 'Type and permissions', asMode),
  uid: field(u16, 'Its owner'),
  size: field(u32, 'Bytes of content', asSize),
  time: field(u32, 'When it last changed', asTime),
  gid: field(u8, 'Its group'),
  nlinks: field(u8, 'Entries that name it'),
  zone: field(
    array(u16, DIRECT + 2),
    '7 direct blocks, a single and a double indirect one; in a device, its number',
    asBlock(0),
  ),
});

export const direntOf = (nameLength: number) =>
  record(`directory entry (${nameLength}-byte names)`, {
    inode: field(u16, 'The i-node that it names; 0 in an empty slot', asNode(0)),
    name: field(text(nameLength), 'Its name, with no NUL if it fills the field'),
  });
