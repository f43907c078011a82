import {
  FsError,
  type NodeId,
  type Segment,
  SegmentStore,
  Slots,
  type Storage,
  endOf,
  isData,
  offsetOf,
  segmentsOf,
  storage,
} from '../../../parts/index.js';
import type { Blocks } from '../geometry/blocks.js';
import { type Cell, cellOf } from '../mapping/cells.js';
import { type Mapping, type MappingHost, measure } from '../mapping/mapping.js';
import type { Plan } from '../plan.js';

export type EntrySlots = Slots<Record<string, unknown>>;

/** How many slots to search for "." while a directory's length is not known. */
const SEARCHED_SLOTS = 256;

/** The blocks and the length of directories, as the given record of each states them. */
export class Bodies {
  readonly mapping: Mapping;
  readonly storage: Storage;
  /** The length in bytes of a new directory. */
  readonly initial: number;
  /** That of one with nothing but "." and "..". */
  readonly least: number;
  readonly lengthCell: Cell | undefined;

  constructor(
    private readonly plan: Plan,
    volume: Blocks,
    private readonly host: Omit<MappingHost, 'implied'>,
  ) {
    const { entry, length, headerSize, dots } = plan.directory;
    this.lengthCell = length.field && cellOf(host.records, length.field);
    this.mapping = plan.node.directories.open({
      ...host,
      implied: {
        count: (record) => this.storage.blocksFor(this.statedLengthOf(record) ?? this.guessed),
        setCount: (record, count) => {
          const room = count * this.storage.payloadSize;
          if (!length.fixed && room < this.lengthOf(record)) this.setLength(record, room);
        },
      },
    });
    const { map, payloadOffset, payloadSize: room = host.geometry.blockSize } = this.mapping;
    const payloadSize = plan.layout.directories.aligned ? room - (room % entry.size) : room;
    if (payloadSize === 0) throw new FsError('EFORMAT', 'an aligned entry must fit in a block');
    this.storage = storage(host.geometry, map, { payloadOffset, payloadSize, surplus: 'allowed' });
    this.least = headerSize + (dots === 'none' ? 0 : 2 * entry.size);
    const stated = length.fixed ?? length.initial;
    this.initial = stated ? this.toBytes(volume.valueOf(stated)) : this.roomFor(this.least);
    if (stated && !(this.initial >= this.least && this.initial <= volume.count * volume.size)) {
      const reason = `a directory cannot be ${volume.show(stated)} ${length.unit} long`;
      throw new FsError('EFORMAT', `${reason}; check the layout`, {
        offset: volume.offsetOfField(stated),
      });
    }
  }

  /** In bytes, with the header. */
  lengthOf(record: NodeId): number {
    const stated = this.statedLengthOf(record);
    if (stated !== undefined) return stated;
    const { lengthCell, mapping, storage, guessed } = this;
    const blocks = measure(mapping.map, record).count;
    const mapped = blocks * storage.payloadSize;
    if (!lengthCell) return mapped;
    // The stored length is damaged. One that left out blocks would lose the entries in them.
    if (blocks <= storage.blocksFor(guessed)) return guessed;
    return this.plan.directory.headerSize + this.slotsIn(mapped) * this.plan.directory.entry.size;
  }

  isPossible(bytes: number): boolean {
    return bytes >= this.least && bytes <= this.host.geometry.end * this.storage.payloadSize;
  }

  setLength(record: NodeId, bytes: number): void {
    cellOf(this.host.records, this.plan.node.size).set(record, bytes);
    this.lengthCell?.set(record, this.toUnits(bytes));
  }

  toBytes(units: number): number {
    const { length, headerSize, entry } = this.plan.directory;
    if (length.unit === 'entries') return headerSize + units * entry.size;
    return length.unit === 'bytes' ? units : units * this.storage.payloadSize;
  }

