/* A node's type, size, attributes and blocks, wherever its record is stored. */
import {
  type Area,
  AttributeFields,
  type Attributes,
  Field,
  type JsonPath,
  type NewNode,
  type NodeId,
  type NodeType,
  type Nodes,
  type Range,
  type Report,
  type Storage,
  type Store,
  asTime,
  ignoreFaults,
  largestOf,
  offsetOf,
  plural,
  rangeOf,
  segmentsOf,
  storage,
  usualMode,
} from '../../../parts/index.js';
import type { CompiledLayout } from '../compile.js';
import { type Condition, compileTest } from '../language/expressions.js';
import { bitField } from '../language/integers.js';
import type { IntegerField, Scope, Struct } from '../language/records.js';
import type { MappingLayout } from '../layout.js';
import { compileContiguous, compileFatChain, compileLinked } from '../mapping/chained.js';
import { compileExtents, compilePointers } from '../mapping/listed.js';
import {
  MappingFields,
  type MappingHost,
  type MappingSpec,
  type NodeBlocks,
  type NodeField,
  aroundChanges,
  measure,
  nodeField,
} from '../mapping/mapping.js';
import type { DirectoryData } from './directory-data.js';
import type { NodeStore } from './entry-store.js';

const TIMES = { created: 'Creation', modified: 'Last change', accessed: 'Last access' } as const;
const PERMISSIONS = 0o777n;

/** What a layout says of the record that describes a file or directory. */
export class NodeSpec {
  readonly struct: Struct;
  readonly size: IntegerField;
  readonly directory: Condition;
  readonly file: Condition | undefined;
  readonly attributes: AttributeFields;
  readonly files: MappingSpec;
  readonly directories: MappingSpec;

  constructor(scope: Scope) {
    const { node, files, directories } = scope.layout;
    const struct = (this.struct = scope.node());
    this.size = struct.integer(node.size, ['node', 'size'], { about: 'Size' });
    this.files = compileMapping(scope, files.mapping, ['files', 'mapping']);
    this.directories = directories.mapping
      ? compileMapping(scope, directories.mapping, ['directories', 'mapping'])
      : this.files;
    const role = { about: 'Tells a directory from a file' };
    this.directory = compileTest(struct, node.directory, ['node', 'directory'], role);
    this.file = node.file && compileTest(struct, node.file, ['node', 'file'], role);
    this.attributes = compileAttributes(scope, struct);
  }

  /** The type whose test the record passes, if any. */
  typeIn(store: Store, base: number): 'dir' | 'file' | undefined {
    if (this.directory.holds(store, base)) return 'dir';
    return (this.file?.holds(store, base) ?? true) ? 'file' : undefined;
  }

  setType(isDirectory: boolean, store: Store, base: number): void {
    this.directory.make(isDirectory, store, base);
    if (!isDirectory) this.file?.make(true, store, base);
  }
}

function compileMapping(scope: Scope, layout: MappingLayout, path: JsonPath): MappingSpec {
  const fields = new MappingFields(scope, layout, path);
  switch (layout.kind) {
    case 'contiguous':
      return compileContiguous(fields, layout.start);
    case 'fat':
      return compileFatChain(fields, layout.start);
    case 'linked':
      return compileLinked(fields, layout);
    case 'extents':
      return compileExtents(fields, layout);
    case 'pointers':
      return compilePointers(fields, layout);
  }
}

function compileAttributes({ layout: { node } }: Scope, struct: Struct): AttributeFields {
  const fields: Record<string, Field<number>> = {};
  for (const key of ['created', 'modified', 'accessed'] as const) {
    const name = node[key];
    if (name === undefined) continue;
    const role = { about: TIMES[key], meaning: asTime };
    const { offset, type } = struct.integer(name, ['node', key], role);
    // A time that does not fit is no reason to refuse a file.
    const set = (bytes: Uint8Array, at: number, time: number): void =>
      type.set(bytes, at, Math.max(0, Math.min(Math.floor(time), largestOf(type))));
    fields[key] = new Field(name, offset, { type: { ...type, set }, about: '' });
  }
  if (node.mode !== undefined) {
    const { offset, type } = struct.integer(node.mode, ['node', 'mode'], { about: 'Permissions' });
    fields.mode = new Field(node.mode, offset, { type: bitField(type, PERMISSIONS), about: '' });
  }
  return new AttributeFields(fields);
}

/** What the nodes and directories of one volume are built on. */
export interface TreeHost extends Omit<MappingHost, 'implied'> {
  readonly spec: CompiledLayout;
  readonly nodeStore: NodeStore;
  readonly data: DirectoryData;
}

export class LayoutNodes implements Nodes {
  readonly maxFileSize: number;
  protected readonly attributes: AttributeFields;
  private readonly size: NodeField;
  private readonly mapping: NodeBlocks;
  private readonly file: Storage;
  private readonly directory: Storage;

  constructor(protected readonly host: TreeHost) {
    const { spec, nodeStore, data } = host;
    this.attributes = spec.node.attributes;
    const size = (this.size = nodeField(host.records, spec.node.size));
    this.mapping = spec.node.files.open({
      ...host,
      implied: {
        count: (node) => this.file.blocksFor(Math.max(0, size.get(node))),
        setCount: (node, count) => {
          size.set(node, Math.min(size.get(node), count * this.file.payloadSize));
        },
      },
    });
    const { map, payloadSize = host.geometry.blockSize, capacity = Infinity } = this.mapping;
    const { minBlocks = 0 } = spec.layout.files;
    this.file = storage(host.geometry, map, {
      ...this.mapping,
      payloadSize,
      surplus: 'allowed',
      blocksFor: (bytes) => Math.max(minBlocks, Math.ceil(bytes / payloadSize)),
    });
    this.maxFileSize = Math.min(largestOf(spec.node.size.type), capacity * payloadSize);
    this.directory = {
      ...data.storage,
      map: aroundChanges(
        data.storage.map,
        (node, change) => nodeStore.edit(node, change),
        (node) => nodeStore.recordOf(node),
      ),
    };
  }

