import { firstDifference } from '@fs/core/base/bytes';
import { printable } from '@fs/core/base/names';
import { type Source, readBytes } from '@fs/core/device/device';
import { leavesOf } from '@fs/core/explain/decode/fields';
import { ExtentIndex, holds } from '@fs/core/explain/feature';
import type { Region, RegionField } from '@fs/core/explain/model';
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
    const starts = new ExtentIndex(regions.filter((region) => !continues(region, carried, base)));
    const fields = new ExtentIndex(
      leavesOf(regions.flatMap((region) => region.fields)).map((field, index) => ({
        ...field,
        tint: tintOf(field, index),
      })),
    );
    carried = regions.at(-1);

    let text = '';
    for (let at = 0; at < bytes.length; at += ROW) {
      const row = bytes.subarray(at, at + ROW);
      const extent = { offset: base + at, length: row.length };
      const here = fields.touching(extent);
      const notes = notesOf(starts.touching(extent), here)
        .filter(({ offset }) => holds(extent, offset))
        .map((note) => note.text(ink));
      const isLast = extent.offset + ROW >= range.to;
      const isRepeat = previous && !isLast && !notes[0] && firstDifference(row, previous) < 0;
      previous = row;
      if (range.squeeze && isRepeat) {
        if (!isSqueezing) text += '*\n';
        isSqueezing = true;
        continue;
      }
      isSqueezing = false;
      const keys = Array.from({ length: ROW }, (_, column) =>
        here.find((field) => holds(field, extent.offset + column)),
      );
      const body = rowText(cellsOf(row), keys, (cell, field) =>
        field ? ink.tint(cell, field.tint) : cell,
      );
      text += `${addressOf(extent.offset)}: ${body}${notes[0] ? `  ${notes.join('; ')}` : ''}\n`;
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
