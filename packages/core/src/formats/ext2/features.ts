import { type Meaning, hex } from '../../parts/index.js';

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

/** The three words of the superblock that hold the features. */
export interface FeatureWords {
  readonly s_feature_compat: number;
  readonly s_feature_incompat: number;
  readonly s_feature_ro_compat: number;
}

type Masks = Readonly<Record<string, number>>;

/** A sense that spells values by these names. Its table is made only when a report asks. */
export function named(is: 'flags' | 'choice', masks: Masks): Meaning {
  return {
    is,
    get names() {
      return Object.fromEntries(Object.entries(masks).map(([name, mask]) => [mask, name]));
    },
  };
}

/** The names of the bits set in `word`; a bit with no name is shown as a number. */
export function namesIn(word: number, masks: Masks): string[] {
  const names: string[] = [];
  for (let mask = 1; mask <= word >>> 0; mask *= 2) {
    if (word & mask)
      names.push(Object.keys(masks).find((name) => masks[name] === mask) ?? hex(mask));
  }
  return names;
}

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
