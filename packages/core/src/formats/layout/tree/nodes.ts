import {
  type Area,
  type Attributes,
  type NewNode,
  type NodeId,
  type NodeType,
  type Nodes,
  type Range,
  type Report,
  type Storage,
  ignoreFaults,
  plural,
  rangeOf,
  segmentsOf,
  storage,
} from '../../../parts/index.js';
import { largestOf } from '../language/types.js';
import { type Cell, cellOf } from '../mapping/cells.js';
import { type Mapping, type MappingHost, aroundChanges, measure } from '../mapping/mapping.js';
import type { Plan } from '../plan.js';
import type { Bodies } from './bodies.js';
import type { Keeper } from './keeper.js';

export class LayoutNodes implements Nodes {
  readonly maxFileSize: number;
  private readonly size: Cell;
  private readonly mapping: Mapping;
  private readonly file: Storage;
  private readonly directory: Storage;

  constructor(
    private readonly plan: Plan,
    private readonly host: Omit<MappingHost, 'implied'>,
    private readonly keeper: Keeper,
    private readonly bodies: Bodies,
    private readonly resizeDirectory: (directory: NodeId, bytes: number) => void,
  ) {
    const size = (this.size = cellOf(host.records, plan.node.size));
    this.mapping = plan.node.files.open({
      ...host,
      implied: {
        count: (node) => this.file.blocksFor(Math.max(0, size.get(node))),
        setCount: (node, count) => {
          size.set(node, Math.min(size.get(node), count * this.file.payloadSize));
        },
      },
    });
    const { map, payloadSize = host.geometry.blockSize, capacity = Infinity } = this.mapping;
    const { minBlocks = 0 } = plan.layout.files;
    this.file = storage(host.geometry, map, {
      ...this.mapping,
      payloadSize,
      surplus: 'allowed',
      blocksFor: (bytes) => Math.max(minBlocks, Math.ceil(bytes / payloadSize)),
    });
    this.maxFileSize = Math.min(largestOf(plan.node.size.type), capacity * payloadSize);
    this.directory = {
      ...bodies.storage,
      map: aroundChanges(
        bodies.storage.map,
        (node, change) => keeper.edit(node, change),
        (node) => keeper.recordOf(node),
      ),
    };
  }

  typeOf(node: NodeId): NodeType | undefined {
    if (!this.keeper.isLive(node)) return undefined;
    if (node === this.keeper.root || this.isMarked(node, 'dir')) return 'dir';
    return this.isMarked(node, 'file') || this.keeper.recordOf(node) === node ? 'file' : 'dir';
  }

  sizeOf(node: NodeId): number {
    if (this.typeOf(node) === 'dir') return this.bodies.lengthOf(this.keeper.recordOf(node));
    return Math.max(0, Math.min(this.size.get(node), Number.MAX_SAFE_INTEGER));
  }

  setSize(node: NodeId, size: number): void {
    if (this.typeOf(node) === 'dir') this.resizeDirectory(node, size);
    else this.size.set(node, size);
  }

  storageOf(node: NodeId): Storage {
    return this.typeOf(node) === 'dir' ? this.directory : this.file;
  }

  attributesOf(node: NodeId): Attributes {
    const { keeper, host } = this;
    const record = node === keeper.root ? keeper.recordOf(node) : node;
    return this.plan.node.attributes.read(
      host.records.storeOf(record),
      host.records.baseOf(record),
    );
  }

  setAttributes(node: NodeId, attributes: Attributes): void {
    const { records } = this.host;
    for (const record of this.typeOf(node) === 'dir'
      ? [node, this.keeper.recordOf(node)]
      : [node]) {
      this.plan.node.attributes.write(records.storeOf(record), records.baseOf(record), attributes);
    }
  }

  areasOf(node: NodeId): Area[] {
    return this.keeper.areasOf(node);
  }

  /** Fills in a blank record, so that it is of its type and has no blocks. */
  start(node: NodeId, { type, mode = type === 'dir' ? 0o755 : 0o644, ...times }: NewNode): void {
    const { plan, host } = this;
    const store = host.records.storeOf(node);
    const base = host.records.baseOf(node);
    this.mapping.map.detach(node);
    this.bodies.mapping.map.detach(node);
    plan.node.attributes.write(store, base, { ...times, mode });
    plan.node.setType(type === 'dir', store, base);
    plan.inodes?.free.make(false, store, base);
  }

