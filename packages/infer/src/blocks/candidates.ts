import {
  type Column,
  type Row,
  distinct,
  nameBonus,
  overlaps,
  read,
  readInt,
  valuesIn,
} from '../base/column.js';
import { ascending, countOf, damped, range, sum, top, unique } from '../base/lists.js';
import { type Scored, plus } from '../base/rank.js';
import type { Slot } from '../tree/directories.js';
import { fitTogether, freeColumns, headerSize } from '../tree/dirent.js';
import { type Tree, isInTime, selvesOf } from '../tree/tree.js';
import { type FatShape, type Links, blockLinks, isMark } from './chains.js';
import {
  EXTENT_SHAPES,
  type ExtentShape,
  type FileMapping,
  UNUSED_MARKS,
  type Unused,
  columnsUsedBy,
  endedAt,
  extentAt,
  isInline,
  isUnused,
} from './mapping.js';

const START_NAME = /loc|start|first|block|lba|cluster|extent|pos/i;
const COUNT_NAME = /count|num|blocks|len|alloc/i;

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

const isSmallCount = (value: number): boolean => value >= 0 && value < 2048;

/** Lists the ways in which some files might find their blocks. */
export class MappingCandidates {
  private readonly counts: readonly Column[];

  /** The files and, since they often map their blocks the same way, the directories. */
  private readonly rows: readonly Slot[];
  private readonly mappings: readonly Scored<FileMapping>[];

  constructor(
    private readonly tree: Tree,
    private readonly files: readonly Slot[],
    private readonly fat: Links<FatShape> | undefined,
  ) {
    const { dirent, volume } = tree;
    const selves = selvesOf(tree, 8);
    this.rows = [...files, ...selves];
    const examples = files.length > 0 ? files : selves;
    const inRange = (column: Column): number =>
      countOf(examples, (row) => volume.has(read(row, column)));
    const targets = (column: Column): number =>
      countOf(unique(valuesIn(examples, column)), (block) => volume.holdsData(block));
    const isCount = (column: Column): boolean =>
      !isInTime(tree, column) &&
      countOf(valuesIn(examples, column), isSmallCount) >= examples.length * 0.75 &&
      (column.name !== undefined || this.rows.some((row) => read(row, column) > 1));
    const columns = freeColumns(dirent, [4, 2], [tree.name, dirent.location]).filter(inRange);
    const starts = distinct(columns, this.rows, START_NAME);
    const others = top(starts, 4, (each) => targets(each) + each.prior);
    const counts = distinct(columns.filter(isCount), this.rows, COUNT_NAME);
    this.counts = top(counts, 6, (each) => each.prior);
    const likely = others.filter((each) => targets(each) * 2 >= inRange(each));
    this.mappings = [dirent.location, ...likely].flatMap((start) => this.from(start));
  }

  /** Those that leave room for a size field. An inline list ends at it, or at one of `flags`. */
  beside(size: Column, flags: readonly Column[]): Scored<FileMapping>[] {
    const { name, dirent } = this.tree;
    return this.mappings.flatMap(({ value, points }) => {
      const mapping = endedAt(value, [size, ...flags]);
      const columns = [name, dirent.location, size, mapping.start, mapping.count ?? mapping.start];
      const clashes =
        (isInline(mapping) && mapping.rows < 2) ||
        columnsUsedBy(mapping).some((column) => overlaps(column, size));
      return clashes || !fitTogether(dirent, columns) ? [] : { value: mapping, points };
    });
  }

  private from(start: Column): Scored<FileMapping>[] {
    const { dirent } = this.tree;
    const prior = start === dirent.location ? 0 : start.prior - 2 + nameBonus(start, START_NAME);
    const unlisted = [...this.contiguous(start), ...this.chains(start)];
    const listed = [...this.pointers(start), ...this.extents(start)];
    const scored = plus([...unlisted, ...listed], () => prior);
    return plus(scored, ({ count }) =>
      count ? count.prior - 1 + nameBonus(count, COUNT_NAME) : 0,
    );
  }

  private countsBeside(start: Column): Column[] {
    return this.counts.filter((count) => !overlaps(count, start));
  }

  private contiguous(start: Column): Scored<FileMapping>[] {
    const blocks = ascending(unique(valuesIn(this.files, start)));
    const gaps = blocks.slice(1).map((block, index) => block - (blocks[index] ?? 0));
    const reserves = ascending(unique(gaps.filter((gap) => gap > 1 && gap <= 1024))).slice(0, 2);
    const plain = { kind: 'contiguous', volume: this.tree.volume, start, minBlocks: 0 } as const;
    return [
      ...[0, 1, ...reserves].map((minBlocks) => ({
        value: { ...plain, minBlocks },
        points: minBlocks > 1 ? -2.5 : -minBlocks / 4,
      })),
      ...this.countsBeside(start).map((count) => ({ value: { ...plain, count }, points: 0 })),
    ];
  }

