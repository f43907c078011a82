import type { Field, NodeId, Store } from '../../../parts/index.js';

/** Where the records of nodes lie. */
export interface Records {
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
export interface Cell<T = number> {
  readonly name: string;
  get(node: NodeId): T;
  set(node: NodeId, value: T): void;
  offsetOf(node: NodeId): number;
}

export function cellOf<T>(records: Records, field: Field<T>): Cell<T> {
  return {
    name: field.name,
    get: (node) => field.read(records.storeOf(node), records.baseOf(node)),
    set: (node, value) => field.write(records.storeOf(node), records.baseOf(node), value),
    offsetOf: (node) => records.offsetOf(node, field.offset),
  };
}
