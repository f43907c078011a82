import {
  asBlock,
  asChoice,
  asSignature,
  asSize,
  asTime,
  exactly,
  field,
  i64,
  record,
  text,
  u64,
  u8,
} from '../../parts/index.js';

export const SIGNATURE = 0x007874654275696cn;
export const FAT_BLOCK = 1;

export const Vcb = record('volume control block', {
  signature: field(exactly(u64), 'Marks a formatted volume', asSignature(SIGNATURE)),
  volume_size: field(u64, 'Bytes in the volume', asSize),
  block_size: field(u64, 'Bytes in a block', asSize),
  num_blocks: field(u64, 'Blocks in the volume'),
  FAT_start: field(u64, "The FAT's first block", asBlock()),
  FAT_length: field(u64, 'Blocks in the FAT'),
  DE_start: field(u64, "The root's first block", asBlock()),
  DE_length: field(u64, 'Blocks in the root'),
});

export const DirectoryEntry = record('directory entry', {
  is_directory: field(u8, 'Its type', asChoice({ 0: 'file', 1: 'directory' })),
  name: field(text(31), 'Its name'),
  block_location: field(u64, 'Its first block', asBlock()),
  file_size: field(u64, 'Bytes of content; in a directory, 64 for each slot', asSize),
  date_created: field(i64, 'When it was made', asTime),
  last_modified: field(i64, 'When it last changed', asTime),
});

/** Slot 0 describes the directory itself, and slot 1 is "..". Slot 2 may be ".". */
export const FIXED_SLOTS = 2;
