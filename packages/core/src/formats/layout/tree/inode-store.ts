import {
  type Area,
  type BitCoding,
  Bitmap,
  type FreeMap,
  FsError,
  JsonProblem,
  type LinkCounts,
  NodeAllocator,
  type NodeId,
  type NodeTable,
  type Report,
  type Store,
  asNode,
  itemMap,
  recordArea,
  roundUp,
} from '../../../parts/index.js';
import { type Condition, type Formula, compileTest } from '../language/expressions.js';
import { largestOf } from '../language/integers.js';
import type { IntegerField, Scope, Struct } from '../language/records.js';
import type { InodesLayout } from '../layout.js';
import { type NodeRecords, nodeField } from '../mapping/mapping.js';
import { type AreaSpec, compileArea } from '../space/areas.js';
import { codingOf } from '../space/free.js';
import type { Superblock } from '../superblock.js';
import type { EntrySlots } from './directory-data.js';
import type { NodeStore } from './entry-store.js';

const PATH = ['inodes'];

/** What a layout says of its i-node table. */
export class InodeSpec {
  readonly struct: Struct;
  readonly count: Formula;
  readonly free: Condition;
  /** The entry's field. */
  readonly number: IntegerField;
  readonly links: IntegerField | undefined;
  readonly table: AreaSpec;
  readonly bitmap: { readonly areaSpec: AreaSpec; readonly coding: BitCoding } | undefined;

  constructor(
    scope: Scope,
    readonly layout: InodesLayout,
  ) {
    const { entry } = scope.layout;
    if (entry.inode === undefined) {
      throw new JsonProblem(['entry'], 'add the key "inode" (the field with the i-node number)');
    }
    this.number = scope
      .struct(entry.record, ['entry', 'record'])
      .integer(entry.inode, ['entry', 'inode'], { about: 'I-node number', meaning: asNode(0) });
    const struct = (this.struct = scope.node());
    const { links, bitmap } = layout;
    this.count = scope.formula(layout.count, [...PATH, 'count'], { about: 'I-nodes in the table' });
    this.links =
      links && struct.integer(links.field, [...PATH, 'links', 'field'], { about: 'Links' });
    this.free = compileTest(struct, layout.free, [...PATH, 'free']);
    this.table = compileArea(scope, layout, PATH, {
      kind: 'inodes',
      label: 'i-node table',
      isVital: true,
      needs: (volume) => this.positionOf(volume, this.countIn(volume) - 1) + struct.size,
    });
    this.bitmap = bitmap && {
      coding: codingOf(scope, bitmap),
      areaSpec: compileArea(scope, bitmap, [...PATH, 'bitmap'], {
        kind: 'free',
        label: 'i-node bitmap',
        needs: (volume) => roundUp(this.countIn(volume) / 8, bitmap.wordSize ?? 1),
      }),
    };
  }

  countIn(volume: Superblock): number {
    const count = volume.valueOf(this.count);
    if (count > 0) return count;
    const reason = `the volume cannot have ${volume.show(this.count)} i-nodes; check the layout`;
    throw new FsError('EFORMAT', reason, { offset: volume.offsetOfField(this.count) });
  }

  /** How many i-nodes follow one another without a gap. */
  perGroup({ size }: Superblock): number {
    const hasGaps = this.layout.aligned && size > this.struct.size && size % this.struct.size > 0;
    return hasGaps ? Math.floor(size / this.struct.size) : Infinity;
  }

  positionOf(volume: Superblock, index: number): number {
    const perGroup = this.perGroup(volume);
    return Math.floor(index / perGroup) * volume.size + (index % perGroup) * this.struct.size;
  }
}

/** Nodes that live in a table. */
export class InodeStore implements NodeStore, NodeRecords {
  readonly table: Omit<NodeTable, 'link'>;
  private readonly first: number;
  private readonly end: number;
  private readonly allocator: NodeAllocator;
  private readonly bitmap: Bitmap | undefined;

  constructor(
    private readonly spec: InodeSpec,
    private readonly volume: Superblock,
    private readonly places: { readonly table: Area; readonly bitmap: Area | undefined },
    readonly root: NodeId,
    report: Report,
  ) {
    this.first = spec.layout.first ?? 0;
    if (spec.table.needs(volume) > places.table.length) {
      const reason = `${volume.show(spec.count)} i-nodes do not fit in the volume; check the layout`;
      throw new FsError('EFORMAT', reason, { offset: volume.offsetOfField(spec.count) });
    }
    this.end = this.first + spec.countIn(volume);
    const first = root >= this.first && root < this.end ? root : this.first;
    this.bitmap = this.openBitmap(first, report);
    const map = this.bitmap ?? this.impliedMap(first);
    this.allocator = new NodeAllocator(map);
    this.table = { map, links: this.linkCounts(), release: (node) => this.release(node) };
  }