  private chains(start: Column): Scored<FileMapping>[] {
    const { volume, reader } = this.tree;
    const heads = valuesIn(this.files, start).filter((block) => volume.has(block));
    const chain = (links: Links, front = 0, back = 0): FileMapping => {
      const payload = { at: links.payload.at + front, size: links.payload.size - front - back };
      return { kind: 'chain', volume, start, links, payload };
    };
    const known = unique([this.fat ?? [], reader.links ?? []].flat()).map((links) => {
      const isFollowed = heads.some((head) => links.from(head).length > 1);
      return { value: chain(links), points: isFollowed ? CHAINED + heads.length : 6 };
    });
    const inBlocks = blockLinks(volume).flatMap((links) => {
      const { at, size } = links.shape;
      const ended = heads.map((head) => links.from(head)).filter(({ end }) => isMark(end));
      const shows = ended.some(({ length, end }) => length > 1 || end !== 0 || at === 0);
      if (!shows || ended.length * 2 < heads.length) return [];
      const steps = sum(heads, (head) => Math.min(32, links.from(head).length - 1));
      return MARGINS.map(([front, back], index) => ({
        value: chain(links, front, back),
        points: -3 + 4 * damped(steps) - (index === 0 ? 0 : 1) - (size === 2 ? 1 : 0),
      }));
    });
    return [...known, ...inBlocks];
  }

  /** How many items of `stride` bytes fit from `at` to the next field or the record's end. */
  private roomFrom(first: Column, at: number, stride: number, count: Column | undefined): number {
    const { dirent } = this.tree;
    const own = dirent.location.at >= at && dirent.location.at <= first.at ? [] : [dirent.location];
    const others = [this.tree.name, ...own, ...(count ? [count] : [])];
    if (others.some((other) => overlaps(other, { at, size: stride })) || at < -dirent.firstName)
      return 0;
    const base = headerSize(dirent, [...others, { ...first, at, size: stride }]) - dirent.firstName;
    const array = first.name?.replace(/\[0\][^[]*$/, '[');
    const inArray = ({ name }: Column): boolean =>
      array !== first.name && (name?.startsWith(array ?? '') ?? false);
    const strangers = dirent.struct?.record.list
      .map(({ name, offset }) => ({ ...first, name: `${name}[`, at: offset + base }))
      .filter((each) => !inArray(each));
    const ends = [...others, ...(strangers ?? [])].map((other) => other.at);
    const end = Math.min(base + dirent.recordSize, ...ends.filter((other) => other >= at));
    return Math.floor((end - at) / stride);
  }

  private pointers(first: Column): Scored<FileMapping>[] {
    const { dirent, volume } = this.tree;
    const widths = dirent.struct ? [first.size] : unique([first.size, 8, 2]);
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
        const value = { kind: 'pointers', volume, start, count, rows } as const;
        return rows < 2 ? [] : { value, points: lists.length > 0 ? -1 : -3 };
      });
    });
  }

  private isData(block: number): boolean {
    const { volume, directories } = this.tree;
    return volume.has(block) && block >= (directories[0]?.start ?? 0);
  }

  /** How many items read as block numbers followed by blanks. */
  private soundItems(items: readonly number[]): number {
    const end = items.findIndex((item) => !this.isData(item));
    const flaw = items.findIndex((item, index) => index >= end && item !== 0 && item !== -1);
    return end < 0 || flaw < 0 ? items.length : flaw;
  }

  private extents(first: Column): Scored<FileMapping>[] {
    const { volume } = this.tree;
    const examples = this.files.length > 0 ? this.files : this.rows;
    const mapped = examples.filter((row) => volume.has(read(row, first)));
    return EXTENT_SHAPES.flatMap((shape) =>
      (['extents', 'extent-table'] as const).flatMap((kind) => {
        const at = first.at - shape.start.at;
        const lists = mapped.map((row) =>
          kind === 'extents'
            ? { bytes: row.bytes, at: row.at + at }
            : volume.rowAt(read(row, first)),
        );
        const sound = countOf(lists, (list) => volume.contains(extentAt(list, shape, 0)));
        if (sound === 0 || sound * 2 < lists.length) return [];
        return [undefined, ...this.countsBeside(first)].flatMap((count) => {
          const room =
            kind === 'extents'
              ? this.roomFrom(first, at, shape.stride, count)
              : Math.floor(volume.size / shape.stride);
          return UNUSED_MARKS.slice(0, count ? 1 : undefined).flatMap((unused, index) => {
            const rows = count
              ? room
              : Math.min(room, ...lists.map((list) => this.soundRows(list, shape, unused, room)));
            if (rows < (kind === 'extents' ? 2 : room)) return [];
            const isFilled = lists.every((list) =>
              [1, rows - 1].some((row) => extentAt(list, shape, row).start === -1),
            );
            const points = shape.start.prior - index / 10 + (isFilled ? 1 : rows > 2 ? -1 : -2);
            return { value: { kind, volume, start: first, count, shape, rows, unused }, points };
          });
        });
      }),
    );
  }

  /** How many rows a list can have, if those before its end mark must all be sound. */
  private soundRows(list: Row, shape: ExtentShape, unused: Unused, room: number): number {
    for (let index = 0; index < room; index++) {
      const extent = extentAt(list, shape, index);
      if (isUnused(extent, unused)) break;
      if (!this.tree.volume.contains(extent)) return index;
    }
    return room;
  }
}
