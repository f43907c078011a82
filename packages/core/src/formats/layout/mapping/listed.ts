/* The mappings in which a node lists its blocks. */
import {
  type BlockMap,
  type Evidence,
  type Extent,
  ExtentList,
  type JsonPath,
  type NodeId,
  PointerTree,
  type Report,
  type Shape,
  type Store,
  type StoredExtent,
  asBlock,
  offsetOf,
} from '../../../parts/index.js';
import { type Condition, compileTest } from '../language/expressions.js';
import type { IntegerField, Scope, Struct } from '../language/records.js';
import type { ExtentLayout, ExtentsLayout, PointersLayout } from '../layout.js';
import {
  type MappingFields,
  type MappingHost,
  type MappingSpec,
  type NodeBlocks,
  type NodeField,
  aroundChanges,
  measure,
  nodeField,
} from './mapping.js';

export function compileExtents(fields: MappingFields, layout: ExtentsLayout): MappingSpec {
  const { scope, struct, path } = fields;
  if ((layout.list === undefined) === (layout.table === undefined)) {
    throw fields.problem('kind', 'give either "list", for extents in the node, or "table"');
  }
  const table = new ExtentRows(scope, layout.extent, [...path, 'extent']);
  const { size, name } = table.struct;
  const list =
    layout.list === undefined ? undefined : struct.list(layout.list, name, [...path, 'list']);
  if (list) fields.taken.push({ offset: list.at, size: list.length * size });
  const pointer =
    layout.table === undefined
      ? undefined
      : fields.integer(layout.table, 'table', 'The block with its extents', true);
  const count = fields.count('Extents in use');
  const finish = compileCopyOfFirst(fields, layout.start);
  return {
    fields: fields.taken,
    open(host) {
      const { disk, geometry, records } = host;
      const anchor = pointer && fields.anchor(host, pointer);
      const counter = count && nodeField(records, count);
      const rows = list?.length ?? Math.floor(geometry.blockSize / size);
      const at = list?.at ?? 0;
      const placeOf = (node: NodeId): [Store, number] =>
        anchor
          ? [disk, offsetOf(geometry, anchor.first(node))]
          : [records.storeOf(node), records.baseOf(node) + at];
      const map = new ExtentList(geometry, host.space, {
        rows,
        isOneBlockPerRow: false,
        table: anchor && { anchor, shape: table.shape(rows) },
        read(node, report) {
          const [store, base] = placeOf(node);
          const extents: StoredExtent[] = [];
          for (let row = 0, end = rowsInUse(counter, node, rows, report); row < end; row++) {
            const offset = anchor ? base + row * size : records.offsetOf(node, at + row * size);
            const extent = table.read(store, base + row * size, offset);
            if (!extent) break;
            extents.push(extent);
          }
          return extents;
        },
        write(node, extents) {
          table.write(...placeOf(node), rows, extents);
          counter?.set(node, extents.length);
        },
      });
      return finish(host, map);
    },
  };
}

export function compilePointers(fields: MappingFields, layout: PointersLayout): MappingSpec {
  const path = [...fields.path, 'list'];
  const { first, length } = fields.struct.integers(layout.list, path);
  fields.struct.integers(layout.list, path, {
    about: 'Its blocks, in order',
    meaning: asBlock(...fields.none(first)),
  });
  fields.taken.push({ offset: first.offset, size: length * first.type.size });
  const { indirect = [], holes = false } = layout;
  indirect.forEach((name, level) => {
    const about = `Its ${['single', 'double', 'triple'][level] ?? ''} indirect block`;
    const { offset, type } = fields.integer(name, 'indirect', about, true);
    const expected = first.offset + (length + level) * first.type.size;
    if (offset === expected && type.size === first.type.size) return;
    throw fields.problem('indirect', `${name} must be a ${first.type.name} at byte ${expected}`);
  });
  const count = fields.count();
  if (count && (indirect.length > 0 || holes)) {
    throw fields.problem(
      'count',
      'with indirect blocks or holes, "none" marks the unused pointers',
    );
  }
  const finish = compileCopyOfFirst(fields, layout.start);
  return {
    fields: fields.taken,
    open(host) {
      const { disk, geometry, space, records } = host;
      const [none = 0] = fields.none(first, geometry);
      if (count) {
        const list = countedList(host, first, length, nodeField(records, count), none);
        return { ...finish(host, list), capacity: length };
      }
      const tree = new PointerTree(disk, geometry, space, {
        pointer: anyNoneAs(none, first, fields.none(first, geometry)),
        none,
        direct: length,
        levels: indirect.length,
        perBlock: Math.floor(geometry.blockSize / first.type.size),
        rootOffset: (node) => records.baseOf(node) + first.offset,
        rootStore: (node) => records.storeOf(node),
      });
      return { ...finish(host, tree), capacity: tree.capacity, holes: holes ? 'made' : 'none' };
    },
  };
}

