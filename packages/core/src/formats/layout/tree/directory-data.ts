/* How long each directory is, and where its slots lie. */
import {
  FsError,
  type NodeId,
  type Segment,
  SegmentStore,
  type SlotFormat,
  Slots,
  type Storage,
  endOf,
  isData,
  offsetOf,
  segmentsOf,
  storage,
} from '../../../parts/index.js';
import type { CompiledLayout } from '../compile.js';
import {
  type MappingHost,
  type NodeBlocks,
  type NodeField,
  measure,
  nodeField,
} from '../mapping/mapping.js';
import type { Superblock } from '../superblock.js';

/** How many slots to search for "." while a directory's length is not known. */
const SEARCHED_SLOTS = 256;

/** The blocks and the length of directories, as the given record of each states them. */
export class DirectoryData {
  readonly mapping: NodeBlocks;
  readonly storage: Storage;
  readonly format: SlotFormat;
  /** The length in bytes of a new directory. */
  readonly initial: number;
  /** That of one with nothing but "." and "..". */
  readonly min: number;
  readonly lengthField: NodeField | undefined;

  constructor(
    private readonly spec: CompiledLayout,
    volume: Superblock,
    private readonly host: Omit<MappingHost, 'implied'>,
  ) {
    const { directory, layout } = spec;
    const { entry, name, empty, length, dots } = directory;
    this.format = {
      record: entry.describe(),
      name,
      isTerminated: layout.entry.terminated ?? true,
      dots,
      packing: layout.directories.packed === true || empty.length === 0 ? 'packed' : 'sparse',
      isEmpty: ({ store, base }) => directory.isEmpty(store, base),
      ...spec.quirks.slots,
    };
    this.lengthField = length.field && nodeField(host.records, length.field);
    this.mapping = spec.node.directories.open({
      ...host,
      implied: {
        count: (record) => this.storage.blocksFor(this.statedLengthOf(record) ?? this.guessed),
        setCount: (record, count) => {
          const room = count * this.storage.payloadSize;
          if (room >= this.lengthOf(record)) return;
          // Part of a directory of fixed length is no directory.
          if (length.fixed) this.mapping.map.detach(record);
          else this.setLength(record, room);
        },
      },
    });
    const { map, payloadOffset, payloadSize: room = host.geometry.blockSize } = this.mapping;
    const payloadSize = layout.directories.aligned ? room - (room % entry.size) : room;
    if (payloadSize === 0) throw new FsError('EFORMAT', 'an aligned entry must fit in a block');
    this.storage = storage(host.geometry, map, { payloadOffset, payloadSize, surplus: 'allowed' });
    this.min = directory.bytesFor(dots === 'none' ? 0 : 2);
    const stated = length.fixed ?? length.initial;
    this.initial = stated ? this.toBytes(volume.valueOf(stated)) : this.roomFor(this.min);
    if (stated && !(this.initial >= this.min && this.initial <= volume.count * volume.size)) {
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
    const { lengthField, mapping, storage, guessed } = this;
    const blocks = measure(mapping.map, record).count;
    const mapped = blocks * storage.payloadSize;
    if (!lengthField) return mapped;
    // The stored length is damaged. One that left out blocks would lose the entries in them.
    if (blocks <= storage.blocksFor(guessed)) return guessed;
    return this.spec.directory.bytesFor(this.slotsIn(mapped));
  }

  isPossible(bytes: number): boolean {
    return bytes >= this.min && bytes <= this.host.geometry.end * this.storage.payloadSize;
  }

  setLength(record: NodeId, bytes: number): void {
    nodeField(this.host.records, this.spec.node.size).set(record, bytes);
    this.lengthField?.set(record, this.toUnits(bytes));
  }

  toBytes(units: number): number {
    const { length } = this.spec.directory;
    if (length.unit === 'entries') return this.spec.directory.bytesFor(units);
    return length.unit === 'bytes' ? units : units * this.storage.payloadSize;
  }

  toUnits(bytes: number): number {
    const { length } = this.spec.directory;
    if (length.unit === 'entries') return this.slotsIn(bytes);
    return length.unit === 'bytes' ? bytes : this.storage.blocksFor(bytes);
  }

  /** The length that a directory grows to when it needs `bytes`. */
  roomFor(bytes: number): number {
    const { empty, length } = this.spec.directory;
    if (empty.length === 0) return bytes;
    const whole = Math.max(1, this.storage.blocksFor(bytes)) * this.storage.payloadSize;
    const isExact = length.field && length.unit !== 'blocks';
    return isExact ? this.spec.directory.bytesFor(this.slotsIn(whole)) : whole;
  }

  slotsIn(bytes: number): number {
    const { headerSize, entry } = this.spec.directory;
    return Math.max(0, Math.floor((bytes - headerSize) / entry.size));
  }

  contentOf(record: NodeId): SegmentStore {
    return new SegmentStore(this.host.disk, segmentsOf(this.host.geometry, this.storage, record));
  }

  slotsOf(record: NodeId, content = this.contentOf(record)): Slots {
    return this.slotsOver(content.segments, this.slotsIn(this.lengthOf(record)));
  }

  /** The slots where "." may be, from a record that may be right about the first block alone. */
  firstSlotsOf(record: NodeId, first = this.mapping.first(record)): Slots {
    // Every use of a directory comes here, so its map is walked only if the dots may pass one block.
    const isEnough = this.spec.directory.bytesFor(this.countDotSlots()) <= this.storage.payloadSize;
    if (isEnough && isData(this.host.geometry, first)) return this.firstSlotsAt(first);
    const { segments } = this.contentOf(record);
    return endOf(segments.at(-1)) < this.min
      ? this.firstSlotsAt(first)
      : this.slotsOver(segments, this.countDotSlots());
  }

  /** The same, of a directory that is taken to start in block `first` and go straight on. */
  firstSlotsAt(first: number): Slots {
    const { geometry } = this.host;
    const { payloadOffset, payloadSize } = this.storage;
    const count = this.countDotSlots();
    const blocks = isData(geometry, first)
      ? this.storage.blocksFor(this.spec.directory.bytesFor(count))
      : 0;
    const segments = Array.from({ length: Math.min(blocks, geometry.end - first) }, (_, index) => ({
      position: index * payloadSize,
      offset: offsetOf(geometry, first + index) + payloadOffset,
      length: payloadSize,
    }));
    return this.slotsOver(segments, count);
  }

  /** The fixed length, or the record's own if that is possible. */
  private statedLengthOf(record: NodeId): number | undefined {
    if (this.spec.directory.length.fixed) return this.initial;
    const stored = this.lengthField && this.toBytes(this.lengthField.get(record));
    return stored !== undefined && this.isPossible(stored) ? stored : undefined;
  }

  /** How far the blocks are followed where no length is stated. */
  private get guessed(): number {
    return this.lengthField ? Math.max(this.initial, this.storage.payloadSize) : Infinity;
  }

  private countDotSlots(): number {
    const { dots, length } = this.spec.directory;
    if (dots === 'first' || dots === 'named') return 2;
    return length.fixed ? this.slotsIn(this.initial) : SEARCHED_SLOTS;
  }

  private slotsOver(segments: readonly Segment[], count: number): Slots {
    return new Slots(this.host.disk, this.format, segments, count, this.spec.directory.headerSize);
  }
}
