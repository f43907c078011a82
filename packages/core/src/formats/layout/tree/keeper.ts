import type { Area, NodeId, NodeTable } from '../../../parts/index.js';
import type { EntrySlots } from './bodies.js';

/** Where nodes are kept: in their entries, or in an i-node table. */
export interface Keeper {
  readonly root: NodeId;
  readonly table?: Omit<NodeTable, 'link'>;
  isLive(node: NodeId): boolean;
  areasOf(node: NodeId): Area[];
  /** The node that a slot stands for. */
  nodeAt(slots: EntrySlots, slot: number): NodeId;
  /** Gives a blank slot a blank node. */
  create(slots: EntrySlots, slot: number): NodeId;
  /** Gives a new volume a blank root. */
  createRoot(): void;
  /** Makes a slot lead to a node that exists. The caller then names it. */
  point(slots: EntrySlots, slot: number, node: NodeId): void;
  /** What the entries for one directory share: its i-node number, or else its first block. */
  identityOf(directory: NodeId): number;
  /** The record that is right about a directory's length and blocks: its own ".", or the node. */
  recordOf(directory: NodeId): NodeId;
  /** Runs a change to the node's record, and carries it to wherever that is repeated. */
  edit(directory: NodeId, change: () => void): void;
  sync?(): void;
}
