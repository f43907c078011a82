import type { AnyRecord } from '@fs/core/parts';
import { type Column, hint, overlaps, readInt } from '../base/column.js';
import type { Grid } from '../base/grid.js';
import { countOf, range, top } from '../base/tally.js';
import { columnsOf } from '../tree/frame.js';

/** Bytes from a known field, within which another is likely to belong to the same structure. */
const NEAR = 48;

/** The volume control block, as integers whose meaning is still to be found. */
export class Vcb {
  readonly columns: readonly Column[];
  /** The team's own record for it. */
  readonly record: AnyRecord | undefined;
  private readonly claimed: Column[] = [];

  /** `landmarks` are numbers besides the geometry that it is likely to hold. */
  constructor(
    readonly grid: Grid,
    records: readonly AnyRecord[],
    landmarks: readonly number[],
  ) {
    const { blockSize, blockCount } = grid;
    const expected = [blockSize, blockCount, blockSize * blockCount, 1, ...landmarks];
    const matches = (record: AnyRecord): number => {
      const values = columnsOf(record, 0)
        .filter(({ name }) => !name?.endsWith(']'))
        .map((column) => this.read(column));
      return countOf(expected, (value) => values.includes(value));
    };
    const fitting = records.filter(
      (record) => record.size <= 4 * blockSize && matches(record) >= 2,
    );
    [this.record] = top(
      fitting,
      1,
      (record) => matches(record) + (/vcb|volume|super|control/i.test(record.name) ? 1.5 : 0),
    );
    this.columns = this.record
      ? columnsOf(this.record, 0).filter(({ size }) => size > 1)
      : this.guessColumns();
  }

  /** Its 32-bit words, and the halves of those that are too large to be a block or a count. */
  private guessColumns(): Column[] {
    const { blockCount, blockSize } = this.grid;
    const words = range(0, Math.min(blockSize, 512), 4);
    const wordAt = (at: number): number => this.read({ at, size: 4 });
    const anchor = words.find((at) => [blockSize, blockCount].includes(wordAt(at))) ?? 0;
    return words.flatMap((at) => {
      const isUpperHalf = at % 8 === 4 && wordAt(at - 4) > 2 ** 24;
      const distance = Math.max(0, Math.abs(at - anchor) - NEAR);
      const word = { at, size: 4, prior: -at / 1000 - distance / 16 - Number(isUpperHalf) / 2 };
      const halves = [at, at + 2].map((half) => ({ at: half, size: 2, prior: word.prior - 1 }));
      const isPair =
        this.read(word) > 0xffff &&
        halves.every((half) => this.read(half) <= Math.max(blockCount, blockSize));
      return isPair ? [word, ...halves] : [word];
    });
  }

  read({ at, size }: Pick<Column, 'at' | 'size'>): number {
    return readInt(this.grid.bytes, at, size);
  }

  holds(value: number): boolean {
    return this.columns.some((column) => this.read(column) === value);
  }

  /** The columns that have no meaning yet. */
  get unclaimed(): Column[] {
    return this.columns.filter((column) => !this.claimed.some((other) => overlaps(column, other)));
  }

  /** Takes the likeliest unclaimed column whose value passes `test`. */
  claim(test: (value: number, column: Column) => boolean, suits: RegExp): Column | undefined {
    const fitting = this.unclaimed.filter((column) => test(this.read(column), column));
    const [best] = top(fitting, 1, (column) => column.prior + hint(column, suits));
    if (best) this.claimed.push(best);
    return best;
  }

  /** Whether a column lies near those with a meaning. The rest of the block is often leftovers. */
  isNearClaimed({ at }: Column): boolean {
    return (
      this.record !== undefined || this.claimed.some((other) => Math.abs(other.at - at) <= NEAR)
    );
  }
}
