/* chain as a layout, and what a layout cannot state: its FAT's odd words, and its spare copies. */
import {
  AttributeFields,
  type Attributes,
  type Dot,
  type NodeId,
  type Place,
  type Report,
  type Slot,
  Slots,
  type Storage,
  isZero,
  roundUp,
  u8,
} from '../../parts/index.js';
import { CompiledLayout, recordLayout } from '../layout/compile.js';
import type { Layout } from '../layout/layout.js';
import { nodeField } from '../layout/mapping/mapping.js';
import { LayoutDirectories } from '../layout/tree/directories.js';
import { LayoutNodes } from '../layout/tree/nodes.js';
import { Fat } from './fat.js';
import { type Variant, geometryOf } from './geometry.js';
import { DirectoryEntry, FIXED_SLOTS, SIGNATURE, Vcb } from './records.js';

function layoutOf(variant: Variant): Layout {
  const isRelative = variant === 'relative';
  return {
    version: 1,
    name: 'chain',
    records: {
      Vcb: recordLayout(Vcb, { DE_length: 1 }),
      DirectoryEntry: recordLayout(DirectoryEntry),
      FatWord: {
        size: 4,
        fields: {
          in_use: { at: 0, type: 'u32', mask: 1 },
          end_of_file: { at: 0, type: 'u32', mask: 2 },
          next: { at: 0, type: 'u32', mask: '0xFFFFFFFC' },
        },
      },
    },
    volume: {
      header: 'course',
      record: 'Vcb',
      blockSize: 'block_size',
      blockCount: 'num_blocks',
      magic: { field: 'signature', equals: String(SIGNATURE) },
      expect: { volume_size: 'num_blocks * block_size' },
    },
    entry: { record: 'DirectoryEntry', name: 'name' },
    node: {
      size: 'file_size',
      directory: { field: 'is_directory', equals: 1 },
      file: { field: 'is_directory', equals: 0 },
      created: 'date_created',
      modified: 'last_modified',
    },
    files: {
      mapping: { kind: 'fat', start: 'block_location', none: -1 },
      minBlocks: 1,
      spare: 'error',
    },
    directories: {
      root: 'DE_start',
      dots: 'named',
      length: {
        unit: 'bytes',
        field: 'file_size',
        initial: (isRelative ? 3 : 2) * DirectoryEntry.size,
      },
    },
    fat: {
      start: 'FAT_start',
      blocks: 'FAT_length',
      first: isRelative ? 'DE_start' : 0,
      type: 'FatWord',
      next: 'next',
      end: 0,
    },
    free: { kind: 'fat', field: 'in_use', free: 0 },
  };
}

const { name, file_size, date_created, last_modified } = DirectoryEntry.fields;

export function compile(variant: Variant): CompiledLayout {
  return new CompiledLayout(layoutOf(variant), {
    records: { Vcb, DirectoryEntry },
    clearsBlocks: true,
    fat: ({ disk, size, count }) =>
      new Fat(disk, geometryOf({ blockSize: size, blockCount: count }, variant)),
    // The original counts blank slots in a length, so one does not end the list.
    slots: {
      packing: 'counted',
      roles: ['the directory itself'],
      isEmpty: ({ store, base }) => store.get(u8, base + name.offset) === 0,
    },
    nodes: (host) => new ChainNodes(host),
    directories: (host, nodes) => new ChainDirectories(host, nodes),
  });
}

/** The "." that may follow the two slots that every directory has. */
function spareDot(slots: Slots): Slot | undefined {
  const slot = slots.at(FIXED_SLOTS);
  return slots.count > FIXED_SLOTS && slots.nameIn(slot) === '.' ? slot : undefined;
}

/** A directory's slot 0 tells the truth, and a writer keeps its other copies fresh. */
class ChainNodes extends LayoutNodes {
  protected override readonly attributes = new AttributeFields({
    created: date_created,
    modified: last_modified,
  });

  override storageOf(node: NodeId): Storage {
    const stored = super.storageOf(node);
    return this.typeOf(node) === 'dir' ? { ...stored, surplus: 'error' } : stored;
  }

  override attributesOf(node: NodeId): Attributes {
    return super.attributesOf(
      this.typeOf(node) === 'dir' ? this.host.nodeStore.recordOf(node) : node,
    );
  }

