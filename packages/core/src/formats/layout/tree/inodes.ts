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
import type { Blocks } from '../geometry/blocks.js';
import { type Region, regionOf } from '../geometry/region.js';
import { type Condition, conditionOf } from '../language/condition.js';
import type { Names } from '../language/names.js';
import type { Formula } from '../language/quantity.js';
import type { IntegerField, Struct } from '../language/struct.js';
import { largestOf } from '../language/types.js';
import type { InodesLayout } from '../layout.js';
import { type Records, cellOf } from '../mapping/cells.js';
import { codingOf } from '../space/free.js';
import type { EntrySlots } from './bodies.js';
import type { Keeper } from './keeper.js';

const PATH = ['inodes'];

/** What a layout says of its i-node table. */
export class InodePlan {
  readonly struct: Struct;
  readonly count: Formula;
  readonly free: Condition;
  /** The entry's field. */
  readonly number: IntegerField;
  readonly links: IntegerField | undefined;
  readonly table: Region;
  readonly bitmap: { readonly region: Region; readonly coding: BitCoding } | undefined;

  constructor(
    names: Names,
    readonly layout: InodesLayout,
  ) {
    const { entry } = names.layout;
    if (entry.inode === undefined) {
      throw new JsonProblem(['entry'], 'add the key "inode" (the field with the i-node number)');
    }
    this.number = names
      .struct(entry.record, ['entry', 'record'])
      .integer(entry.inode, ['entry', 'inode'], { about: 'I-node number', meaning: asNode(0) });
    const struct = (this.struct = names.node());
    const { links, bitmap } = layout;
    this.count = names.formula(layout.count, [...PATH, 'count'], { about: 'I-nodes in the table' });
    this.links =
      links && struct.integer(links.field, [...PATH, 'links', 'field'], { about: 'Links' });
    this.free = conditionOf(struct, layout.free, [...PATH, 'free']);
    this.table = regionOf(names, layout, PATH, {
      kind: 'inodes',
      label: 'i-node table',
      isVital: true,
      needs: (volume) => this.positionOf(volume, this.countIn(volume) - 1) + struct.size,
    });
    this.bitmap = bitmap && {
      coding: codingOf(names, bitmap),
      region: regionOf(names, bitmap, [...PATH, 'bitmap'], {
        kind: 'free',
        label: 'i-node bitmap',
        needs: (volume) => roundUp(this.countIn(volume) / 8, bitmap.wordSize ?? 1),
      }),
    };
  }

  countIn(volume: Blocks): number {
    const count = volume.valueOf(this.count);
    if (count > 0) return count;
    const reason = `the volume cannot have ${volume.show(this.count)} i-nodes; check the layout`;
    throw new FsError('EFORMAT', reason, { offset: volume.offsetOfField(this.count) });
  }

  /** How many i-nodes follow one another without a gap. */
  perGroup({ size }: Blocks): number {
    const hasGaps = this.layout.aligned && size > this.struct.size && size % this.struct.size > 0;
    return hasGaps ? Math.floor(size / this.struct.size) : Infinity;
  }

  positionOf(volume: Blocks, index: number): number {
    const perGroup = this.perGroup(volume);
    return Math.floor(index / perGroup) * volume.size + (index % perGroup) * this.struct.size;
  }
}

/** Nodes that live in a table. */
export class InodeKeeper implements Keeper, Records {
  readonly table: Omit<NodeTable, 'link'>;
  private readonly first: number;
  private readonly end: number;
  private readonly allocator: NodeAllocator;
  private readonly bitmap: Bitmap | undefined;

  constructor(
    private readonly plan: InodePlan,
    private readonly volume: Blocks,
    private readonly places: { readonly table: Area; readonly bitmap: Area | undefined },
    readonly root: NodeId,
    report: Report,
  ) {
    this.first = plan.layout.first ?? 0;
    if (plan.table.needs(volume) > places.table.length) {
      const reason = `${volume.show(plan.count)} i-nodes do not fit in the volume; check the layout`;
      throw new FsError('EFORMAT', reason, { offset: volume.offsetOfField(plan.count) });
    }
    this.end = this.first + plan.countIn(volume);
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
    return this.places.table.offset + this.plan.positionOf(this.volume, node - this.first);
  }

  offsetOf(node: NodeId, at: number): number {
    return this.baseOf(node) + at;
  }

  isLive(node: NodeId): boolean {
    return this.exists(node) && !this.plan.free.holds(this.volume.disk, this.baseOf(node));
  }

  areasOf(node: NodeId): Area[] {
    if (!this.exists(node)) return [];
    return [recordArea('inode', `i-node ${node}`, this.baseOf(node), this.plan.struct.describe())];
  }

  /** The table, a block at a time where it has gaps, and the bitmap. */
  areas(): Area[] {
    const { plan, volume, places, first, end } = this;
    const record = plan.struct.describe();
    const step = Math.min(end - first, plan.perGroup(volume));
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
    return slots.get(slot, this.plan.number);
  }

  create(slots: EntrySlots, slot: number): NodeId {
    const node = this.allocator.take();
    this.volume.disk.write(this.baseOf(node), this.plan.struct.blank());
    this.point(slots, slot, node);
    return node;
  }

  createRoot(): void {
    const { first, end, root, bitmap } = this;
    if (!this.exists(root)) throw new FsError('EOPTION', `there is no i-node ${root} for the root`);
    for (let node = first; node < end; node++) this.clear(node);
    bitmap?.mark(first, end - first, false);
    bitmap?.mark(first, root - first + 1, true);
    this.volume.disk.write(this.baseOf(root), this.plan.struct.blank());
    const { links } = this.table;
    links?.set(root, links.emptyDirectory);
  }

  point(slots: EntrySlots, slot: number, node: NodeId): void {
    const { store, base } = slots.placeOf(slot);
    this.plan.number.write(store, base, node);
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
    this.volume.disk.write(this.baseOf(node), this.plan.struct.blank());
    this.plan.free.make(true, this.volume.disk, this.baseOf(node));
  }

  private release(node: NodeId): void {
    this.clear(node);
    this.allocator.release(node);
  }

  private openBitmap(first: number, report: Report): Bitmap | undefined {
    const { plan, volume, end } = this;
    const area = this.places.bitmap;
    if (!plan.bitmap || !area) return undefined;
    const { offset, length } = area;
    if (length >= plan.bitmap.region.needs(volume)) {
      const { coding } = plan.bitmap;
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
      setUsed: (node, used) => this.plan.free.make(!used, this.volume.disk, this.baseOf(node)),
      offsetOf: (node) => this.offsetOf(node, this.plan.free.field.offset),
    });
  }

  private linkCounts(): LinkCounts | undefined {
    const { links, layout } = this.plan;
    const { emptyDirectory = 2, perSubdirectory = 1 } = layout.links ?? {};
    return (
      links && {
        ...cellOf(this, links),
        emptyDirectory,
        perSubdirectory,
        most: largestOf(links.type),
      }
    );
  }
}
