import { bisect } from '../../base/extents.js';
import type { Disk, Store } from '../../device/device.js';
import { type AnyRecord, Field } from '../../record/record.js';
import { type Area, type AreaKind, recordArea } from '../area.js';
import { type Segment, SegmentStore, endOf } from '../segments.js';

/** Where one record is read and written. */
export interface RecordPlace {
  readonly store: Store;
  readonly base: number;
}

export interface Slot extends RecordPlace {
  readonly index: number;
  /** Where its first byte lies in the volume. */
  readonly offset: number;
}

export type Dot = '.' | '..';

/** How a format's fixed-size entries make a directory. */
export interface SlotFormat {
  readonly record: AnyRecord;
  readonly name: Field<string>;
  /** Whether a name must end in a NUL. */
  readonly isTerminated: boolean;
  /**
   * Where "." and ".." are. `first`: in slots 0 and 1. `named`: the same, but slot 0 bears the
   * directory's own name, and a spare "." may follow in slot 2.
   */
  readonly dots: 'first' | 'named' | 'anywhere' | 'none';
  /** What the first slots stand for, where they hold no children and are not called by a name. */
  readonly roles?: readonly string[];
  /**
   * `sparse`: a removal leaves an empty slot. `packed`: the first empty slot ends the list, so later
   * entries move down. `counted`: only the length ends it, and a new entry goes last.
   */
  readonly packing: 'sparse' | 'packed' | 'counted';
  isEmpty(slot: RecordPlace): boolean;
}

/** One directory, as an array of slots. A slot may straddle blocks that lie apart. */
export class Slots {
  /** How many slots can be read: those asked for, as far as the segments reach. */
  readonly count: number;
  /** How many come before the children, whatever they hold. */
  readonly reserved: number;
  private readonly joined: SegmentStore;

  constructor(
    private readonly disk: Disk,
    private readonly format: SlotFormat,
    private readonly segments: readonly Segment[],
    count: number,
    /** The position of slot 0. */
    private readonly start = 0,
  ) {
    const { record, dots, roles = [] } = format;
    this.joined = new SegmentStore(disk, segments);
    const room = Math.floor((Math.min(this.joined.size, disk.size) - start) / record.size);
    this.count = Math.max(0, Math.min(count, room));
    this.reserved = dots === 'first' || dots === 'named' ? 2 : roles.length;
  }

  /** A slot in a hole reads as zeros. */
  at(index: number): Slot {
    return (
      this.mappedAt(index) ?? { index, offset: 0, store: this.joined, base: this.positionOf(index) }
    );
  }

  atOffset(offset: number): Slot {
    const segment = this.segments.find(
      (each) => offset >= each.offset && offset < each.offset + each.length,
    );
    if (!segment) throw new RangeError(`no slot lies at offset ${offset}`);
    const position = segment.position + offset - segment.offset;
    return this.at(Math.floor((position - this.start) / this.format.record.size));
  }

  nameIn({ store, base }: RecordPlace): string {
    return this.format.name.read(store, base);
  }

  /** The slots in use: the reserved ones, and those of dots and children. */
  *live(): Generator<Slot> {
    for (let index = 0; index < this.count; index++) {
      const slot = this.mappedAt(index);
      if (!slot) continue;
      if (index < this.reserved || !this.format.isEmpty(slot)) yield slot;
      else if (this.format.packing === 'packed') return;
    }
  }

  children(): Slot[] {
    const { dots } = this.format;
    const isDot = (slot: Slot): boolean =>
      dots === 'anywhere'
        ? ['.', '..'].includes(this.nameIn(slot))
        : dots === 'named' && slot.index === 2 && this.nameIn(slot) === '.';
    return [...this.live()].filter((slot) => slot.index >= this.reserved && !isDot(slot));
  }

  findDot(name: Dot): Slot | undefined {
    const { dots } = this.format;
    if (dots === 'none') return undefined;
    for (const slot of dots === 'anywhere' ? this.live() : [this.at(name.length - 1)]) {
      const isNamed = (dots === 'named' && name === '.') || this.nameIn(slot) === name;
      if (slot.index < this.count && isNamed) return slot;
    }
    return undefined;
  }

  /** The index for a new entry, which is `count` or more if the directory has to grow. */
  firstFree(): number {
    if (this.format.packing === 'counted') return this.count;
    let free = 0;
    for (; free < this.count; free++) {
      const slot = this.mappedAt(free);
      if (!slot || (free >= this.reserved && this.format.isEmpty(slot))) break;
    }
    return Math.max(free, this.reserved);
  }

  /** Moves entries into the place of one that goes, and returns the slot that this leaves over. */
  closeGap({ index }: Slot): Slot {
    if (this.format.packing === 'sparse') return this.at(index);
    const last = Math.max(index, this.firstFree() - 1);
    const { joined, format } = this;
    for (let to = index; to < last; to++) {
      joined.write(this.positionOf(to), joined.view(this.positionOf(to + 1), format.record.size));
    }
    return this.at(last);
  }

  *areas(): Generator<Area> {
    const { record, roles } = this.format;
    const names = new Map(Array.from(this.live(), (slot) => [slot.index, this.nameIn(slot)]));
    for (let index = 0; index < this.count; index++) {
      if (!this.mappedAt(index)) continue;
      const name = roles?.[index] ?? names.get(index);
      const kind = name === undefined ? 'empty-slot' : 'entry';
      const pieces = this.joined.slice(this.positionOf(index), record.size);
      yield* scatteredAreas(kind, `slot ${index}: ${name ?? 'empty'}`, record, pieces);
    }
  }

  private positionOf(index: number): number {
    return this.start + index * this.format.record.size;
  }

  private mappedAt(index: number): Slot | undefined {
    const { segments } = this;
    const position = this.positionOf(index);
    const segment = segments[bisect(segments.length, (at) => endOf(segments[at]) > position)];
    if (!segment || segment.position > position) return undefined;
    const offset = segment.offset + position - segment.position;
    return position + this.format.record.size <= endOf(segment)
      ? { index, offset, store: this.disk, base: offset }
      : { index, offset, store: this.joined, base: position };
  }
}

/** The areas of one record that lies in these pieces. */
export function scatteredAreas(
  kind: AreaKind,
  label: string,
  record: AnyRecord,
  pieces: readonly { readonly offset: number; readonly length: number }[],
): Area[] {
  let skip = 0;
  return pieces.map(({ offset, length }) => {
    const area = { ...recordArea(kind, label, offset, record, length), ...(skip > 0 && { skip }) };
    skip += length;
    return area;
  });
}
