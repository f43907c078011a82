import {
  Allocator,
  type Anchor,
  Chain,
  type Codec,
  type Disk,
  END,
  type Field,
  type NodeId,
  isData,
} from '../../parts/index.js';
import { BOOT, EXTENDED_SIGNATURE, type FatGeometry, bootRecordOf } from './boot-sector.js';
import { DIR, type EntryFields, entryCodec } from './entry.js';
import { FatTable } from './table.js';

/** Every other node is the offset of its short entry. The root has none. */
export const ROOT: NodeId = 0;

/** A longer chain is quicker to walk in leaps. */
const MAX_PLAIN_CLUSTERS = 64;

const { BPB_RootClus, BPB_BkBootSec, BPB_FSInfo } = BOOT;

/** What every part of the format works on: the disk, its geometry, the FAT and the chains in it. */
export class FatVolume implements Anchor {
  readonly table: FatTable;
  readonly space: Allocator;
  readonly chain: Chain;
  readonly entries: Codec<Readonly<EntryFields>>;

  constructor(
    readonly disk: Disk,
    readonly geometry: FatGeometry,
    /** Which copy of the FAT to work on. */
    copy: number,
  ) {
    this.table = new FatTable(disk, geometry, copy);
    this.space = new Allocator(disk, geometry, this.table);
    this.chain = new Chain(geometry, this.space, this.table, this);
    this.entries = entryCodec(geometry.width);
  }

  /** Whether the node is a root that lies before the clusters. */
  isFixed(node: NodeId): boolean {
    return node === ROOT && this.geometry.width !== 32;
  }

  /** The short entry at `offset`. The next call overwrites the result. */
  entryAt(offset: number): Readonly<EntryFields> {
    return this.disk.get(this.entries, offset);
  }

  /** The first cluster as stored, where 0 is none. */
  clusterOf(node: NodeId): number {
    if (node !== ROOT) return this.disk.get(this.entries, node).cluster;
    return this.geometry.width === 32 ? BPB_RootClus.read(this.disk, 0) : 0;
  }

  /** How many clusters the entry's size takes, if they are few and its chain has them in a row. */
  soleExtentOf({ cluster, size }: EntryFields): number | undefined {
    const { geometry, table } = this;
    const count = Math.ceil(size / geometry.blockSize);
    const end = cluster + count;
    if (!isData(geometry, cluster) || end > geometry.end || count > MAX_PLAIN_CLUSTERS) return;
    for (let next = cluster + 1; next < end; next++) if (table.get(next - 1) !== next) return;
    return count;
  }

  /** What ".." holds for this parent: 0 for the root, even in FAT32. */
  parentMark(parent: NodeId): number {
    return parent === ROOT ? 0 : this.clusterOf(parent);
  }

  first(node: NodeId): number {
    return this.clusterOf(node) || END;
  }

  setFirst(node: NodeId, first: number): void {
    const cluster = first === END ? 0 : first;
    if (node === ROOT) {
      this.setBootField(BPB_RootClus, cluster);
      return;
    }
    DIR.DIR_FstClusLO.write(this.disk, node, cluster & 0xffff);
    if (this.geometry.width === 32) DIR.DIR_FstClusHI.write(this.disk, node, cluster >>> 16);
  }

  offsetOf(node: NodeId): number {
    return node === ROOT ? BPB_RootClus.offset : node + DIR.DIR_FstClusLO.offset;
  }

  /** Whether the boot sector has a state, a serial number and a label, as it does since DOS 4. */
  get isExtended(): boolean {
    return this.bootFields.BS_BootSig.read(this.disk, 0) === EXTENDED_SIGNATURE;
  }

  /** Those from BS_DrvNum on lie further back in FAT32. */
  get bootFields() {
    return bootRecordOf(this.geometry).fields;
  }

  /** Where FSInfo lies, if the boot sector names a possible place. */
  get infoOffset(): number | undefined {
    return this.reservedSector(BPB_FSInfo);
  }

  /** Where the boot sector's backup lies, likewise. */
  get backupOffset(): number | undefined {
    const offset = this.reservedSector(BPB_BkBootSec);
    return offset === this.infoOffset ? undefined : offset;
  }

  /** Sets a field in the boot sector and in its backup. */
  setBootField<T>(field: Field<T>, value: T): void {
    field.write(this.disk, 0, value);
    if (this.backupOffset !== undefined) field.write(this.disk, this.backupOffset, value);
  }

  private reservedSector(field: Field<number>): number | undefined {
    const { width, reservedSectors, sectorSize } = this.geometry;
    const sector = width === 32 ? field.read(this.disk, 0) : 0;
    return sector > 0 && sector < reservedSectors ? sector * sectorSize : undefined;
  }
}