  storeOf(): Store {
    return this.volume.disk;
  }

  baseOf(node: NodeId): number {
    return this.places.table.offset + this.spec.positionOf(this.volume, node - this.first);
  }

  offsetOf(node: NodeId, at: number): number {
    return this.baseOf(node) + at;
  }

  isLive(node: NodeId): boolean {
    return this.exists(node) && !this.spec.free.holds(this.volume.disk, this.baseOf(node));
  }

  areasOf(node: NodeId): Area[] {
    if (!this.exists(node)) return [];
    return [recordArea('inode', `i-node ${node}`, this.baseOf(node), this.spec.struct.describe())];
  }

  /** The table, a block at a time where it has gaps, and the bitmap. */
  areas(): Area[] {
    const { spec, volume, places, first, end } = this;
    const record = spec.struct.describe();
    const step = Math.min(end - first, spec.perGroup(volume));
    const length = step < end - first ? volume.size : places.table.length;
    const areas = Array.from({ length: Math.ceil((end - first) / step) }, (_, group): Area => {
      const from = first + group * step;
      const count = Math.min(step, end - from);
      const shape = { is: 'table', record, first: from, count, ofNodes: true } as const;
      return { ...places.table, offset: this.baseOf(from), length, shape };
    });
    if (places.bitmap) areas.push({ ...places.bitmap, shape: this.bitmap?.shape('i-node') });
    return areas;
  }

  nodeAt(slots: EntrySlots, slot: number): NodeId {
    return slots.get(slot, this.spec.number);
  }

  create(slots: EntrySlots, slot: number): NodeId {
    const node = this.allocator.take();
    this.volume.disk.write(this.baseOf(node), this.spec.struct.blank());
    this.point(slots, slot, node);
    return node;
  }

  createRoot(): void {
    const { first, end, root, bitmap } = this;
    if (!this.exists(root)) throw new FsError('EOPTION', `there is no i-node ${root} for the root`);
    for (let node = first; node < end; node++) this.clear(node);
    bitmap?.mark(first, end - first, false);
    bitmap?.mark(first, root - first + 1, true);
    this.volume.disk.write(this.baseOf(root), this.spec.struct.blank());
    const { links } = this.table;
    links?.set(root, links.emptyDirectory);
  }

  point(slots: EntrySlots, slot: number, node: NodeId): void {
    const { store, base } = slots.placeOf(slot);
    this.spec.number.write(store, base, node);
  }

  identityOf(directory: NodeId): number {
    return directory;
  }

  recordOf(directory: NodeId): NodeId {
    return directory;
  }

  edit(_directory: NodeId, change: () => void): void {
    change();
  }

  private exists(node: NodeId): boolean {
    return node >= this.table.map.first && node < this.end;
  }

  private clear(node: NodeId): void {
    this.volume.disk.write(this.baseOf(node), this.spec.struct.blank());
    this.spec.free.make(true, this.volume.disk, this.baseOf(node));
  }

  private release(node: NodeId): void {
    this.clear(node);
    this.allocator.release(node);
  }

  private openBitmap(first: number, report: Report): Bitmap | undefined {
    const { spec, volume, end } = this;
    const area = this.places.bitmap;
    if (!spec.bitmap || !area) return undefined;
    const { offset, length } = area;
    if (length >= spec.bitmap.areaSpec.needs(volume)) {
      const { coding } = spec.bitmap;
      return new Bitmap(volume.disk, { offset, coding, first, end, base: this.first });
    }
    report('map-invalid', `the i-node bitmap is too short for ${end - this.first} i-nodes`, {
      offset,
    });
    return undefined;
  }

  private impliedMap(first: number): FreeMap {
    return itemMap({
      first,
      end: this.end,
      isUsed: (node) => this.isLive(node),
      setUsed: (node, used) => this.spec.free.make(!used, this.volume.disk, this.baseOf(node)),
      offsetOf: (node) => this.offsetOf(node, this.spec.free.field.offset),
    });
  }

  private linkCounts(): LinkCounts | undefined {
    const { links, layout } = this.spec;
    const { emptyDirectory = 2, perSubdirectory = 1 } = layout.links ?? {};
    return (
      links && {
        ...nodeField(this, links),
        emptyDirectory,
        perSubdirectory,
        most: largestOf(links.type),
      }
    );
  }
}
