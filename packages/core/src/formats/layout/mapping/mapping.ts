/* How a node finds its blocks: what all kinds of mapping share. */
import {
  Allocator,
  type Anchor,
  type BlockMap,
  type Disk,
  END,
  type ExtentAnchor,
  Field,
  type Geometry,
  type JsonPath,
  JsonProblem,
  type Links,
  type NodeId,
  type Report,
  type Storage,
  type Store,
  UNLINKED,
  asBlock,
  ignoreFaults,
  isData,
} from '../../../parts/index.js';
import { marksOf } from '../language/integers.js';
import type { IntegerField, Scope, Struct } from '../language/records.js';
import type { MappingLayout } from '../layout.js';

/** Where the records of nodes lie. */
export interface NodeRecords {
  storeOf(node: NodeId): Store;
  /** Where the record starts in that store. */
  baseOf(node: NodeId): number;
  /** Where byte `at` of the record lies in the volume. */
  offsetOf(node: NodeId, at: number): number;
}

/** Room for one record that is not on disk. */
export function scratchStore(bytes: Uint8Array): Store {
  return {
    view: (offset, length) => bytes.subarray(offset, offset + length),
    write: (offset, source) => bytes.set(source, offset),
    get: (codec, offset) => codec.get(bytes, offset),
    set: (codec, offset, value) => codec.set(bytes, offset, value),
  };
}

/** One field of every node. */
export interface NodeField<T = number> {
  readonly name: string;
  get(node: NodeId): T;
  set(node: NodeId, value: T): void;
  offsetOf(node: NodeId): number;
}

export function nodeField<T>(records: NodeRecords, field: Field<T>): NodeField<T> {
  return {
    name: field.name,
    get: (node) => field.read(records.storeOf(node), records.baseOf(node)),
    set: (node, value) => field.write(records.storeOf(node), records.baseOf(node), value),
    offsetOf: (node) => records.offsetOf(node, field.offset),
  };
}

export interface MappingHost {
  readonly disk: Disk;
  readonly geometry: Geometry;
  readonly space: Allocator;
  readonly records: NodeRecords;
  readonly fatLinks: Links | undefined;
  /** A node's length in blocks, where only its size says it. */
  readonly implied: Pick<ExtentAnchor, 'count' | 'setCount'>;
}

/** How the nodes of one volume find their blocks. */
export interface NodeBlocks extends Partial<
  Pick<Storage, 'payloadOffset' | 'payloadSize' | 'holes'>
> {
  readonly map: BlockMap;
  /** The most blocks that one node can have. */
  readonly capacity?: number;
  /** Makes a record map the blocks from `start`, where a first block is enough to find them. */
  adopt?(node: NodeId, start: number, count: number): void;
  /** The node's first data block as stored, or `END`. */
  first(node: NodeId): number;
  check?(node: NodeId, report: Report): void;
}

export interface MappingSpec {
  /** The parts of a node's record that it reads. */
  readonly fields: readonly { readonly offset: number; readonly size: number }[];
  /** Whether a node that grows may have to move as a whole. */
  readonly mayMove?: boolean;
  /** Where blocks hold their own links. */
  linksIn?(disk: Disk, geometry: Geometry): Links;
  open(host: MappingHost): NodeBlocks;
}

/** Looks up the fields that one mapping names. */
export class MappingFields {
  readonly struct: Struct;
  readonly taken: { offset: number; size: number }[] = [];

  constructor(
    readonly scope: Scope,
    private readonly layout: MappingLayout,
    readonly path: JsonPath,
  ) {
    this.struct = scope.node();
  }

  problem(key: string, problem: string): JsonProblem {
    return new JsonProblem([...this.path, key], problem);
  }

  integer(name: string, key: string, about: string, isBlock = false): IntegerField {
    const path = [...this.path, key];
    const field = this.struct.integer(name, path);
    this.struct.integer(name, path, {
      about,
      meaning: isBlock ? asBlock(...this.none(field)) : undefined,
    });
    this.taken.push({ offset: field.offset, size: field.type.size });
    return field;
  }

  count(about = 'Blocks that it owns'): IntegerField | undefined {
    const { count } = this.layout;
    return count === undefined ? undefined : this.integer(count, 'count', about);
  }

  /** What stands for no block in this field; the first is written. */
  none({ name, type }: IntegerField, geometry?: Geometry): number[] {
    const { none } = this.layout;
    if (none !== undefined) return marksOf(none, type, [...this.path, 'none']);
    // A file with no blocks must not look like an empty slot.
    const isZeroEmpty = [this.scope.layout.entry.empty ?? []]
      .flat()
      .some(({ field, equals }) => field === name && [equals].flat().includes(0));
    const marks = marksOf(isZeroEmpty ? [-1, 0] : [0, -1], type, this.path);
    return marks.filter((mark) => !(geometry && mark === 0 && isData(geometry, mark)));
  }

  anchor({ records, geometry }: MappingHost, field: IntegerField): Anchor {
    const counter = nodeField(records, field);
    const none = this.none(field, geometry);
    return {
      offsetOf: (node) => counter.offsetOf(node),
      first(node) {
        const block = counter.get(node);
        // A stored -1 that is not among the marks is a wrong pointer, and must not pass for END.
        return none.includes(block) ? END : block === END ? UNLINKED : block;
      },
      setFirst: (node, block) => counter.set(node, block === END ? (none[0] ?? 0) : block),
    };
  }
}

/** The same map, with each change to a node's blocks run through `around`. */
export function aroundChanges(
  map: BlockMap,
  around: (node: NodeId, change: () => void) => void,
  readFrom = (node: NodeId): NodeId => node,
): BlockMap {
  return {
    indexShape: map.indexShape,
    walk(node, visit, report) {
      map.walk(readFrom(node), visit, (code, message, evidence) => {
        // The fix mends the record that was read, which need not be the one that changes go to.
        const fix = (): void => {
          evidence?.fix?.();
          around(node, () => undefined);
        };
        report(code, message, { ...evidence, fix: evidence?.fix && fix });
      });
    },
    reserve: (node, from, to, visit) => around(node, () => map.reserve(node, from, to, visit)),
    truncate: (node, count) => around(node, () => map.truncate(node, count)),
    detach: (node) => around(node, () => map.detach(node)),
  };
}

/** A node's first data block, or `END`, and how many it has. */
export function measure(map: BlockMap, node: NodeId): { first: number; count: number } {
  let first = END;
  let blocks = 0;
  map.walk(
    node,
    (start, count, _logical, role) => {
      if (role !== 'data') return;
      if (blocks === 0) first = start;
      blocks += count;
    },
    ignoreFaults,
  );
  return { first, count: blocks };
}
