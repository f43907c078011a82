import {
  type Area,
  type ByteMap,
  JsonProblem,
  type Links,
  type Shape,
  asCustom,
  byteMap,
  storedLinks,
} from '../../../parts/index.js';
import { marksOf } from '../language/integers.js';
import type { IntegerField, Scope, Struct } from '../language/records.js';
import type { FatLayout } from '../layout.js';
import type { Superblock } from '../superblock.js';
import { BlockTable, type Coverage } from './areas.js';

/** A table that holds each block's successor, and perhaps its state too. */
export class FatSpec {
  readonly table: BlockTable;
  private readonly item: Struct;
  private readonly next: IntegerField;
  private readonly end: number[];
  private readonly reserved: number[];
  /** Where the FAT is the free map as well. */
  private readonly free: { field: IntegerField; mark: number } | undefined;

  constructor(scope: Scope, layout: FatLayout) {
    const item = (this.item = scope.item(layout.type, ['fat', 'type']));
    if (layout.next === undefined && item.name === layout.type) {
      throw new JsonProblem(
        ['fat'],
        `add the key "next" (the field of ${item.name} with the link)`,
      );
    }
    const { type, name } = (this.next = item.integer(layout.next ?? 'value', ['fat', 'next'], {
      about: 'The next block',
      meaning: asCustom((value) => this.describe(value)),
    }));
    this.end = marksOf(layout.end, type, ['fat', 'end']);
    this.reserved = marksOf(layout.reserved ?? [], type, ['fat', 'reserved']);
    const { free } = scope.layout;
    if (free?.kind === 'fat') {
      const field = item.integer(free.field ?? name, ['free', 'field'], { about: 'Free or used' });
      this.free = { field, mark: marksOf(free.free, field.type, ['free', 'free'])[0] ?? 0 };
      if (field.name === name && this.end.includes(this.free.mark)) {
        throw new JsonProblem(['free', 'free'], 'this value also ends a chain; they must differ');
      }
    }
    const bits = item.size * 8;
    this.table = new BlockTable(scope, layout, ['fat'], { kind: 'fat', label: 'FAT', bits });
  }

  /** The highest block that a link can name. */
  get lastBlock(): number {
    // A high mark caps the links. A low one, such as 0 or 1, only stands for a structure's block.
    const marks = [...this.end, ...this.reserved].filter((mark) => mark > 127);
    return Math.min(2 ** this.next.type.bits, ...marks) - 1;
  }

  links({ disk }: Superblock, { first, end, offsetOf }: Coverage): Links {
    const { next, free } = this;
    return storedLinks(disk, {
      link: next.type,
      first,
      end,
      endMarks: this.end,
      otherMarks: free?.field.name === next.name ? [...this.reserved, free.mark] : this.reserved,
      offsetOf: (block) => offsetOf(block) + next.offset,
    });
  }

  freeMap({ disk }: Superblock, { first, end, offsetOf }: Coverage): ByteMap {
    const { field, mark } = this.free ?? { field: this.next, mark: 0 };
    return byteMap(disk, {
      mark: field.type,
      first,
      end,
      free: mark,
      used: field.name === this.next.name ? this.end : [mark === 0 ? 1 : 0],
      isStrict: false,
      offsetOf: (block) => offsetOf(block) + field.offset,
    });
  }

  /** Marks the blocks of the volume's own structures, in a new FAT. */
  reserve(
    { disk }: Superblock,
    { first, end, offsetOf }: Coverage,
    start: number,
    count: number,
  ): void {
    const [mark = 0] = [...this.reserved, ...this.end];
    for (let block = Math.max(first, start); block < Math.min(end, start + count); block++) {
      this.next.write(disk, offsetOf(block), mark);
    }
  }

  describeArea(area: Area, { base: first, end }: Coverage): Area {
    const { item, next } = this;
    const count = end - first;
    const meaning = asCustom((value) => this.describe(value));
    const shape: Shape =
      next.type.bits === item.size * 8
        ? { is: 'words', unit: 'block', first, count, type: next.type, meaning }
        : { is: 'table', record: item.describe(), first, count };
    return { ...area, shape };
  }

  private describe(value: number): string {
    if (this.end.includes(value)) return 'end of chain';
    if (this.reserved.includes(value)) return 'reserved';
    const isFree = this.free?.field.name === this.next.name && value === this.free.mark;
    return isFree ? 'free' : `next is ${value}`;
  }
}
