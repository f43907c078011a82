import { type Column, isLetter, overlaps, read } from '../base/column.js';
import { top } from '../base/tally.js';
import type { Slot } from './directories.js';
import { type Frame, freeColumns } from './frame.js';

const YEAR = 365 * 86_400;
/** 2010 to 2038. */
const [EARLIEST, LATEST] = [40 * YEAR, 2 ** 31];

/** The fields that hold Unix times, which could otherwise pass for flags. */
export function findTimes(
  frame: Frame,
  slots: readonly Slot[],
  taken: readonly Column[],
): Column[] {
  const rows = slots.slice(0, 48);
  const hits = (column: Column): number => {
    if (!rows.some((row) => isTime(read(row, column)))) return 0;
    const times = rows.map((row) => read(row, column)).filter(isTime);
    return Math.max(...times) - Math.min(...times) < YEAR ? times.length : 0;
  };
  const likely = freeColumns(frame, [8, 4], taken).filter(
    (column) =>
      (column.size === 8 || (column.size === 4 && column.prior > -2)) &&
      hits(column) * 3 > rows.length,
  );
  const times: Column[] = [];
  for (const column of top(likely, 64, (each) => hits(each) + each.prior + each.size / 8)) {
    if (!times.some((other) => overlaps(column, other))) times.push(column);
  }
  return times.sort((a, b) => a.at - b.at);
}

function isTime(value: number): boolean {
  return (
    value >= EARLIEST &&
    value < LATEST &&
    (value & 0xffff) !== 0 &&
    ![0, 8, 16, 24].every((shift) => isLetter((value >> shift) & 0xff))
  );
}
