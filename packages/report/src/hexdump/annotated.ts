import { firstDifference, printable } from '@fs/core/base';
import { ByteRangeIndex, ROW, type Region, holds } from '@fs/core/explain';
import { type Source, readBytes } from '@fs/core/parts';
import { type ListedField, listFields, tintRow, valueText } from '../explain/region.js';
import type { Palette } from '../palette.js';
import { CHUNK, type DumpRange, PARAGRAPH } from './plain.js';
import { addressOf, rowText } from './row.js';

/** The rows of a range, each with notes on the regions and fields that start in it. */
export function* annotatedDump(
  source: Source,
  range: DumpRange,
  regionsIn: (from: number, to: number) => readonly Region[],
  palette: Palette,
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
    const fields = new ByteRangeIndex(listFields(regions.flatMap((region) => region.fields)));
    carried = regions.at(-1);

    let text = '';
    for (let at = 0; at < bytes.length; at += ROW) {
      const row = bytes.subarray(at, at + ROW);
      const place = { offset: base + at, length: row.length };
      const here = fields.touching(place);
      const notes = [...starts.touching(place), ...here]
        .filter(({ offset }) => holds(place, offset))
        .sort((a, b) => a.offset - b.offset)
        .map((subject) => noteOn(subject, palette));
      const isLast = place.offset + ROW >= range.to;
      const isRepeat = previous && !isLast && !notes[0] && firstDifference(row, previous) < 0;
      previous = row;
      if (range.squeeze && isRepeat) {
        if (!isSqueezing) text += '*\n';
        isSqueezing = true;
        continue;
      }
      isSqueezing = false;
      const body = tinted(rowText(Array.from(row)), place.offset, here, palette);
      text += `${addressOf(place.offset)}: ${body}${notes[0] ? `  ${notes.join('; ')}` : ''}\n`;
      if ((at + row.length) % PARAGRAPH === 0) text += '\n';
    }
    yield text;
  }
}

/** Whether a region only seems to start here, because the chunk does. */
function continues(region: Region, before: Region | undefined, base: number): boolean {
  return region.offset === base && region.label === before?.label && region.path === before.path;
}

function tinted(row: string, offset: number, fields: ListedField[], palette: Palette): string {
  if (!palette.hasColour) return row;
  const owners = Array.from({ length: ROW }, (_, column) =>
    fields.find(({ field }) => holds(field, offset + column)),
  );
  return tintRow(row, owners, palette);
}

function noteOn(subject: Region | ListedField, palette: Palette): string {
  if ('label' in subject) return palette.bold(`[${printable(subject.label)}]`);
  const { field, tint } = subject;
  const value = valueText(field);
  const saysMore = field.about !== undefined || field.type === 'bits' || field.name.includes(' ');
  const meaning = saysMore && field.meaning ? ` (${field.meaning})` : '';
  return palette.tint(printable(value ? `${field.name} = ${value}${meaning}` : field.name), tint);
}
