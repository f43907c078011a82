import { bisect } from '../../base/extents.js';
import type { Disk, Store } from '../../device/device.js';
import type { Field, RecordType } from '../../record/record.js';
import type { Area } from '../area.js';
import type { Entry, NodeId } from '../node.js';
import { type Segment, SegmentStore, endOf } from '../segments.js';

/** Where one record is read and written. */
export interface RecordPlace {
  readonly store: Store;
  readonly base: number;
}

/** A directory as an array of fixed-size records. A record may straddle blocks that lie apart. */
export class Slots<V> {
  /** How many slots can be read: those asked for, as far as the spans reach. */
  readonly count: number;
  private readonly joined: SegmentStore;

  constructor(
    private readonly disk: Disk,
    private readonly segments: readonly Segment[],
    readonly record: RecordType<V>,
    count: number,
    /** The position of slot 0. */
    private readonly start = 0,
  ) {
    this.joined = new SegmentStore(disk, segments);
    const room = Math.floor((Math.min(this.joined.size, disk.size) - start) / record.size);
    this.count = Math.max(0, Math.min(count, room));
  }

  /** Slots that lie in one piece, from `offset`. */
  static at<V>(disk: Disk, offset: number, record: RecordType<V>, count: number): Slots<V> {
    return new Slots(disk, [{ position: 0, offset, length: count * record.size }], record, count);
  }

  /** The slots from `from` on, without those that fall into a hole. */
  *indexes(from = 0): Generator<number> {
    for (let slot = from; slot < this.count; slot++) if (this.segmentOf(slot)) yield slot;
  }

  placeOf(slot: number): RecordPlace {
    const position = this.positionOf(slot);
    const segment = this.segmentOf(slot);
    return segment && position + this.record.size <= endOf(segment)
      ? { store: this.disk, base: segment.offset + position - segment.position }
      : { store: this.joined, base: position };
  }

  /** The offset in the volume of the slot's first byte. */
  offsetOf(slot: number): number {
    const segment = this.segmentOf(slot);
    return segment ? segment.offset + this.positionOf(slot) - segment.position : 0;
  }

  slotAt(offset: number): number {
    const segment = this.segments.find(
      (each) => offset >= each.offset && offset < each.offset + each.length,
    );
    if (!segment) throw new RangeError(`no slot lies at offset ${offset}`);
    return Math.floor((segment.position + offset - segment.offset - this.start) / this.record.size);
  }

  get<T>(slot: number, field: Field<T>): T {
    const { store, base } = this.placeOf(slot);
    return field.read(store, base);
  }

  read(slot: number): V {
    const { store, base } = this.placeOf(slot);
    return this.record.read(store, base);
  }

  /** Writes the fields given, and leaves the others. */
  write(slot: number, values: Partial<V>): void {
    const { store, base } = this.placeOf(slot);
    this.record.write(store, base, values);
  }

  /** Writes the fields given, and zeros everywhere else. */
  replace(slot: number, values: Partial<V>): void {
    this.joined.write(this.positionOf(slot), this.record.encode(values));
  }

  copy(from: number, to: number): void {
    this.joined.write(
      this.positionOf(to),
      this.joined.view(this.positionOf(from), this.record.size),
    );
  }

  /** The entry in a slot whose name must end in a NUL. */
  entry(slot: number, nameField: Field<string>, node: NodeId): Entry {
    const { store, base } = this.placeOf(slot);
    const entry = { name: nameField.read(store, base), node, offset: this.offsetOf(slot) };
    const isTerminated = store.view(base + nameField.offset, nameField.type.size).includes(0);
    return isTerminated ? entry : { ...entry, flaw: 'fills its field and has no NUL' };
  }

  /** `labelOf` names a slot that is in use. */
  *areas(labelOf: (slot: number) => string | undefined): Generator<Area> {
    const shape = { is: 'record', record: this.record } as const;
    for (const slot of this.indexes()) {
      const name = labelOf(slot);
      const kind = name === undefined ? 'empty-slot' : 'entry';
      const label = `slot ${slot}: ${name ?? 'empty'}`;
      const first = this.positionOf(slot);
      for (const { position, offset, length } of this.joined.slice(first, this.record.size)) {
        yield {
          kind,
          label,
          offset,
          length,
          shape,
          ...(position > first && { skip: position - first }),
        };
      }
    }
  }

  private positionOf(slot: number): number {
    return this.start + slot * this.record.size;
  }

  private segmentOf(slot: number): Segment | undefined {
    const position = this.positionOf(slot);
    const segment =
      this.segments[
        bisect(this.segments.length, (index) => endOf(this.segments[index]) > position)
      ];
    return segment && segment.position <= position ? segment : undefined;
  }
}
