/*
 * The kinds of fault. Each has a stable code, a severity, its usual cause and its stage of repair.
 * Those that formats share are here, and a format brings its own in `Detector.findings`. A code,
 * once released, keeps its meaning.
 */

/** `error`: inconsistent. `warning`: legal but suspect. `note`: harmless. */
export type Severity = 'error' | 'warning' | 'note';

/**
 * The order of repair. Each round mends the findings of the earliest stage that has any and then
 * checks again, so a fix may rely on every earlier stage being sound.
 */
export const STAGES = [
  /** Superblocks, tables and the root: what it takes to find everything else. */
  'geometry',
  /** Whatever is in use gets marked so, which makes it safe to allocate. */
  'reserve',
  /** Blocks get one owner each, so that mending one file cannot change another. */
  'unshare',
  'mapping',
  'size',
  /** Fields and slots mended in place. */
  'fields',
  /** Entries dropped or renamed, which may move the entries after them. */
  'entries',
  'orphans',
  'links',
  /** Only now is it certain that nothing needs what looks leaked. */
  'release',
  'counters',
] as const;

export type Stage = (typeof STAGES)[number];

/** What the catalogue says of one code. */
export interface FindingKind {
  readonly severity: Severity;
  readonly summary: string;
  /** The bug in a file system that usually causes it. */
  readonly cause: string;
  /** What `fs-fsck -y` does, as an imperative. Absent where it can do nothing. */
  readonly repair?: string;
  readonly stage: Stage;
  /** A write to such a volume could make it worse, so writes are refused. */
  readonly unsafe?: true;
}

