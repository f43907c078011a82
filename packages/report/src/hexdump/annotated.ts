import { firstDifference, printable } from '@fs/core/base';
import { ByteRangeIndex, type Region, type RegionField, holds, leavesOf } from '@fs/core/explain';
import { type Source, readBytes } from '@fs/core/parts';
import { tintOf } from '../explain/looks.js';
import type { Ink } from '../explain/text/ink.js';
import { briefText } from '../explain/wording.js';
import { CHUNK, type DumpRange, PARAGRAPH } from './plain.js';
import { ROW, addressOf, cellsOf, rowText } from './row.js';

/** The rows of a range, each with notes on the regions and fields that start in it. */
export function* annotatedDump(
  source: Source,
  range: DumpRange,
  regionsIn: (from: number, to: number) => readonly Region[],
  ink: Ink,
): Generator<string> {
  let previous: Uint8Array | undefined;
  let isSqueezing = false;
  let carried: Region | undefined;
  for (let base = range.from; base < range.to; base += CHUNK) {
    const bytes = readBytes(source, base, Math.min(CHUNK, range.to - base));
    const regions = regionsIn(base, base + bytes.length);
    const starts = new ByteRangeIndex(
      regions.filter((region) => !continues(region, carried, base)),
    );
    const fields = new ByteRangeIndex(
      leavesOf(regions.flatMap((region) => region.fields)).map((field, index) => ({
        ...field,
        tint: tintOf(field, index),
      })),
    );
    carried = regions.at(-1);

    let text = '';
    for (let at = 0; at < bytes.length; at += ROW) {
      const row = bytes.subarray(at, at + ROW);
      const rowRange = { offset: base + at, length: row.length };
      const here = fields.touching(rowRange);
      const notes = notesOf(starts.touching(rowRange), here)
        .filter(({ offset }) => holds(rowRange, offset))
        .map((note) => note.text(ink));
      const isLast = rowRange.offset + ROW >= range.to;
      const isRepeat = previous && !isLast && !notes[0] && firstDifference(row, previous) < 0;
      previous = row;
      if (range.squeeze && isRepeat) {
        if (!isSqueezing) text += '*\n';
        isSqueezing = true;
        continue;
      }
      isSqueezing = false;
      const keys = Array.from({ length: ROW }, (_, column) =>
        here.find((field) => holds(field, rowRange.offset + column)),
      );
      const body = rowText(cellsOf(row), keys, (cell, field) =>
        field ? ink.tint(cell, field.tint) : cell,
      );
      text += `${addressOf(rowRange.offset)}: ${body}${notes[0] ? `  ${notes.join('; ')}` : ''}\n`;
      if ((at + row.length) % PARAGRAPH === 0) text += '\n';
    }
    yield text;
  }
}

/** Whether a region only seems to start here, because the chunk does. */
function continues(region: Region, before: Region | undefined, base: number): boolean {
  return region.offset === base && region.label === before?.label && region.path === before.path;
}

function notesOf(
  regions: readonly Region[],
  fields: readonly (RegionField & { tint: number })[],
): { offset: number; text(ink: Ink): string }[] {
  const notes = [
    ...regions.map(({ offset, label }) => ({
      offset,
      text: (ink: Ink) => ink.bold(`[${printable(label)}]`),
    })),
    ...fields.map((field) => ({
      offset: field.offset,
      text: (ink: Ink) => ink.tint(printable(briefText(field)), field.tint),
    })),
  ];
  return notes.sort((a, b) => a.offset - b.offset);
}
