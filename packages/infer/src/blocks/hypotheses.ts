import { type Column, type Row, distinct, hint, overlaps, read, readInt } from '../base/column.js';
import type { Scored } from '../base/rank.js';
import { countOf, damped, range, sum, top, unique } from '../base/tally.js';
import type { Slot } from '../tree/directories.js';
import { fitTogether, freeColumns, headerSize } from '../tree/frame.js';
import { type Scene, isInTime } from '../tree/scene.js';
import { type Fat, Links, isMark, linkShapes, payloadBeside } from './links.js';
import {
  EXTENT_SHAPES,
  type ExtentShape,
  type Mapping,
  UNUSED_MARKS,
  type Unused,
  columnsUsedBy,
  endedAt,
  extentAt,
  isInline,
  isInside,
  isUnused,
} from './mapping.js';

const SUITS_START = /loc|start|first|block|lba|cluster|extent|pos/i;
const SUITS_COUNT = /count|num|blocks|len|alloc/i;

/** Many programs write content past their own chains, so a chain counts for more than content. */
const CHAINED = 25;

/** Bytes of a linked block that are neither link nor content: before the content, and after it. */
const MARGINS = [
  [0, 0],
  [0, 1],
  [1, 0],
  [4, 0],
  [0, 4],
  [8, 0],
  [0, 8],
  [12, 0],
] as const;

/** Lists the ways in which some files might find their blocks. */
export class Mappings {
  private readonly counts: readonly Column[];
  private readonly starts: readonly Column[];
  /** The files and, since they often map their blocks the same way, the directories. */
  private readonly rows: readonly Slot[];
  private known: Scored<Mapping>[] | undefined;

  constructor(
    private readonly scene: Scene,
    private readonly files: readonly Slot[],
    private readonly fat: Links<Fat> | undefined,
  ) {
    const { frame, grid, directories } = scene;
    const selves = directories.slice(0, 8).flatMap(({ self }) => self ?? []);
    this.rows = [...files, ...selves];
    const examples = files.length > 0 ? files : selves;
    const inRange = (column: Column): number =>
      countOf(examples, (row) => grid.has(read(row, column)));
    const columns = freeColumns(frame, [4, 2], [scene.name, frame.location]).filter(inRange);
    const targets = (column: Column): number =>
      unique(examples.map((row) => read(row, column))).filter(
        (block) => grid.has(block) && grid.isWritten(block),
      ).length;
    const others = top(
      distinct(columns, this.rows, SUITS_START),
      4,
      (each) => targets(each) + each.prior,
    );
    this.starts = [frame.location, ...others.filter((each) => targets(each) * 2 >= inRange(each))];
    const isCount = (column: Column): boolean =>
      !isInTime(scene, column) &&
      countOf(examples, (row) => read(row, column) >= 0 && read(row, column) < 2048) >=
        examples.length * 0.75 &&
      (column.name !== undefined || this.rows.some((row) => read(row, column) > 1));
    this.counts = top(
      distinct(columns.filter(isCount), this.rows, SUITS_COUNT),
      6,
      (each) => each.prior,
    );
  }

  /** Those that leave room for a size field. An inline list ends at it, or at one of `flags`. */
  beside(size: Column, flags: readonly Column[]): Scored<Mapping>[] {
    return (this.known ??= this.all()).flatMap(({ value, points }) => {
      const mapping = endedAt(value, [size, ...flags]);
      const columns = [
        this.scene.name,
        this.scene.frame.location,
        size,
        mapping.start,
        ...(mapping.count ? [mapping.count] : []),
      ];
      const clashes =
        (isInline(mapping) && mapping.rows < 2) ||
        columnsUsedBy(mapping).some((column) => overlaps(column, size));
      return clashes || !fitTogether(this.scene.frame, columns) ? [] : { value: mapping, points };
    });
  }

