import {
  type AnyRecord,
  type FreeMap,
  FsError,
  type Geometry,
  JsonProblem,
  type Links,
  type Placement,
  type RecordType,
  type SlotFormat,
} from '../../parts/index.js';
import { Scope } from './language/records.js';
import type { FieldLayout, Layout, RecordLayout, Value } from './layout.js';
import { scratchStore } from './mapping/mapping.js';
import type { AreaSpec } from './space/areas.js';
import { FatSpec } from './space/fat.js';
import { Counters, type FreeSpec, compileFree } from './space/free.js';
import { type Superblock, VolumeSpec } from './superblock.js';
import type { LayoutDirectories } from './tree/directories.js';
import { DirectorySpec } from './tree/directory-spec.js';
import { InodeSpec } from './tree/inode-store.js';
import { type LayoutNodes, NodeSpec, type TreeHost } from './tree/nodes.js';

/** What a built-in format does that its layout cannot state. */
export interface Quirks {
  /** Its own declarations of the layout's records, which reports show in their place. */
  readonly records?: Readonly<Record<string, AnyRecord>>;
  readonly slots?: Partial<SlotFormat>;
  /** Whether a directory's new blocks are zeroed past its length too. */
  readonly clearsBlocks?: boolean;
  /** Where an extent goes, if not in the first gap that fits. */
  placement?(geometry: Geometry): Placement;
  /** Reads and writes the FAT, as links and as the free map. */
  fat?(volume: Superblock): Links & { readonly map: FreeMap };
  nodes?(host: TreeHost): LayoutNodes;
  directories?(host: TreeHost, nodes: LayoutNodes): LayoutDirectories;
}

/** A built-in format's record, for its layout. `values` are what a new one holds. */
export function recordLayout<V>(
  { size, list }: RecordType<V>,
  values: Partial<Record<keyof V, Value>> = {},
): RecordLayout {
  const fields = list
    .filter(({ type }) => type.family !== 'padding')
    .map(({ name, offset, type, about }): [string, FieldLayout] => [
      name,
      { at: offset, type: type.name.replace('be', ''), value: values[name as keyof V], about },
    ]);
  return { size, fields: Object.fromEntries(fields) };
}

/**
 * A layout with every name looked up and every value converted. Making one finds all that is wrong
 * with a layout short of opening a volume, and throws it as a `JsonProblem`.
 */
export class CompiledLayout {
  readonly scope: Scope;
  readonly volume: VolumeSpec;
  readonly directory: DirectorySpec;
  readonly node: NodeSpec;
  readonly fat: FatSpec | undefined;
  readonly free: FreeSpec | undefined;
  readonly inodes: InodeSpec | undefined;
  readonly counters: Counters;

  constructor(
    readonly layout: Layout,
    readonly quirks: Quirks = {},
  ) {
    const scope = (this.scope = new Scope(layout, quirks.records));
    if (layout.entry.inode !== undefined && !layout.inodes) {
      throw new JsonProblem(['entry', 'inode'], 'this needs an "inodes" section');
    }
    this.volume = new VolumeSpec(scope);
    this.node = new NodeSpec(scope);
    this.directory = new DirectorySpec(scope);
    this.fat = layout.fat && new FatSpec(scope, layout.fat);
    this.free = layout.free && compileFree(scope, layout.free, this.fat);
    this.inodes = layout.inodes && new InodeSpec(scope, layout.inodes);
    this.counters = new Counters(scope);
  }

  get name(): string {
    return this.layout.name ?? 'layout';
  }

  /** The volume's structures, in the order in which a new volume gets them. */
  get areaSpecs(): AreaSpec[] {
    const { volume, fat, free, inodes } = this;
    const own = [fat?.table.areaSpec, free?.areaSpec, inodes?.bitmap?.areaSpec, inodes?.table];
    return [...own.filter((areaSpec) => areaSpec !== undefined), ...volume.reserved];
  }

  /** What the layout would have to say before a volume can be changed. */
  missingForWrites(): string | undefined {
    if (!this.free) return 'the layout does not say where free space is kept; add "free" to it';
    if (this.canMark(false)) {
      return this.canMark(true) ? undefined : 'no record passes node.directory and is in use too';
    }
    return 'the layout does not say what marks a file in use; add "file" to its "node"';
  }

  /** Whether a new node can pass the test of its type, and fail those for a free one. */
  private canMark(isDirectory: boolean): boolean {
    const { node, directory, inodes } = this;
    const store = scratchStore(node.struct.blank());
    try {
      node.setType(isDirectory, store, 0);
      if (inodes) inodes.free.make(false, store, 0);
      else directory.markLive(store, 0);
      return node.typeIn(store, 0) === (isDirectory ? 'dir' : 'file');
    } catch (error) {
      if (error instanceof FsError) return false;
      throw error;
    }
  }
}
