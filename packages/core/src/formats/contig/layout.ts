/* contig as a layout, and the habits of the original program that a layout cannot state. */
import {
  AttributeFields,
  type Attributes,
  type Dot,
  type Entry,
  type Environment,
  type NewNode,
  type NodeId,
  type Placement,
  type Report,
  type Slot,
  expectField,
} from '../../parts/index.js';
import { CompiledLayout, recordLayout } from '../layout/compile.js';
import type { Layout } from '../layout/layout.js';
import { nodeField } from '../layout/mapping/mapping.js';
import { LayoutDirectories } from '../layout/tree/directories.js';
import { LayoutNodes, type TreeHost } from '../layout/tree/nodes.js';
import { DirectoryEntry, EntryType, Identifier, MAGIC, Vcb } from './records.js';

/** `entries`: the slots in every directory of a new volume. */
function layoutOf(entries: number): Layout {
  return {
    version: 1,
    name: 'contig',
    records: {
      Vcb: recordLayout(Vcb, { directoryLength: entries, volumeName: 'VCB' }),
      DirectoryEntry: recordLayout(DirectoryEntry),
    },
    volume: {
      header: 'course',
      record: 'Vcb',
      blockSize: 'sizeOfBlock',
      blockCount: 'numBlocks',
      magic: { field: 'magicNum', equals: MAGIC },
      label: 'volumeName',
      reserved: [{ start: '1 + numBlocks / 8 / sizeOfBlock' }],
    },
    entry: { record: 'DirectoryEntry', name: 'fileName', empty: { field: 'fileName', equals: '' } },
    node: {
      size: 'size',
      directory: { field: 'type', equals: EntryType.dir },
      file: { field: 'type', equals: EntryType.file },
      created: 'createdTime',
      modified: 'modifiedTime',
      accessed: 'accessTime',
    },
    files: {
      mapping: { kind: 'contiguous', start: 'location', none: [0, -1] },
      minBlocks: 1,
      spare: 'allowed',
    },
    directories: {
      root: 'rootDirectory',
      length: { unit: 'bytes', fixed: `directoryLength * ${DirectoryEntry.size}`, field: 'size' },
    },
    free: { kind: 'bitmap', start: 'freeSpaceMap - 1', used: 0 },
  };
}

export function compile(entries: number, environment: Environment): CompiledLayout {
  return new CompiledLayout(layoutOf(entries), {
    records: { Vcb, DirectoryEntry },
    clearsBlocks: true,
    placement: ({ end }) => bestFit(end),
    nodes: (host) => new ContigNodes(host),
    directories: (host, nodes) => new ContigDirectories(host, nodes, environment),
  });
}

/**
 * As the original does: the end of the shortest extent that is longer than needed, or the start if
 * that one ends the volume. An extent that fits exactly is the last resort, which the original lacks.
 */
function bestFit(end: number): Placement {
  return (free, count) => {
    let best;
    let exact: number | undefined;
    for (const extent of free) {
      if (extent.count === count) exact ??= extent.start;
      else if (extent.count > count && (!best || extent.count < best.count)) best = extent;
    }
    if (!best) return exact;
    return best.start + best.count === end ? best.start : best.start + best.count - count;
  };
}

const { identifier, size, fileName, createdTime, modifiedTime, accessTime } = DirectoryEntry.fields;

/** A new entry has an identifier and no access time, and a directory's "." keeps its first times. */
class ContigNodes extends LayoutNodes {
  protected override readonly attributes = new AttributeFields({
    created: createdTime,
    modified: modifiedTime,
    accessed: accessTime,
  });

  override initialise(node: NodeId, made: NewNode): void {
    const { records, nodeStore } = this.host;
    super.initialise(node, { ...made, accessed: 0 });
    const kind = node === nodeStore.root ? 'root' : made.type === 'dir' ? 'dir' : 'file';
    nodeField(records, identifier).set(node, Identifier[kind]);
  }

  override attributesOf(node: NodeId): Attributes {
    const { accessed, ...rest } = super.attributesOf(node);
    return accessed === 0 ? rest : { ...rest, accessed };
  }

  protected override copiesOf(node: NodeId): NodeId[] {
    return node === this.host.nodeStore.root ? super.copiesOf(node) : [node];
  }
}

/** Names are written as strcpy does, over what the slot held. */
class ContigDirectories extends LayoutDirectories {
  constructor(
    host: TreeHost,
    nodes: LayoutNodes,
    private readonly environment: Environment,
  ) {
    super(host, nodes);
  }

  override move(from: NodeId, entry: Entry, to: NodeId, name: string): void {
    if (from === to) fileName.write(this.host.disk, entry.offset, name);
    else super.move(from, entry, to, name);
  }

  /** ".." is a copy of the parent's ".", with no access time. */
  protected override writeDot(directory: NodeId, name: Dot, target: NodeId): void {
    super.writeDot(directory, name, name === '.' ? target : this.nodeStore.recordOf(target));
    const slot = name === '..' && this.slotsOf(directory).findDot(name);
    if (slot) accessTime.write(slot.store, slot.base, 0);
  }

  protected override vacate(_directory: NodeId, { store, base }: Slot): void {
    const now = this.environment.now();
    DirectoryEntry.write(store, base, {
      identifier: 0,
      size: 0,
      location: 0,
      createdTime: now,
      modifiedTime: now,
      accessTime: now,
      type: EntryType.deleted,
      fileName: '',
      owner: '',
    });
  }

  protected override mayBeLength(bytes: number): boolean {
    return bytes === this.data.initial;
  }

  /** Nothing reads the size in a ".", but for the root's. */
  protected override checkLength(directory: NodeId, report: Report): void {
    const { nodeStore, data } = this;
    const base = directory === nodeStore.root ? nodeStore.areasOf(directory)[0]?.offset : directory;
    if (base === undefined) return;
    const rule = `every directory has ${data.initial} bytes`;
    const at = { store: this.host.disk, base, field: size };
    expectField(report, 'size-mismatch', at, data.initial, rule, { stage: 'mapping' });
  }

  protected override noteLeftovers(): void {
    // What a slot holds besides its entry is left alone, and is no news.
  }
}