  private all(): Scored<Mapping>[] {
    const { frame } = this.scene;
    return this.starts.flatMap((start) => {
      const prior = start === frame.location ? 0 : start.prior - 2 + hint(start, SUITS_START);
      const mappings = [
        ...this.contiguous(start),
        ...this.chains(start),
        ...this.pointers(start),
        ...this.extents(start),
      ];
      return mappings.map(({ value, points }) => {
        const counted = value.count ? value.count.prior - 1 + hint(value.count, SUITS_COUNT) : 0;
        return { value, points: points + prior + counted };
      });
    });
  }

  private countsBeside(start: Column): Column[] {
    return this.counts.filter((count) => !overlaps(count, start));
  }

  private contiguous(start: Column): Scored<Mapping>[] {
    const blocks = unique(this.files.map((file) => read(file, start))).sort((a, b) => a - b);
    const gaps = blocks.slice(1).map((block, index) => block - (blocks[index] ?? 0));
    const reserves = unique(gaps.filter((gap) => gap > 1 && gap <= 1024))
      .sort((a, b) => a - b)
      .slice(0, 2);
    const kind = 'contiguous';
    return [
      ...[0, 1, ...reserves].map((minBlocks) => ({
        value: { kind, start, minBlocks } as const,
        points: minBlocks > 1 ? -2.5 : -minBlocks / 4,
      })),
      ...this.countsBeside(start).map((count) => ({
        value: { kind, start, count, minBlocks: 0 } as const,
        points: 0,
      })),
    ];
  }

  private chains(start: Column): Scored<Mapping>[] {
    const { grid, all } = this.scene;
    const heads = this.files.map((file) => read(file, start)).filter((block) => grid.has(block));
    const inBlocks = linkShapes(grid)
      .map((link) => new Links(grid, link))
      .filter((links) => {
        const chains = heads.map((head) => links.from(head)).filter(({ end }) => isMark(end));
        const shows = chains.some(
          ({ length, end }) => length > 1 || end !== 0 || links.shape.at === 0,
        );
        return shows && chains.length * 2 >= heads.length;
      })
      .flatMap((links) => {
        const { at, size } = payloadBeside(links.shape, grid);
        const steps = sum(heads, (head) => Math.min(32, links.from(head).length - 1));
        return MARGINS.map(([front, back], index) => ({
          value: {
            kind: 'chain',
            start,
            links,
            payload: { at: at + front, size: size - front - back },
          } as const,
          points: -3 + 4 * damped(steps) - (index === 0 ? 0 : 1) - (links.shape.size === 2 ? 1 : 0),
        }));
      });
    const known = unique([this.fat, all.links]).flatMap((links) => {
      const payload = links === all.links ? all.payload : { at: 0, size: grid.size };
      return links
        ? {
            value: { kind: 'chain', start, links, payload } as const,
            points: heads.some((head) => links.from(head).length > 1) ? CHAINED + heads.length : 6,
          }
        : [];
    });
    return [...known, ...inBlocks];
  }

