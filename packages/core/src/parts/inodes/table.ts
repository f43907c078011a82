/*
 * For formats with one table of i-nodes. `InodeTable` knows where each lies and which are free.
 * unix.ts builds the rest of a Unix-like format on it, from the format's records and geometry.
 */
import type { Disk } from '../../device/device.js';
import { type AnyRecord, Field } from '../../record/record.js';
import { type Area, recordArea } from '../area.js';
import { largestOf } from '../attribute-fields.js';
import type { RecordPlace } from '../directory/slots.js';
import type { LinkCounts, NodeTable } from '../file-system.js';
import type { NodeId } from '../node.js';
import { NodeAllocator } from '../space/allocator.js';
import { type FreeMap, itemMap } from '../space/free-map.js';

export interface InodeTableSpec {
  readonly record: AnyRecord;
  readonly offset: number;
  readonly count: number;
  /** The number of the table's first record; by default, 0. */
  readonly first?: number;
  /** The numbers that a node can have, where some records are never used. */
  readonly usable?: { readonly first: number; readonly end: number };
  /** Without one, the i-nodes alone say which are free. */
  readonly bitmap?: FreeMap;
  readonly links?: Pick<LinkCounts, 'emptyDirectory' | 'perSubdirectory'> & {
    readonly field: Field<number>;
  };
}

export abstract class InodeTable {
  readonly map: FreeMap;
  readonly links: LinkCounts | undefined;
  readonly first: number;
  private readonly allocator: NodeAllocator;

  constructor(
    readonly disk: Disk,
    private readonly tableSpec: InodeTableSpec,
  ) {
    const { first = 0, count, usable = { first, end: first + count }, bitmap, links } = tableSpec;
    this.first = first;
    this.map =
      bitmap ??
      itemMap({
        ...usable,
        offsetOf: (node) => this.baseOf(node),
        isUsed: (node) => !this.isFree(node),
        setUsed: (node, used) => {
          // One that is taken counts as used once it has been filled in.
          if (!used) this.clear(node);
        },
      });
    this.allocator = new NodeAllocator(this.map);
    this.links = links && {
      ...links,
      get: (node) => this.get(node, links.field),
      set: (node, value) => this.set(node, links.field, value),
      offsetOf: (node) => this.baseOf(node) + links.field.offset,
      max: largestOf(links.field.type),
    };
  }

  /** Whether the i-node itself says that it is free. */
  protected abstract isFree(node: NodeId): boolean;

  /** Writes what a free i-node holds. */
  abstract clear(node: NodeId): void;

  /** Where the i-node lies. */
  baseOf(node: NodeId): number {
    return this.tableSpec.offset + (node - this.first) * this.tableSpec.record.size;
  }

  get<T>(node: NodeId, field: Field<T>): T {
    return field.read(this.disk, this.baseOf(node));
  }

  set<T>(node: NodeId, field: Field<T>, value: T): void {
    field.write(this.disk, this.baseOf(node), value);
  }

  /** One field of one i-node, for `expectField`. */
  placeOf<T>(node: NodeId, field: Field<T>): RecordPlace & { field: Field<T> } {
    return { store: this.disk, base: this.baseOf(node), field };
  }

  exists(node: NodeId): boolean {
    return node >= this.map.first && node < this.map.end;
  }

  isLive(node: NodeId): boolean {
    return this.exists(node) && !this.isFree(node);
  }

  /** The lowest free i-node, which the caller fills in. */
  take(): NodeId {
    return this.allocator.take();
  }

  release(node: NodeId): void {
    if (this.tableSpec.bitmap) this.clear(node);
    this.allocator.release(node);
  }

  areasOf(node: NodeId): Area[] {
    if (!this.exists(node)) return [];
    return [recordArea('inode', `i-node ${node}`, this.baseOf(node), this.tableSpec.record)];
  }

  /** The whole table. `length` is for one that is padded to whole blocks. */
  area(length = this.tableSpec.count * this.tableSpec.record.size): Area {
    const { record, offset, count } = this.tableSpec;
    const shape = { is: 'table', record, first: this.first, count, ofNodes: true } as const;
    return { kind: 'inodes', label: 'i-node table', offset, length, shape };
  }

  /** The table as the engines use it. */
  withEntriesIn(directories: Pick<NodeTable, 'link'>): NodeTable {
    return {
      map: this.map,
      links: this.links,
      link: (parent, name, node) => directories.link(parent, name, node),
      release: (node) => this.release(node),
    };
  }
}
