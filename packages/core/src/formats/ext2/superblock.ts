import {
  type Disk,
  type ValuesOf,
  array,
  asChoice,
  asCustom,
  asNode,
  asSignature,
  asSize,
  asTime,
  field,
  formatSize,
  i16,
  padding,
  raw,
  record,
  text,
  u16,
  u32,
  u8,
} from '../../parts/index.js';
import { type Masks, Structure, named, namesIn } from './structure.js';

/** The superblock is here whatever the block size; the bytes before it are for a boot loader. */
export const SUPERBLOCK_OFFSET = 1024;
export const MAGIC = 0xef53;
export const MIN_BLOCK_SIZE = 1024;
export const MAX_BLOCK_SIZE = 65536;

/** What revision 0 has in place of `s_inode_size` and `s_first_ino`. */
export const GOOD_OLD_INODE_SIZE = 128;
export const GOOD_OLD_FIRST_INO = 11;

export const STATE = { clean: 0x1, errors: 0x2 } as const;
export const HASH_SIGN = { signed_directory_hash: 0x1, unsigned_directory_hash: 0x2 } as const;
export const HASH = { legacy: 0, half_md4: 1, tea: 2 } as const;
export const SYSTEM = { Linux: 0, Hurd: 1, Masix: 2, FreeBSD: 3, Lites: 4 } as const;
export const ON_ERROR = { continue: 1, 'remount-ro': 2, panic: 3 } as const;
export const MOUNT_OPTION = { debug: 1, bsdgroups: 2, user_xattr: 4, acl: 8, uid16: 16 } as const;

/** Features that a driver may ignore. The names are those of mke2fs. */
export const COMPAT = {
  dir_prealloc: 0x1,
  imagic_inodes: 0x2,
  has_journal: 0x4,
  ext_attr: 0x8,
  resize_inode: 0x10,
  dir_index: 0x20,
  sparse_super2: 0x200,
  fast_commit: 0x400,
  stable_inodes: 0x800,
  orphan_file: 0x1000,
} as const;

/** Features that a driver must know in order to read. */
export const INCOMPAT = {
  compression: 0x1,
  filetype: 0x2,
  needs_recovery: 0x4,
  journal_dev: 0x8,
  meta_bg: 0x10,
  extent: 0x40,
  '64bit': 0x80,
  mmp: 0x100,
  flex_bg: 0x200,
  ea_inode: 0x400,
  dirdata: 0x1000,
  metadata_csum_seed: 0x2000,
  large_dir: 0x4000,
  inline_data: 0x8000,
  encrypt: 0x10000,
  casefold: 0x20000,
} as const;

/** Features that a driver must know in order to write. */
export const RO_COMPAT = {
  sparse_super: 0x1,
  large_file: 0x2,
  huge_file: 0x8,
  uninit_bg: 0x10,
  dir_nlink: 0x20,
  extra_isize: 0x40,
  quota: 0x100,
  bigalloc: 0x200,
  metadata_csum: 0x400,
  replica: 0x800,
  'read-only': 0x1000,
  project: 0x2000,
  shared_blocks: 0x4000,
  verity: 0x8000,
  orphan_present: 0x10000,
} as const;

export type Feature = keyof typeof COMPAT | keyof typeof INCOMPAT | keyof typeof RO_COMPAT;