  /** How many items of `stride` bytes fit from `at` to the next field or the record's end. */
  private roomFrom(first: Column, at: number, stride: number, count: Column | undefined): number {
    const { frame } = this.scene;
    const own = frame.location.at >= at && frame.location.at <= first.at ? [] : [frame.location];
    const others = [this.scene.name, ...own, ...(count ? [count] : [])];
    if (others.some((other) => overlaps(other, { at, size: stride })) || at < -frame.firstName)
      return 0;
    const base = headerSize(frame, [...others, { ...first, at, size: stride }]) - frame.firstName;
    const array = first.name?.replace(/\[0\][^[]*$/, '[');
    const inArray = ({ name }: Column): boolean =>
      array !== first.name && (name?.startsWith(array ?? '') ?? false);
    const strangers = frame.struct?.record.list
      .map(({ name, offset }) => ({ ...first, name: `${name}[`, at: offset + base }))
      .filter((each) => !inArray(each));
    const ends = [...others, ...(strangers ?? [])]
      .filter((other) => other.at >= at)
      .map((other) => other.at);
    return Math.floor((Math.min(base + frame.recordSize, ...ends) - at) / stride);
  }

  private pointers(first: Column): Scored<Mapping>[] {
    const { frame } = this.scene;
    const widths = frame.struct ? [first.size] : unique([first.size, 8, 2]);
    return widths.flatMap((size) => {
      const start = size === first.size ? first : { ...first, size };
      const itemsOf = (row: Row, count: number): number[] =>
        range(0, count).map((index) => readInt(row.bytes, row.at + start.at + index * size, size));
      const lists = this.rows.filter((row) => itemsOf(row, 2).every((block) => this.isData(block)));
      if (lists.length === 0 && !start.name?.endsWith('[0]')) return [];
      return [undefined, ...this.countsBeside(first)].flatMap((count) => {
        const room = this.roomFrom(start, start.at, size, count);
        const judged = count ? [] : [...this.files, ...lists];
        const rows = Math.min(room, ...judged.map((row) => this.soundItems(itemsOf(row, room))));
        const value = { kind: 'pointers', start, count, rows } as const;
        return rows < 2 ? [] : { value, points: lists.length > 0 ? -1 : -3 };
      });
    });
  }

  private isData(block: number): boolean {
    const { grid, directories } = this.scene;
    return grid.has(block) && block >= (directories[0]?.start ?? 0);
  }

  /** How many items read as block numbers followed by blanks. */
  private soundItems(items: readonly number[]): number {
    const end = items.findIndex((item) => !this.isData(item));
    const flaw = items.findIndex((item, index) => index >= end && item !== 0 && item !== -1);
    return end < 0 || flaw < 0 ? items.length : flaw;
  }

  private extents(first: Column): Scored<Mapping>[] {
    const { grid } = this.scene;
    const examples = this.files.length > 0 ? this.files : this.rows;
    const mapped = examples.filter((row) => grid.has(read(row, first)));
    return EXTENT_SHAPES.flatMap((shape) =>
      (['extents', 'extent-table'] as const).flatMap((kind) => {
        const at = first.at - shape.start.at;
        const lists = mapped.map((row) =>
          kind === 'extents'
            ? { bytes: row.bytes, at: row.at + at }
            : { bytes: grid.bytes, at: grid.offsetOf(read(row, first)) },
        );
        const sound = countOf(lists, (list) => isInside(extentAt(list, shape, 0), grid));
        if (sound === 0 || sound * 2 < lists.length) return [];
        return [undefined, ...this.countsBeside(first)].flatMap((count) => {
          const room =
            kind === 'extents'
              ? this.roomFrom(first, at, shape.stride, count)
              : Math.floor(grid.size / shape.stride);
          return UNUSED_MARKS.slice(0, count ? 1 : undefined).flatMap((unused, index) => {
            const rows = count
              ? room
              : Math.min(room, ...lists.map((list) => this.soundRows(list, shape, unused, room)));
            if (rows < (kind === 'extents' ? 2 : room)) return [];
            const isFilled = lists.every(
              (list) =>
                extentAt(list, shape, 1).start === -1 ||
                extentAt(list, shape, rows - 1).start === -1,
            );
            const points = shape.start.prior - index / 10 + (isFilled ? 1 : rows > 2 ? -1 : -2);
            return { value: { kind, start: first, count, shape, rows, unused }, points };
          });
        });
      }),
    );
  }

  /** How many rows a list can have, if those before its end mark must all be sound. */
  private soundRows(list: Row, shape: ExtentShape, unused: Unused, room: number): number {
    for (let index = 0; index < room; index++) {
      const run = extentAt(list, shape, index);
      if (isUnused(run, unused)) break;
      if (!isInside(run, this.scene.grid)) return index;
    }
    return room;
  }
}