  typeOf(node: NodeId): NodeType | undefined {
    const { nodeStore, records, spec } = this.host;
    if (!nodeStore.isLive(node)) return undefined;
    const marked = spec.node.typeIn(records.storeOf(node), records.baseOf(node));
    if (node === nodeStore.root) return 'dir';
    return marked ?? (nodeStore.recordOf(node) === node ? 'file' : 'dir');
  }

  sizeOf(node: NodeId): number {
    if (this.typeOf(node) === 'dir')
      return this.host.data.lengthOf(this.host.nodeStore.recordOf(node));
    return Math.max(0, Math.min(this.size.get(node), Number.MAX_SAFE_INTEGER));
  }

  setSize(node: NodeId, size: number): void {
    if (this.typeOf(node) === 'dir') this.resize(node, size);
    else this.size.set(node, size);
  }

  storageOf(node: NodeId): Storage {
    return this.typeOf(node) === 'dir' ? this.directory : this.file;
  }

  attributesOf(node: NodeId): Attributes {
    const { nodeStore, records } = this.host;
    const own = node === nodeStore.root ? nodeStore.recordOf(node) : node;
    return this.attributes.read(records.storeOf(own), records.baseOf(own));
  }

  setAttributes(node: NodeId, attributes: Attributes): void {
    const { records } = this.host;
    for (const copy of this.copiesOf(node)) {
      this.attributes.write(records.storeOf(copy), records.baseOf(copy), attributes);
    }
  }

  areasOf(node: NodeId): Area[] {
    return this.host.nodeStore.areasOf(node);
  }

  /** Fills in a blank record, so that it is of its type and has no blocks. */
  initialise(node: NodeId, { type, mode = usualMode(type), ...times }: NewNode): void {
    const { spec, records, data } = this.host;
    const store = records.storeOf(node);
    const base = records.baseOf(node);
    this.mapping.map.detach(node);
    data.mapping.map.detach(node);
    this.attributes.write(store, base, { ...times, mode });
    spec.node.setType(type === 'dir', store, base);
    spec.inodes?.free.make(false, store, base);
  }

  check(node: NodeId, report: Report): void {
    const isDirectory = this.typeOf(node) === 'dir';
    if (!this.isMarked(node, isDirectory ? 'dir' : 'file'))
      this.reportType(node, isDirectory, report);
    if (isDirectory) {
      this.host.data.mapping.check?.(this.host.nodeStore.recordOf(node), report);
    } else {
      this.mapping.check?.(node, report);
      this.checkSize(node, report);
    }
  }

  /** Whether the record passes the layout's tests for this type. */
  isMarked(node: NodeId, type: 'dir' | 'file'): boolean {
    const { records } = this.host;
    return this.host.spec.node.typeIn(records.storeOf(node), records.baseOf(node)) === type;
  }

  /** The records that hold a node's attributes. */
  protected copiesOf(node: NodeId): NodeId[] {
    return this.typeOf(node) === 'dir' ? [node, this.host.nodeStore.recordOf(node)] : [node];
  }

  /** Gives a directory this length, or its fixed one, and empties the slots that are new. */
  protected resize(directory: NodeId, wanted: number): void {
    const { disk, geometry, data, nodeStore } = this.host;
    const { directory: spec, quirks } = this.host.spec;
    const { map } = data.storage;
    const bytes = spec.length.fixed ? data.initial : Math.max(wanted, data.min);
    const blocks = Math.max(1, data.storage.blocksFor(bytes));
    const old = data.slotsOf(nodeStore.recordOf(directory)).count;
    nodeStore.edit(directory, () => {
      map.truncate(directory, blocks);
      map.reserve(directory, 0, blocks, (start, count) => {
        if (quirks.clearsBlocks)
          disk.fill(offsetOf(geometry, start), count * geometry.blockSize, 0);
      });
      data.setLength(directory, bytes);
      const content = data.contentOf(directory);
      // The blocks may have just moved, or have held a file earlier in the same change.
      for (const { offset, length } of content.segments) disk.absorb(offset, length);
      const from = old === 0 ? 0 : spec.bytesFor(old);
      content.write(from, new Uint8Array(Math.max(0, bytes - from)));
      const slots = data.slotsOf(directory, content);
      const empty = spec.emptySlot();
      for (let index = old; index < slots.count; index++) {
        const { store, base } = slots.at(index);
        store.write(base, empty);
      }
    });
  }

  private reportType(node: NodeId, isDirectory: boolean, report: Report): void {
    const { records } = this.host;
    const [store, base] = [records.storeOf(node), records.baseOf(node)];
    const { directory, file = directory } = this.host.spec.node;
    const stored = `${file.field.name} is ${file.show(store, base)}`;
    const kind = isDirectory ? 'directory' : 'file or a directory';
    report('type-invalid', `${stored}, which does not mark a ${kind}`, {
      offset: records.offsetOf(node, file.field.offset),
      fix: () => this.host.spec.node.setType(isDirectory, store, base),
    });
  }

  /** The engine finds a size that is too large. This finds one that is too small. */
  private checkSize(node: NodeId, report: Report): void {
    const { spare = 'note' } = this.host.spec.layout.files;
    const size = this.size.get(node);
    if (size >= 0 && spare === 'allowed') return;
    const owned = measure(this.file.map, node).count;
    const usual = this.file.blocksFor(Math.max(0, size));
    if (size >= 0 && owned <= usual) return;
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
