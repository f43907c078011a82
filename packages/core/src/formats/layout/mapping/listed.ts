import {
  type BlockMap,
  ExtentList,
  type NodeId,
  PointerTree,
  type Report,
  type Store,
  type StoredExtent,
  asBlock,
  offsetOf,
} from '../../../parts/index.js';
import type { IntegerField } from '../language/struct.js';
import type { ExtentsLayout, PointersLayout } from '../layout.js';
import { ExtentRows, countWithin } from '../space/extent-rows.js';
import { type Cell, cellOf } from './cells.js';
import {
  type Mapping,
  type MappingFields,
  type MappingHost,
  type MappingPlan,
  aroundChanges,
  measure,
} from './mapping.js';

/* The mappings in which a node lists its blocks. */

export function planExtents(fields: MappingFields, layout: ExtentsLayout): MappingPlan {
  const { names, struct, path } = fields;
  if ((layout.list === undefined) === (layout.table === undefined)) {
    throw fields.problem('kind', 'give either "list", for extents in the node, or "table"');
  }
  const extents = new ExtentRows(names, layout.extent, [...path, 'extent']);
  const { size, name } = extents.struct;
  const list =
    layout.list === undefined ? undefined : struct.list(layout.list, name, [...path, 'list']);
  if (list) fields.taken.push({ offset: list.at, size: list.length * size });
  const pointer =
    layout.table === undefined
      ? undefined
      : fields.integer(layout.table, 'table', 'The block with its extents', true);
  const count = fields.count('Extents in use');
  const finish = planCopyOfFirst(fields, layout.start);
  return {
    fields: fields.taken,
    open(host) {
      const { disk, geometry, records } = host;
      const anchor = pointer && fields.anchor(host, pointer);
      const counter = count && cellOf(records, count);
      const rows = list?.length ?? Math.floor(geometry.blockSize / size);
      const at = list?.at ?? 0;
      const placeOf = (node: NodeId): [Store, number] =>
        anchor
          ? [disk, offsetOf(geometry, anchor.first(node))]
          : [records.storeOf(node), records.baseOf(node) + at];
      const map = new ExtentList(geometry, host.space, {
        rows,
        isOneBlockPerRow: false,
        table: anchor && { anchor, shape: extents.shape(rows) },
        read(node, report) {
          const [store, base] = placeOf(node);
          const runs: StoredExtent[] = [];
          for (let row = 0, end = rowsInUse(counter, node, rows, report); row < end; row++) {
            const offset = anchor ? base + row * size : records.offsetOf(node, at + row * size);
            const run = extents.read(store, base + row * size, offset);
            if (!run) break;
            runs.push(run);
          }
          return runs;
        },
        write(node, runs) {
          extents.write(...placeOf(node), rows, runs);
          counter?.set(node, runs.length);
        },
      });
      return finish(host, map);
    },
  };
}

export function planPointers(fields: MappingFields, layout: PointersLayout): MappingPlan {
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
  const finish = planCopyOfFirst(fields, layout.start);
  return {
    fields: fields.taken,
    open(host) {
      const { disk, geometry, space, records } = host;
      const [none = 0] = fields.none(first, geometry);
      if (count) {
        const list = countedList(host, first, length, cellOf(records, count), none);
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
  counter: Cell,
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
    write(node, runs) {
      const store = records.storeOf(node);
      for (let row = 0; row < rows; row++) {
        first.write(store, records.baseOf(node) + row * size, runs[row]?.start ?? none);
      }
      counter.set(node, runs.length);
    },
  });
}

function rowsInUse(counter: Cell | undefined, node: NodeId, rows: number, report: Report): number {
  if (!counter) return rows;
  return countWithin(counter.name, counter.get(node), rows, report, (within) => ({
    offset: counter.offsetOf(node),
    fix: () => counter.set(node, within),
  }));
}

/** Keeps up a field that repeats a node's first data block, where there is one. */
function planCopyOfFirst(
  fields: MappingFields,
  name: string | undefined,
): (host: MappingHost, map: BlockMap) => Mapping {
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
        const stored = cellOf(host.records, copy).get(node);
        report('node-invalid', `${copy.name} is ${stored}, but its list starts at ${block}`, {
          offset: anchor.offsetOf(node),
          fix: () => anchor.setFirst(node, block),
        });
      },
    };
  };
}
