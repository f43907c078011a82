import {
  AttributeFields,
  Bitmap,
  type Disk,
  Field,
  MODE_TYPES,
  NO_BLOCKS,
  type NodeId,
  ONE_IS_USED,
  PERMISSIONS,
  type Storage,
  TYPE_BITS,
  UnixNodes,
  isUsed,
  maskedField,
  u16,
  u8,
} from '../../parts/index.js';
import { DIRECT, Inode, ROOT, direntOf } from './records.js';
import { BLOCK_SIZE, IMAP, MAGIC, type Superblock } from './superblock.js';

const { mode, uid, size, time, gid, nlinks, zone } = Inode.fields;

/** A device keeps its number in place of its first pointer. */
const minor = new Field('minor', zone.offset, { type: u8, about: '' });
const major = new Field('major', zone.offset + 1, { type: u8, about: '' });

/** Bit 0 stands for nothing, so `first` has bit 1. */
function bitmapAt(disk: Disk, block: number, first: number, end: number): Bitmap {
  const offset = block * BLOCK_SIZE;
  return new Bitmap(disk, { offset, coding: ONE_IS_USED, base: first - 1, first, end });
}

export class MinixNodes extends UnixNodes {
  readonly imap: Bitmap;
  readonly zmap: Bitmap;

  constructor(disk: Disk, superblock: Superblock) {
    const { ninodes, nzones, imap_blocks, zmap_blocks, firstdatazone, magic } = superblock;
    const imap = bitmapAt(disk, IMAP, ROOT, ROOT + ninodes);
    const zmap = bitmapAt(disk, IMAP + imap_blocks, firstdatazone, nzones);
    const Dirent = direntOf(magic === MAGIC[14] ? 14 : 30);
    super(disk, {
      geometry: {
        unit: 'block',
        blockSize: BLOCK_SIZE,
        origin: 0,
        firstData: firstdatazone,
        end: nzones,
      },
      blockMap: zmap,
      table: {
        record: Inode,
        offset: (IMAP + imap_blocks + zmap_blocks) * BLOCK_SIZE,
        first: ROOT,
        count: ninodes,
        bitmap: imap,
        links: { field: nlinks, emptyDirectory: 2, perSubdirectory: 1 },
      },
      root: ROOT,
      type: { field: maskedField(mode, TYPE_BITS), codes: MODE_TYPES },
      size,
      attributes: new AttributeFields({
        mode: maskedField(mode, PERMISSIONS),
        uid,
        gid,
        modified: time,
      }),
      device: new AttributeFields({ major, minor }),
      pointers: { at: zone.offset, pointer: u16, direct: DIRECT, levels: 2 },
      storage: { holes: 'made', surplus: 'allowed' },
      entry: { record: Dirent, ...Dirent.fields },
    });
    this.imap = imap;
    this.zmap = zmap;
  }

  override storageOf(node: NodeId): Storage {
    const type = this.typeOf(node);
    const hasContent = type === 'file' || type === 'dir' || type === 'symlink';
    return hasContent ? super.storageOf(node) : { ...this.storage, map: NO_BLOCKS };
  }

  /** A deleted i-node may keep its mode. */
  protected override isFree(node: NodeId): boolean {
    return this.get(node, mode) === 0 || (this.get(node, nlinks) === 0 && !isUsed(this.map, node));
  }
}