  checkRecord(node: NodeId, report: Report): void {
    const isDirectory = this.typeOf(node) === 'dir';
    if (!this.isMarked(node, isDirectory ? 'dir' : 'file'))
      this.reportType(node, isDirectory, report);
    if (isDirectory) {
      this.bodies.mapping.check?.(this.keeper.recordOf(node), report);
    } else {
      this.mapping.check?.(node, report);
      this.checkSize(node, report);
    }
  }

  /** Whether the record passes the layout's tests for this type. */
  isMarked(node: NodeId, type: 'dir' | 'file'): boolean {
    const { records } = this.host;
    return this.plan.node.isOfType(type === 'dir', records.storeOf(node), records.baseOf(node));
  }

  private reportType(node: NodeId, isDirectory: boolean, report: Report): void {
    const { records } = this.host;
    const [store, base] = [records.storeOf(node), records.baseOf(node)];
    const { directory, file = directory } = this.plan.node;
    const stored = `${file.field.name} is ${file.show(store, base)}`;
    const kind = isDirectory ? 'directory' : 'file or a directory';
    report('type-invalid', `${stored}, which does not mark a ${kind}`, {
      offset: records.offsetOf(node, file.field.offset),
      fix: () => this.plan.node.setType(isDirectory, store, base),
    });
  }

  /** The engine finds a size that is too large. This finds one that is too small. */
  private checkSize(node: NodeId, report: Report): void {
    const { spare = 'note' } = this.plan.layout.files;
    const size = this.size.get(node);
    const owned = measure(this.file.map, node).count;
    const usual = this.file.blocksFor(Math.max(0, size));
    if (size >= 0 && (owned <= usual || spare === 'allowed')) return;
    const blocks = plural(owned, this.host.geometry.unit);
    const offset = this.size.offsetOf(node);
    const written = size <= 0 || spare !== 'note' ? this.writtenLength(node) : 0;
    if (size < 0 || (size === 0 && owned > 1 && written > 0)) {
      const holds =
        written > 0 ? `, but its ${blocks} hold ${plural(written, 'byte')} of data` : '';
      report('size-mismatch', `${this.size.name} is ${size}${holds}`, {
        offset,
        blocks: this.blocksFrom(node, 0),
        repair: 'Raise the size to cover the data',
        fix: () => this.size.set(node, written),
      });
      return;
    }
    // Spare blocks may hold data that the size leaves out, so a mere note does not release them.
    const fix = (): void => {
      if (this.file.blocksFor(written) > usual) this.size.set(node, written);
      this.file.map.truncate(node, Math.max(usual, this.file.blocksFor(written)));
    };
    const takes = `its size of ${plural(size, 'byte')} takes ${usual}`;
    report(spare === 'error' ? 'size-mismatch' : 'block-surplus', `it has ${blocks}; ${takes}`, {
      offset,
      blocks: this.blocksFrom(node, usual),
      severity: spare === 'allowed' ? undefined : spare,
      repair: 'Raise the size over blocks that hold data, and release the others',
      fix: spare === 'note' ? undefined : fix,
    });
  }

  /** The length of the content up to its last byte that is not zero. */
  private writtenLength(node: NodeId): number {
    const { disk, geometry } = this.host;
    for (const { position, offset, length } of segmentsOf(geometry, this.file, node).toReversed()) {
      const inside = Math.min(length, disk.size - offset);
      for (let end = inside; end > 0; end -= geometry.blockSize) {
        const start = Math.max(0, end - geometry.blockSize);
        const last = disk.view(offset + start, end - start).findLastIndex((byte) => byte !== 0);
        if (last >= 0) return position + start + last + 1;
      }
    }
    return 0;
  }

  private blocksFrom(node: NodeId, from: number): Range[] {
    const blocks: Range[] = [];
    this.file.map.walk(
      node,
      (start, count, logical, role) => {
        const skipped = Math.max(0, from - logical);
        if (role === 'data' && skipped < count)
          blocks.push(rangeOf(start + skipped, count - skipped));
      },
      ignoreFaults,
    );
    return blocks;
  }
}