/** The pointer's type, reading each of several marks as the one that is written. */
function anyNoneAs(none: number, { type }: IntegerField, marks: number[]): IntegerField['type'] {
  const get = (bytes: Uint8Array, at: number): number => {
    const block = type.get(bytes, at);
    return marks.includes(block) ? none : block;
  };
  return { ...type, get };
}

function countedList(
  { geometry, space, records }: MappingHost,
  first: IntegerField,
  rows: number,
  counter: NodeField,
  none: number,
): BlockMap {
  const { size } = first.type;
  return new ExtentList(geometry, space, {
    rows,
    isOneBlockPerRow: true,
    read: (node, report) =>
      Array.from({ length: rowsInUse(counter, node, rows, report) }, (_, row) => ({
        start: first.read(records.storeOf(node), records.baseOf(node) + row * size),
        count: 1,
        offset: records.offsetOf(node, first.offset + row * size),
      })),
    write(node, extents) {
      const store = records.storeOf(node);
      for (let row = 0; row < rows; row++) {
        first.write(store, records.baseOf(node) + row * size, extents[row]?.start ?? none);
      }
      counter.set(node, extents.length);
    },
  });
}

function rowsInUse(
  counter: NodeField | undefined,
  node: NodeId,
  rows: number,
  report: Report,
): number {
  if (!counter) return rows;
  return countWithin(counter.name, counter.get(node), rows, report, (within) => ({
    offset: counter.offsetOf(node),
    fix: () => counter.set(node, within),
  }));
}

/** Keeps up a field that repeats a node's first data block, where there is one. */
function compileCopyOfFirst(
  fields: MappingFields,
  name: string | undefined,
): (host: MappingHost, map: BlockMap) => NodeBlocks {
  const copy =
    name === undefined ? undefined : fields.integer(name, 'start', 'Its first block', true);
  return (host, map) => {
    const first = (node: NodeId): number => measure(map, node).first;
    if (!copy) return { map, first };
    const anchor = fields.anchor(host, copy);
    return {
      first,
      map: aroundChanges(map, (node, change) => {
        change();
        anchor.setFirst(node, first(node));
      }),
      check(node, report) {
        const block = first(node);
        if (block < 0 || anchor.first(node) === block) return;
        const stored = nodeField(host.records, copy).get(node);
        report('node-invalid', `${copy.name} is ${stored}, but its list starts at ${block}`, {
          offset: anchor.offsetOf(node),
          fix: () => anchor.setFirst(node, block),
        });
      },
    };
  };
}

/** Rows of extents, in a node, in its table or in the free table. */
export class ExtentRows {
  readonly struct: Struct;
  private readonly start: IntegerField;
  private readonly length: IntegerField;
  private readonly unused: Condition;

  constructor(scope: Scope, layout: ExtentLayout, path: JsonPath) {
    const struct = (this.struct = scope.struct(layout.record, [...path, 'record']));
    const role = { about: 'First block of the run', meaning: asBlock(-1) };
    this.start = struct.integer(layout.start, [...path, 'start'], role);
    this.length = struct.integer(layout.length, [...path, 'length'], {
      about: 'Blocks in the run',
    });
    const unused = layout.unused ?? { field: layout.length, equals: 0 };
    this.unused = compileTest(struct, unused, [...path, 'unused']);
  }

  /** The row at `base`, unless it is unused. `offset` is where that is in the volume. */
  read(store: Store, base: number, offset = base): StoredExtent | undefined {
    if (this.unused.holds(store, base)) return undefined;
    return { start: this.start.read(store, base), count: this.length.read(store, base), offset };
  }

  /** Fills `rows` rows from `base`: the extents, then unused ones. */
  write(store: Store, base: number, rows: number, extents: readonly Extent[]): void {
    for (let row = 0; row < rows; row++) {
      const at = base + row * this.struct.size;
      const extent = extents[row];
      store.write(at, this.struct.blank());
      if (extent) {
        this.start.write(store, at, extent.start);
        this.length.write(store, at, extent.count);
      }
      this.unused.make(!extent, store, at);
    }
  }

  shape(count: number): Shape {
    return { is: 'table', record: this.struct.describe(), first: 0, count };
  }
}

/** A stored count of rows, cut to those that there are. */
export function countWithin(
  name: string,
  count: number,
  rows: number,
  report: Report,
  evidence: (within: number) => Evidence,
): number {
  const within = Math.max(0, Math.min(count, rows));
  if (within === count) return count;
  const message = `${name} is ${count}, but the list has room for ${rows}`;
  report('node-invalid', message, { stage: 'mapping', ...evidence(within) });
  return within;
}