  toUnits(bytes: number): number {
    const { length } = this.plan.directory;
    if (length.unit === 'entries') return this.slotsIn(bytes);
    return length.unit === 'bytes' ? bytes : this.storage.blocksFor(bytes);
  }

  /** The length that a directory grows to when it needs `bytes`. */
  roomFor(bytes: number): number {
    const { empty, length, headerSize, entry } = this.plan.directory;
    if (empty.length === 0) return bytes;
    const whole = Math.max(1, this.storage.blocksFor(bytes)) * this.storage.payloadSize;
    const isExact = length.field && length.unit !== 'blocks';
    return isExact ? headerSize + this.slotsIn(whole) * entry.size : whole;
  }

  slotsIn(bytes: number): number {
    const { headerSize, entry } = this.plan.directory;
    return Math.max(0, Math.floor((bytes - headerSize) / entry.size));
  }

  contentOf(record: NodeId): SegmentStore {
    return new SegmentStore(this.host.disk, segmentsOf(this.host.geometry, this.storage, record));
  }

  slotsOf(record: NodeId): EntrySlots {
    return this.slotsOver(this.contentOf(record).segments, this.slotsIn(this.lengthOf(record)));
  }

  /** The slots where "." may be, from a record that may be right about the first block alone. */
  firstSlotsOf(record: NodeId, first = this.mapping.first(record)): EntrySlots {
    const { segments } = this.contentOf(record);
    return endOf(segments.at(-1)) < this.least
      ? this.firstSlotsAt(first)
      : this.slotsOver(segments, this.countDotSlots());
  }

  /** The same, of a directory that is taken to start in block `first` and go straight on. */
  firstSlotsAt(first: number): EntrySlots {
    const { geometry } = this.host;
    const { headerSize, entry } = this.plan.directory;
    const { payloadOffset, payloadSize } = this.storage;
    const count = this.countDotSlots();
    const blocks = isData(geometry, first)
      ? this.storage.blocksFor(headerSize + count * entry.size)
      : 0;
    const segments = Array.from({ length: Math.min(blocks, geometry.end - first) }, (_, index) => ({
      position: index * payloadSize,
      offset: offsetOf(geometry, first + index) + payloadOffset,
      length: payloadSize,
    }));
    return this.slotsOver(segments, count);
  }

  /** The slots of a directory's children, and of "." and "..". */
  *liveSlots(slots: EntrySlots): Generator<number> {
    const { directory } = this.plan;
    for (const slot of slots.indexes()) {
      const { store, base } = slots.placeOf(slot);
      if (slot < directory.reservedSlots || !directory.isEmpty(store, base)) yield slot;
      else if (directory.isPacked) return;
    }
  }

  findDot(slots: EntrySlots, name: '.' | '..'): number | undefined {
    const { dots, name: field } = this.plan.directory;
    if (dots === 'none') return undefined;
    for (const slot of dots === 'first' ? [name.length - 1] : this.liveSlots(slots)) {
      if (slot < slots.count && slots.get(slot, field) === name) return slot;
    }
    return undefined;
  }

  /** The fixed length, or the record's own if that is possible. */
  private statedLengthOf(record: NodeId): number | undefined {
    if (this.plan.directory.length.fixed) return this.initial;
    const stored = this.lengthCell && this.toBytes(this.lengthCell.get(record));
    return stored !== undefined && this.isPossible(stored) ? stored : undefined;
  }

  /** How far the blocks are followed where no length is stated. */
  private get guessed(): number {
    return this.lengthCell ? Math.max(this.initial, this.storage.payloadSize) : Infinity;
  }

  private countDotSlots(): number {
    const { dots, length } = this.plan.directory;
    if (dots === 'first') return 2;
    return length.fixed ? this.slotsIn(this.initial) : SEARCHED_SLOTS;
  }

  private slotsOver(segments: readonly Segment[], count: number): EntrySlots {
    const { entry, headerSize } = this.plan.directory;
    return new Slots(this.host.disk, segments, entry.describe(), count, headerSize);
  }
}
