import {
  type Disk,
  type ValuesOf,
  asFlags,
  asSignature,
  asSize,
  field,
  record,
  u16,
  u32,
} from '../../parts/index.js';

export const BLOCK_SIZE = 1024;
export const BITS_PER_BLOCK = 8 * BLOCK_SIZE;
export const INODES_PER_BLOCK = 32;
export const SUPERBLOCK_OFFSET = 1024;
/** The block where the i-node bitmap starts. */
export const IMAP = 2;

/** For each length of names. */
export const MAGIC = { 30: 0x138f, 14: 0x137f } as const;
export const MAX_FILE_SIZE = 268_966_912;
export const STATE = { clean: 1, errors: 2 } as const;

export const Superblock = record('superblock', {
  ninodes: field(u16, 'I-nodes in the table, which starts with number 1'),
  nzones: field(u16, 'Blocks in the volume'),
  imap_blocks: field(u16, 'Blocks of the i-node bitmap'),
  zmap_blocks: field(u16, 'Blocks of the zone bitmap'),
  firstdatazone: field(u16, 'The first block of data'),
  log_zone_size: field(u16, 'Log2 of the blocks in a zone'),
  max_size: field(u32, 'The largest file', asSize),
  magic: field(u16, '0x138F with 30-byte names, 0x137F with 14-byte ones', asSignature()),
  state: field(
    u16,
    'How it was left',
    asFlags({ [STATE.clean]: 'clean', [STATE.errors]: 'errors' }),
  ),
});

export type Superblock = ValuesOf<typeof Superblock>;

export const hasMagic = ({ magic }: Superblock) => magic === MAGIC[30] || magic === MAGIC[14];

/** Why the superblock's counts cannot all be true, if they cannot. */
export function flawOf(superblock: Superblock): string | undefined {
  const { ninodes, nzones, imap_blocks, zmap_blocks, firstdatazone } = superblock;
  const tableEnd = IMAP + imap_blocks + zmap_blocks + Math.ceil(ninodes / INODES_PER_BLOCK);
  if (ninodes === 0) return 'it has no i-nodes';
  if (firstdatazone !== tableEnd) {
    return `its data starts at block ${firstdatazone}, but its tables end at ${tableEnd}`;
  }
  if (nzones <= firstdatazone) return `its ${nzones} blocks leave none for data`;
  if (ninodes >= imap_blocks * BITS_PER_BLOCK) return 'its i-node bitmap is too small';
  if (nzones - firstdatazone >= zmap_blocks * BITS_PER_BLOCK) return 'its zone bitmap is too small';
  return undefined;
}

/** Says so, if the disk has the magic number of version 2 or 3. */
export function laterVersion(disk: Disk): string | undefined {
  const magic = Superblock.fields.magic.read(disk, SUPERBLOCK_OFFSET);
  const isThird = disk.get(u16, SUPERBLOCK_OFFSET + 24) === 0x4d5a;
  const version = magic === 0x2468 || magic === 0x2478 ? 2 : isThird ? 3 : undefined;
  return (
    version &&
    `it has the magic number of MINIX version ${version}, and only version 1 is supported`
  );
}
