import { type Attributes, FsError, listOf } from '../../parts/index.js';
import { DIR, FLAGS, SLOT_SIZE } from './records.js';
import { packDate, packHundredths, packTime, unpack } from './times.js';

export function modificationTimeOf(entry: Uint8Array): number | undefined {
  return unpack(DIR.DIR_WrtDate.get(entry), DIR.DIR_WrtTime.get(entry));
}

export function accessTimeOf(entry: Uint8Array): number | undefined {
  return unpack(DIR.DIR_LstAccDate.get(entry));
}

export function decodeAttributes(entry: Uint8Array): Attributes {
  const bits = DIR.DIR_Attr.get(entry);
  return {
    created: unpack(
      DIR.DIR_CrtDate.get(entry),
      DIR.DIR_CrtTime.get(entry),
      DIR.DIR_CrtTimeTenth.get(entry),
    ),
    modified: modificationTimeOf(entry),
    accessed: accessTimeOf(entry),
    flags: FLAGS.filter(([, bit]) => bits & bit).map(([name]) => name),
  };
}

/** Sets those attributes that are given and that FAT has. */
export function encodeAttributes(entry: Uint8Array, attributes: Attributes): void {
  const { created, modified, accessed, flags } = attributes;
  if (created !== undefined) {
    DIR.DIR_CrtDate.set(entry, 0, packDate(created));
    DIR.DIR_CrtTime.set(entry, 0, packTime(created));
    DIR.DIR_CrtTimeTenth.set(entry, 0, packHundredths(created));
  }
  if (modified !== undefined) {
    DIR.DIR_WrtDate.set(entry, 0, packDate(modified));
    DIR.DIR_WrtTime.set(entry, 0, packTime(modified));
  }
  if (accessed !== undefined) DIR.DIR_LstAccDate.set(entry, 0, packDate(accessed));
  if (flags) DIR.DIR_Attr.set(entry, 0, withFlags(DIR.DIR_Attr.get(entry), flags));
}

function withFlags(bits: number, flags: readonly string[]): number {
  const known: string[] = FLAGS.map(([name]) => name);
  const unknown = flags.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new FsError('EINVAL', `FAT has no attribute "${unknown}"; use ${listOf(known)}`);
  }
  return FLAGS.reduce((all, [name, bit]) => (flags.includes(name) ? all | bit : all & ~bit), bits);
}

export function setContent(entry: Uint8Array, firstCluster: number, size: number): void {
  DIR.DIR_FstClusLO.set(entry, 0, firstCluster & 0xffff);
  DIR.DIR_FstClusHI.set(entry, 0, firstCluster >>> 16);
  DIR.DIR_FileSize.set(entry, 0, size);
}

const scratch = new Uint8Array(SLOT_SIZE);

/** A short entry with no name and no cluster yet. The next call overwrites the result. */
export function newEntry(bits: number, attributes: Attributes): Uint8Array {
  scratch.fill(0);
  DIR.DIR_Attr.set(scratch, 0, bits);
  encodeAttributes(scratch, attributes);
  return scratch;
}