/** The faults that any format can have, then those of a comparison and those of a disk. */
export const SHARED_FINDINGS = {
  'geometry-invalid': {
    severity: 'error',
    summary: 'A field of the superblock, VCB or header contradicts the rest of the volume',
    cause: 'The field is never filled in, or a write meant for another block landed on this one',
    repair: 'Set the field to the value that the rest of the volume implies',
    stage: 'geometry',
    unsafe: true,
  },
  'image-truncated': {
    severity: 'error',
    summary: 'The image ends before the volume does',
    cause: 'A copy or download was cut short, or formatting stopped part way',
    repair: 'Extend the image with zeros, if only free space is missing',
    stage: 'geometry',
    unsafe: true,
  },
  'metadata-overlap': {
    severity: 'error',
    summary: "Two of the volume's own structures share bytes",
    cause: 'A length was rounded down, so the next structure starts too early',
    stage: 'geometry',
    unsafe: true,
  },
  'root-invalid': {
    severity: 'error',
    summary: 'The root is missing or is not a directory',
    cause:
      "The allocator handed out the root's block or i-node, because formatting never reserved it",
    repair: 'Make a new root; what the old one held is reattached where it can be found',
    stage: 'geometry',
    unsafe: true,
  },
  'log-pending': {
    severity: 'warning',
    summary: 'The log holds a committed change that is not installed yet',
    cause: 'The machine stopped between a commit and its installation. Nothing is lost',
    repair: 'Install the logged blocks and empty the log',
    stage: 'geometry',
  },
  'log-invalid': {
    severity: 'error',
    summary: 'The log header is damaged',
    cause: 'A transaction outgrew the log, or a stray write hit its header',
    repair: 'Empty the log without replaying it',
    stage: 'geometry',
    unsafe: true,
  },
  'map-invalid': {
    severity: 'error',
    summary: 'The free-space structure is malformed',
    cause:
      'The map is too small for the volume, is written from an uninitialised buffer, or its last link is off by one',
    repair: 'Rewrite that part of the map from the blocks in use',
    stage: 'reserve',
    unsafe: true,
  },
  'block-marked-free': {
    severity: 'error',
    summary: 'A block is in use but marked free',
    cause:
      'The free map is changed in memory and never written back, or a release frees the wrong range',
    repair: 'Mark the blocks used',
    stage: 'reserve',
    unsafe: true,
  },
  'node-marked-free': {
    severity: 'error',
    summary: 'An i-node is in use but marked free',
    cause: 'The i-node map is not written back after a create',
    repair: 'Mark the i-nodes used',
    stage: 'reserve',
    unsafe: true,
  },
  'block-shared': {
    severity: 'error',
    summary: 'A block has two owners',
    cause:
      'A block was handed out twice after a stale free map, a file grew into its neighbour, or a deleted slot was never cleared',
    repair: 'Give each owner its own copy',
    stage: 'unshare',
    unsafe: true,
  },
  'block-out-of-range': {
    severity: 'error',
    summary: 'A pointer leads outside the data area',
    cause:
      'The pointer is uninitialised, or an error value such as -1 was stored as a block number',
    repair: 'Drop the pointer and keep the rest of the content',
    stage: 'mapping',
    unsafe: true,
  },
  'chain-loop': {
    severity: 'error',
    summary: 'A chain of blocks comes back to itself',
    cause: 'A block was reused while a link to it remained, or the last block got no end mark',
    repair: 'End the chain before it repeats',
    stage: 'mapping',
    unsafe: true,
  },
  'chain-broken': {
    severity: 'error',
    summary: 'A chain of blocks stops with no end mark',
    cause: 'The table is not written back after allocation, or it is indexed from the wrong base',
    repair: 'End the chain at its last good block',
    stage: 'mapping',
    unsafe: true,
  },
  'block-missing': {
    severity: 'error',
    summary: 'A file has a hole, which its format does not allow',
    cause:
      'A seek past the end raises the size without allocating, or an indirect block is never written back',
    repair: 'Fill the hole with zeros',
    stage: 'size',
    unsafe: true,
  },
  'size-mismatch': {
    severity: 'error',
    summary: 'A size does not fit the blocks that are mapped',
    cause: 'The entry is not written back on close, or the block count is rounded down',
    repair: 'Make the size and the blocks agree, keeping all that can be read',
    stage: 'size',
    unsafe: true,
  },
  'block-surplus': {
    severity: 'warning',
    summary: 'A file has more or fewer blocks than usual for its size, though its content is whole',
    cause: 'Blocks are reserved ahead of a write and not given back on close',
    repair: 'Give the file the usual number of blocks',
    stage: 'size',
  },
  'type-invalid': {
    severity: 'error',
    summary: "A node's type is none that the format has",
    cause: 'The structure comes from malloc and the field is never set',
    repair: 'Set the type that its content suggests',
    stage: 'fields',
    unsafe: true,
  },
  'node-invalid': {
    severity: 'error',
    summary: 'A field of an i-node or entry holds an impossible value',
    cause: 'The field is never initialised, or the record is written at the wrong offset',
    repair: 'Reset the field',
    stage: 'fields',
  },
  'directory-invalid': {
    severity: 'error',
    summary: "A directory's own structure is broken",
    cause: 'Its length or a link between entries is not updated together with the entries',
    repair: 'Mend the structure and keep every entry that can be read',
    stage: 'fields',
    unsafe: true,
  },
  'dot-entry': {
    severity: 'error',
    summary: 'A directory\'s "." or "..", or a header that stands for them, is missing or wrong',
    cause: 'mkdir fills the entry in before it knows the location, or a move forgets to update it',
    repair: 'Rewrite the entry',
    stage: 'fields',
    unsafe: true,
  },
  'name-mismatch': {
    severity: 'error',
    summary: 'Two copies of one name differ',
    cause: 'A rename updates only one of the places that hold the name',
    repair: "Copy the directory entry's name over the other",
    stage: 'fields',
  },
  'entry-dangling': {
    severity: 'error',
    summary: 'An entry names an i-node that is free or does not exist',
    cause: 'Delete frees the i-node and leaves the entry, or create never writes the i-node',
    repair: 'Drop the entry',
    stage: 'entries',
    unsafe: true,
  },
  'node-shared': {
    severity: 'error',
    summary: 'Two entries lead to one directory, or to one file where there are no hard links',
    cause: 'A move adds the new entry and leaves the old one, or an i-node was handed out twice',
    repair: 'Drop the second entry',
    stage: 'entries',
    unsafe: true,
  },
  'name-invalid': {
    severity: 'error',
    summary: 'A name is empty, unterminated or holds a character that it may not',
    cause: 'strncpy fills the field and leaves no NUL, or a whole path is stored as the name',
    repair: 'Rename the entry',
    stage: 'entries',
  },
  'name-duplicate': {
    severity: 'error',
    summary: 'Two entries of one directory have the same name',
    cause: 'Create does not look the name up first, or the look-up misses it',
    repair: 'Rename the later entry',
    stage: 'entries',
  },
  'node-orphan': {
    severity: 'error',
    summary: 'An i-node is in use but no entry leads to it',
    cause: 'Delete drops the entry and keeps the i-node, or removing one entry overwrites another',
    repair: 'Reattach it where it was, or in lost+found',
    stage: 'orphans',
  },
  'link-count': {
    severity: 'error',
    summary: 'A link count differs from the number of entries',
    cause: 'mkdir, rmdir, link or unlink forgets to adjust it',
    repair: 'Set the count',
    stage: 'links',
    unsafe: true,
  },
  'block-leaked': {
    severity: 'error',
    summary: 'A block is marked used but nothing owns it',
    cause:
      "Delete does not release every block (often a directory's, or a chain's last), or a new entry is never written",
    repair: 'Mark the blocks free',
    stage: 'release',
  },
  'node-leaked': {
    severity: 'error',
    summary: 'An i-node is marked used but holds nothing',
    cause: 'Delete clears the i-node and forgets its bit',
    repair: 'Mark the i-nodes free',
    stage: 'release',
  },
  'free-count': {
    severity: 'error',
    summary: 'A stored counter differs from the true count',
    cause:
      'The counter is set once at format, or not written back after each allocation and release',
    repair: 'Store the true count',
    stage: 'counters',
  },
  'not-unmounted': {
    severity: 'error',
    summary: 'The volume is marked as in use',
    cause: 'The medium was pulled out, or the image was copied, while it was mounted',
    repair: 'Clear the mark, once all else is mended',
    stage: 'counters',
  },
  'map-untidy': {
    severity: 'warning',
    summary:
      'The free map is right about every block, but not in the form that the format asks for',
    cause: 'Bits past the last block, marks or free links are not kept up',
    repair: 'Rewrite those parts of the map',
    stage: 'counters',
  },
  'copy-stale': {
    severity: 'note',
    summary: 'A copy of a size, time or name is out of date',
    cause: 'The value is held in several entries and only one is updated',
    repair: 'Refresh the copy',
    stage: 'counters',
  },
  'leftover-data': {
    severity: 'note',
    summary: 'Bytes that mean nothing hold something',
    cause: 'Buffers from malloc are written without being cleared, or freed space is not wiped',
    stage: 'counters',
  },
  'geometry-unusual': {
    severity: 'note',
    summary: 'The volume is laid out in a legal but unusual way',
    cause: 'It was made by another tool, or with unusual options',
    stage: 'counters',
  },

  // Differences from a host folder (`--against`) or a manifest (`--expect`). Repair leaves them.
  'path-missing': {
    severity: 'error',
    summary: 'An expected file or directory is not in the volume',
    cause:
      'Its directory is changed in memory and never written back, or it went to another directory',
    stage: 'counters',
  },
  'path-unexpected': {
    severity: 'error',
    summary: 'The volume holds a file or directory that was not expected',
    cause: 'A delete never reached the disk, or an empty slot is not marked as empty',
    stage: 'counters',
  },
  'content-differs': {
    severity: 'error',
    summary: "A file's type, size or bytes are not the expected ones",
    cause:
      'Write ignores the block list, mishandles a partly filled block, or never saves the size',
    stage: 'counters',
  },
  'volume-differs': {
    severity: 'error',
    summary: "The volume's type, geometry or free space is not the expected one",
    cause: 'It was formatted with other options, or holds more than it should',
    stage: 'counters',
  },

  // Faults of a disk, outside its volumes.
  'partition-table': {
    severity: 'error',
    summary:
      'The partition table is damaged, or its partitions overlap or pass the end of the image',
    cause:
      'The image was cut short or resized, or a volume was written past the end of its partition',
    stage: 'geometry',
  },
  'partition-skipped': {
    severity: 'note',
    summary: 'A partition holds no volume of a known format, so it is not checked',
    cause: 'It is blank, or holds swap space, a boot loader or a format such as ext4 or NTFS',
    stage: 'counters',
  },
} as const satisfies Record<string, FindingKind>;

/** A format adds its own findings to this by declaration merging, which makes them codes. */
export interface FormatFindings {
  shared: typeof SHARED_FINDINGS;
}

/** A stable name for a fault. The same fault has the same code in every format. */
export type FindingCode = {
  [Owner in keyof FormatFindings]: keyof FormatFindings[Owner];
}[keyof FormatFindings];

export type Catalogue = Readonly<Partial<Record<FindingCode, FindingKind>>>;
