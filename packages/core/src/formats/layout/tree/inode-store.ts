import {
  type Area,
  type BitCoding,
  Bitmap,
  FsError,
  InodeTable,
  type InodeTableSpec,
  JsonProblem,
  type NodeId,
  type Report,
  type Slot,
  type Store,
  asNode,
  roundUp,
} from '../../../parts/index.js';
import { type Condition, type Formula, compileTest } from '../language/expressions.js';
import type { IntegerField, Scope, Struct } from '../language/records.js';
import type { InodesLayout } from '../layout.js';
import type { NodeRecords } from '../mapping/mapping.js';
import { type AreaSpec, compileArea } from '../space/areas.js';
import { codingOf } from '../space/free.js';
import type { Superblock } from '../superblock.js';
import type { NodeStore } from './entry-store.js';

const PATH = ['inodes'];

/** What a layout says of its i-node table. */
export class InodeSpec {
  readonly struct: Struct;
  readonly count: Formula;
  readonly free: Condition;
  /** The entry's field. */
  readonly number: IntegerField;
  readonly links: InodeTableSpec['links'];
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
    this.links = links && {
      field: struct.integer(links.field, [...PATH, 'links', 'field'], { about: 'Links' }),
      emptyDirectory: links.emptyDirectory ?? 2,
      perSubdirectory: links.perSubdirectory ?? 1,
    };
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

  /** `located`: where this volume has its structures. */
  open(
    volume: Superblock,
    located: ReadonlyMap<AreaSpec, Area>,
    root: NodeId,
    report: Report,
  ): InodeStore {
    const table = located.get(this.table);
    if (!table || this.table.needs(volume) > table.length) {
      const reason = `${volume.show(this.count)} i-nodes do not fit in the volume; check the layout`;
      throw new FsError('EFORMAT', reason, { offset: volume.offsetOfField(this.count) });
    }
    const { first: base = 0 } = this.layout;
    const count = this.countIn(volume);
    const end = base + count;
    const usable = { first: root >= base && root < end ? root : base, end };
    const area = this.bitmap && located.get(this.bitmap.areaSpec);
    let bitmap;
    if (area && area.length >= this.bitmap.areaSpec.needs(volume)) {
      const { coding } = this.bitmap;
      bitmap = new Bitmap(volume.disk, { offset: area.offset, coding, base, ...usable });
    } else if (area) {
      const { offset } = area;
      report('map-invalid', `the i-node bitmap is too short for ${count} i-nodes`, { offset });
    }
    const bitmapArea = area && { ...area, shape: bitmap?.shape('i-node') };
    const record = this.struct.describe();
    const placed = {
      record,
      offset: table.offset,
      count,
      first: base,
      usable,
      bitmap,
      links: this.links,
    };
    return new InodeStore(this, volume, placed, { table, bitmap: bitmapArea }, root);
  }
}

/** Nodes that live in a table. */
export class InodeStore extends InodeTable implements NodeStore, NodeRecords {
  constructor(
    private readonly spec: InodeSpec,
    private readonly volume: Superblock,
    private readonly placed: InodeTableSpec,
    private readonly located: { readonly table: Area; readonly bitmap: Area | undefined },
    readonly root: NodeId,
  ) {
    super(volume.disk, placed);
  }

  storeOf(): Store {
    return this.disk;
  }

  override baseOf(node: NodeId): number {
    return this.placed.offset + this.spec.positionOf(this.volume, node - this.first);
  }

  offsetOf(node: NodeId, at: number): number {
    return this.baseOf(node) + at;
  }

  /** The table, a block at a time where it has gaps, and the bitmap. */
  areas(): Area[] {
    const { volume, located } = this;
    const { record, count: total } = this.placed;
    const step = Math.min(total, this.spec.perGroup(volume));
    const length = step < total ? volume.size : located.table.length;
    const groups = Array.from({ length: Math.ceil(total / step) }, (_, group): Area => {
      const first = this.first + group * step;
      const count = Math.min(step, total - group * step);
      const shape = { is: 'table', record, first, count, ofNodes: true } as const;
      return { ...located.table, offset: this.baseOf(first), length, shape };
    });
    return located.bitmap ? [...groups, located.bitmap] : groups;
  }

  nodeAt({ store, base }: Slot): NodeId {
    return this.spec.number.read(store, base);
  }

  create(slot: Slot): NodeId {
    const node = this.take();
    this.disk.write(this.baseOf(node), this.spec.struct.blank());
    this.point(slot, node);
    return node;
  }

  createRoot(): void {
    const { first, root, links } = this;
    const { count, bitmap } = this.placed;
    if (!this.exists(root)) throw new FsError('EOPTION', `there is no i-node ${root} for the root`);
    for (let node = first; node < first + count; node++) this.clear(node);
    bitmap?.mark(first, count, false);
    bitmap?.mark(first, root - first + 1, true);
    this.disk.write(this.baseOf(root), this.spec.struct.blank());
    links?.set(root, links.emptyDirectory);
  }

  point({ store, base }: Slot, node: NodeId): void {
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

  clear(node: NodeId): void {
    this.disk.write(this.baseOf(node), this.spec.struct.blank());
    this.spec.free.make(true, this.disk, this.baseOf(node));
  }

  protected isFree(node: NodeId): boolean {
    return this.spec.free.holds(this.disk, this.baseOf(node));
  }
}