export function formatUuid(bytes: Uint8Array): string {
  const digits = Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
  return digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

const asUuid = asCustom((_value, bytes) => formatUuid(bytes));
const asShift = asCustom((shift) => formatSize(MIN_BLOCK_SIZE * 2 ** Math.min(shift, 40)));

export const SUPERBLOCK = record(
  'ext2_super_block',
  {
    s_inodes_count: field(u32, 'I-nodes in the volume'),
    s_blocks_count: field(u32, 'Blocks in the volume'),
    s_r_blocks_count: field(u32, 'Free blocks that only the reserved user may take'),
    s_free_blocks_count: field(u32, 'Free blocks'),
    s_free_inodes_count: field(u32, 'Free i-nodes'),
    s_first_data_block: field(u32, 'Where group 0 starts: block 1 with 1 KiB blocks, else 0'),
    s_log_block_size: field(u32, 'The block size is 1024 shifted left by this', asShift),
    s_log_frag_size: field(u32, 'The same for fragments, which are whole blocks', asShift),
    s_blocks_per_group: field(u32, 'Blocks in each group but the last'),
    s_frags_per_group: field(u32, 'The same for fragments'),
    s_inodes_per_group: field(u32, 'I-nodes in each group'),
    s_mtime: field(u32, 'Last mount', asTime),
    s_wtime: field(u32, 'Last write', asTime),
    s_mnt_count: field(u16, 'Mounts since the last check'),
    s_max_mnt_count: field(i16, 'Mounts after which a check is due, or -1'),
    s_magic: field(u16, 'Marks an ext2 volume', asSignature(MAGIC)),
    s_state: field(u16, 'Whether it was unmounted cleanly', named('flags', STATE)),
    s_errors: field(u16, 'What the kernel does on an error', named('choice', ON_ERROR)),
    s_minor_rev_level: field(u16, 'Minor revision'),
    s_lastcheck: field(u32, 'Last check', asTime),
    s_checkinterval: field(u32, 'Seconds after which a check is due, or 0'),
    s_creator_os: field(u32, 'The system that made it', named('choice', SYSTEM)),
    s_rev_level: field(u32, 'Revision', asChoice({ 0: 'original', 1: 'dynamic' })),
    s_def_resuid: field(u16, 'The user who may take the reserved blocks'),
    s_def_resgid: field(u16, 'The group that may take the reserved blocks'),
    s_first_ino: field(u32, 'The first i-node that is not reserved (11 in revision 0)'),
    s_inode_size: field(u16, 'Bytes in an i-node (128 in revision 0)', asSize),
    s_block_group_nr: field(u16, 'The group that holds this copy'),
    s_feature_compat: field(u32, 'Features that may be ignored', named('flags', COMPAT)),
    s_feature_incompat: field(u32, 'Features needed to read', named('flags', INCOMPAT)),
    s_feature_ro_compat: field(u32, 'Features needed to write', named('flags', RO_COMPAT)),
    s_uuid: field(raw(16), 'Identifies the volume', asUuid),
    s_volume_name: field(text(16), 'Label'),
    s_last_mounted: field(text(64), 'Where it was last mounted'),
    s_algorithm_usage_bitmap: field(u32, 'For compression; unused'),
    s_prealloc_blocks: field(u8, 'Blocks to allocate ahead for a file'),
    s_prealloc_dir_blocks: field(u8, 'Blocks to allocate ahead for a directory'),
    s_reserved_gdt_blocks: field(u16, 'Blocks kept after the descriptors, for growth'),
    s_journal_uuid: field(raw(16), 'Identifies an external journal', asUuid),
    s_journal_inum: field(u32, "The journal's i-node", asNode(0)),
    s_journal_dev: field(u32, "An external journal's device"),
    s_last_orphan: field(u32, 'Head of the list of unfinished deletions', asNode(0)),
    s_hash_seed: field(array(u32, 4), 'Seed of the hash in directory indexes'),
    s_def_hash_version: field(u8, 'The hash for new indexes', named('choice', HASH)),
    s_jnl_backup_type: field(u8, '1 if s_jnl_blocks is filled in'),
    s_desc_size: field(u16, 'Bytes in a group descriptor (ext4)'),
    s_default_mount_opts: field(u32, 'Default mount options', named('flags', MOUNT_OPTION)),
    s_first_meta_bg: field(u32, 'The first meta block group (ext4)'),
    s_mkfs_time: field(u32, 'When it was made', asTime),
    s_jnl_blocks: field(array(u32, 17), "A copy of the journal's pointers and size"),
    s_counts_hi: padding(12, 'Upper halves of the block counts (ext4)'),
    s_min_extra_isize: field(u16, 'Bytes past the first 128 that every i-node uses'),
    s_want_extra_isize: field(u16, 'Bytes past the first 128 that new i-nodes use'),
    s_flags: field(u32, 'How the hash reads bytes', named('flags', HASH_SIGN)),
    s_overhead_clusters: { ...field(u32, 'Blocks that the metadata takes, or 0'), at: 0x248 },
    s_backup_bgs: field(array(u32, 2), 'With sparse_super2, the groups that hold backups'),
  },
  1024,
);

export type Superblock = ValuesOf<typeof SUPERBLOCK>;

/** The primary superblock, or the backup at `offset`. */
export function superblockAt(disk: Disk, offset = SUPERBLOCK_OFFSET): Structure<Superblock> {
  return new Structure(disk, SUPERBLOCK, offset);
}

export function hasMagic(disk: Disk, offset: number): boolean {
  return (
    offset + SUPERBLOCK.size <= disk.size && superblockAt(disk, offset).read('s_magic') === MAGIC
  );
}

type FeatureWords = Pick<Superblock, `s_feature_${'compat' | 'incompat' | 'ro_compat'}`>;

export function featuresOf(words: FeatureWords): string[] {
  return [
    ...namesIn(words.s_feature_compat, COMPAT),
    ...namesIn(words.s_feature_incompat, INCOMPAT),
    ...namesIn(words.s_feature_ro_compat, RO_COMPAT),
  ];
}

export function wordsOf(features: readonly string[]): FeatureWords {
  const word = (masks: Masks): number =>
    features.reduce((bits, name) => bits | (masks[name] ?? 0), 0);
  return {
    s_feature_compat: word(COMPAT),
    s_feature_incompat: word(INCOMPAT),
    s_feature_ro_compat: word(RO_COMPAT),
  };
}

/** Why a volume with these features cannot be read, if it cannot. */
export function whyUnreadable(words: FeatureWords): string | undefined {
  const unknown = words.s_feature_incompat & ~(INCOMPAT.filetype | INCOMPAT.needs_recovery);
  if (unknown === 0) return undefined;
  if (unknown & INCOMPAT.journal_dev) {
    return 'it is the external journal of an ext3 or ext4 volume (journal_dev), and holds no files';
  }
  const isExt4 = unknown & (INCOMPAT.extent | INCOMPAT['64bit'] | INCOMPAT.flex_bg);
  const what = isExt4 ? 'it is ext4, which is not supported' : 'this kind of ext2 is not supported';
  return `${what} (incompatible features: ${namesIn(unknown, INCOMPAT).join(', ')}); use e2fsprogs`;
}

/** Why a volume with these features must not be changed, if it must not. */
export function whyReadOnly(words: FeatureWords): string | undefined {
  const unknown = words.s_feature_ro_compat & ~(RO_COMPAT.sparse_super | RO_COMPAT.large_file);
  if (unknown === 0) return undefined;
  const names = namesIn(unknown, RO_COMPAT).join(', ');
  return `it has features that can only be read (${names}); change it with e2fsprogs`;
}