  protected override resize(directory: NodeId, bytes: number): void {
    super.resize(directory, bytes);
    const size = nodeField(this.host.records, file_size);
    for (const copy of this.copiesOf(directory)) size.set(copy, bytes);
  }

  /** The ".." of a directory's children is left to go stale, but the root's own is not. */
  protected override copiesOf(node: NodeId): NodeId[] {
    const { data, nodeStore } = this.host;
    const own = this.typeOf(node) === 'dir' ? nodeStore.recordOf(node) : node;
    if (own === node) return [node];
    const slots = data.slotsOf(own);
    const spares = [spareDot(slots), node === nodeStore.root ? slots.at(1) : undefined];
    return [node, own, ...spares.flatMap((slot) => (slot ? nodeStore.nodeAt(slot) : []))];
  }
}

class ChainDirectories extends LayoutDirectories {
  override initialise(directory: NodeId, parent: NodeId, ownName?: string): void {
    super.initialise(directory, parent, ownName);
    const slots = this.slotsOf(directory);
    if (slots.count > FIXED_SLOTS) this.writeSpareDot(directory, slots.at(FIXED_SLOTS));
  }

  override check(directory: NodeId, place: Place, report: Report): void {
    super.check(directory, place, report);
    const slot = spareDot(this.slotsOf(directory));
    const fault = slot && this.faultOfDot(slot, directory);
    if (!slot || fault === undefined) return;
    const fix = (): void => this.writeSpareDot(directory, slot);
    report('dot-entry', `the "." in slot 2 ${fault}`, { offset: slot.offset, fix });
  }

  /** ".." is a copy of the parent's slot 0. A slot 0 that is mended keeps its length. */
  protected override writeDot(directory: NodeId, dot: Dot, target: NodeId): void {
    const { store, base } = this.slotsOf(directory).at(0);
    const length = file_size.read(store, base);
    super.writeDot(directory, dot, dot === '.' ? target : this.nodeStore.recordOf(target));
    if (this.mayBeLength(length)) file_size.write(store, base, length);
  }

  protected override checkLength(directory: NodeId, report: Report): void {
    const slots = this.slotsOf(directory);
    const own = this.nodeStore.recordOf(directory);
    const size = nodeField(this.host.records, file_size);
    const stored = size.get(own);
    if (this.mayBeLength(stored)) {
      super.checkLength(directory, report);
      return;
    }
    // A copy may be stale, but it hides fewer entries than a length that cannot be.
    const copies = [slots.at(directory === this.nodeStore.root ? 1 : 0), slots.at(FIXED_SLOTS)]
      .filter((slot) => slot.index < FIXED_SLOTS || slots.nameIn(slot) === '.')
      .map(({ store, base }) => file_size.read(store, base));
    const lengths = [stored - (stored % DirectoryEntry.size), size.get(directory), ...copies];
    const length = Math.max(this.data.min, ...lengths.filter((each) => this.mayBeLength(each)));
    const rule = `a length is a multiple of 64 from 128 on; its slots and copies give ${length}`;
    report('directory-invalid', `file_size is ${stored}, but ${rule}`, {
      offset: size.offsetOf(own),
      stage: 'mapping',
      fix: () => size.set(own, length),
    });
  }

  protected override noteLeftovers(directory: NodeId, report: Report): void {
    const slots = this.slotsOf(directory);
    const live = new Set(Array.from(slots.live(), ({ index }) => index));
    if (live.size < slots.count) {
      let blank = FIXED_SLOTS;
      while (live.has(blank)) blank++;
      const { offset } = slots.at(blank);
      report('leftover-data', `slot ${blank} counts in its length, but is blank`, { offset });
    }
    const end = slots.at(slots.count - 1).offset + DirectoryEntry.size;
    if (!isZero(this.host.disk.view(end, roundUp(end, this.geometry.blockSize) - end))) {
      report('leftover-data', 'the bytes past its length are not zero', { offset: end });
    }
  }

  protected override mayBeLength(bytes: number): boolean {
    return this.data.isPossible(bytes) && bytes % DirectoryEntry.size === 0;
  }

  private writeSpareDot(directory: NodeId, slot: Slot): void {
    this.point(slot, this.nodeStore.recordOf(directory));
    this.setName(slot, '.');
  }
}
