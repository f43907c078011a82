/* From a slice of the image to a region: its fields, its rows and the findings that concern it. */
import { firstDifference, skipByte } from '../base/bytes.js';
import { formatSize, hex, plural } from '../base/text.js';
import { type Source, readBytes } from '../device/device.js';
import type { Finding } from '../findings/finding.js';
import { baseKind } from '../parts/area.js';
import type { Annotation, Slice } from './annotation.js';
import {
  type ByteRange,
  ByteRangeIndex,
  between,
  bytesOfBlocks,
  endOf,
  overlap,
} from './byte-ranges.js';
import { decode, leavesOf } from './decode/fields.js';
import { type DecodeWindow, polarityText } from './decode/maps.js';
import type { ImageMap } from './image-map.js';
import type { DumpRow, Region, RegionField } from './model.js';
import { FILE_BLOCK, ROW, hexBytes, rowStart } from './wording.js';

/** How much of a region is shown. A record is always decoded whole. */
export interface Detail {
  /** Fields of a bitmap or a table of words. */
  readonly fields: number;
  /** Rows of bytes that have no fields, such as a file's content. */
  readonly rows: number;
  /** Bytes that are read of one region. */
  readonly bytes: number;
  /** Whether to fold the rows of a long field that is not decoded, such as boot code. */
  readonly terse: boolean;
}

export const DETAIL = {
  brief: { fields: 12, rows: 8, bytes: 2 ** 20, terse: true },
  usual: { fields: 128, rows: 16, bytes: 2 ** 22, terse: true },
  full: { fields: 4096, rows: 4096, bytes: 2 ** 24, terse: false },
  /** Every field and no rows, for a caller that prints the bytes itself. */
  fields: { fields: Infinity, rows: 0, bytes: Infinity, terse: true },
  none: { fields: 0, rows: 0, bytes: 0, terse: true },
} as const satisfies Record<string, Detail>;

const MAX_FINDINGS = 20;
/** Rows that repeat fold into one, so this many bytes are read for each row that may be shown. */
const READ_PER_ROW = 4096;
/** A field up to this long is shown whole, even if only one of its bytes was asked for. */
const SHORT_FIELD = 16 * ROW;
/** A fold takes a line itself, so it must stand for at least this many rows. */
const MIN_FOLD = 2;

export class RegionDecoder {
  private readonly atBytes: ByteRangeIndex<ByteRange & { finding: Finding }>;
  private readonly atBlocks: ByteRangeIndex<ByteRange & { finding: Finding }>;

  constructor(private readonly imageMap: ImageMap) {
    const findings = imageMap.volumeMap?.scan.findings ?? [];
    const { geometry } = imageMap;
    this.atBytes = new ByteRangeIndex(
      findings.flatMap((finding) =>
        finding.offset === null ? [] : { offset: finding.offset, length: 1, finding },
      ),
    );
    this.atBlocks = new ByteRangeIndex(
      findings.flatMap((finding) =>
        finding.blocks.flatMap(([first, last]) =>
          geometry ? { ...bytesOfBlocks(geometry, first, last + 1 - first), finding } : [],
        ),
      ),
    );
  }

  /** The whole slice, as far as `detail` goes. */
  describe(slice: Slice, detail: Detail): Region {
    const { shape } = slice.annotation;
    const max = shape || !detail.rows ? detail.bytes : detail.rows * READ_PER_ROW;
    const window = { offset: slice.offset, length: Math.min(slice.length, max) };
    if (window.length === 0) return this.frame(slice, slice);
    const marks = this.atBytes.touching(window).slice(0, MAX_FINDINGS);
    const wanted = {
      ...window,
      max: detail.fields,
      joins: true,
      marks: marks.map((mark) => mark.offset),
    };
    const { end, fields, runs } = decode(slice, wanted, this.imageMap);
    const rows = detail.rows ? this.rowsOf(slice, between(slice.offset, end), fields, detail) : [];
    return Object.assign(this.frame(slice, slice), { fields, rows }, runs && { runs });
  }

  /** Only the fields that touch `focus`, one word at a time, and the rows that hold them. */
  focusOn(slice: Slice, focus: ByteRange, max: number): Region {
    const wanted: DecodeWindow = { ...overlap(focus, slice), max, joins: false, marks: [] };
    return this.withFields(slice, wanted, decode(slice, wanted, this.imageMap).fields);
  }

  /** A region that shows just these fields, and the rows from the first of them to the last. */
  withFields(slice: Slice, focus: ByteRange, fields: readonly RegionField[]): Region {
    const short = leavesOf(fields).filter(({ length }) => length <= SHORT_FIELD);
    const from = Math.min(focus.offset, short[0]?.offset ?? Infinity);
    const to = Math.max(endOf(focus), ...short.map(endOf));
    const shown = overlap(between(rowStart(from), rowStart(to + ROW - 1)), slice);
    const window = { ...shown, length: Math.min(shown.length, DETAIL.brief.bytes) };
    const rows = this.rowsOf({ ...slice, ...shown }, window, fields, DETAIL.usual);
    return { ...this.frame(slice, shown), fields, rows };
  }

  private frame(slice: Slice, shown: ByteRange): Region {
    const { offset, length, annotation } = slice;
    const { kind, label, path = null, position, shape, pieces } = annotation;
    const concerned = this.atBytes.touching(shown);
    if (kind === 'leaked') concerned.push(...this.atBlocks.touching(shown));
    const notes = [
      shape?.is === 'bitmap' && polarityText(shape),
      pieces &&
        `This record is stored in pieces, at ${pieces.map((piece) => hex(piece.offset)).join(' and ')}.`,
    ];
    return {
      offset,
      length,
      kind,
      label,
      path,
      blocks: this.imageMap.blocksUnder(slice),
      ...(position !== undefined && { position: position + offset - annotation.offset }),
      notes: notes.filter((note) => typeof note === 'string'),
      fields: [],
      rows: [],
      findings: [...new Set(concerned.slice(0, MAX_FINDINGS).map(({ finding }) => finding))],
    };
  }

  private rowsOf(
    whole: Slice,
    window: ByteRange,
    fields: readonly RegionField[],
    detail: Detail,
  ): DumpRow[] {
    const isDull = ({ count, value }: RegionField): boolean =>
      count !== undefined || (detail.terse && value === null);
    const max = fields.length > 0 ? DETAIL.full.rows : detail.rows;
    const { rows, end } = dumpRows(this.imageMap.image, window, leavesOf(fields), max, isDull);
    const rest = between(end, endOf(whole));
    if (rest.length === 0) return rows;
    const note = `${formatSize(rest.length)} not shown; ${this.howToAsk(whole.annotation, end, detail)}`;
    return [...rows, { ...rest, note }];
  }

  private howToAsk({ kind }: Annotation, offset: number, detail: Detail): string {
    const isMap = ['free', 'fat'].includes(baseKind(kind));
    const [block] = this.imageMap.blocksUnder({ offset, length: 1 }) ?? [];
    if (isMap && detail !== DETAIL.full) return `ask for "${kind}"`;
    if (block !== undefined && detail !== DETAIL.full) return `ask for --block ${block}`;
    return `see fs-hexdump --explain -s ${Math.floor(offset / FILE_BLOCK)}`;
  }
}

/**
 * The bytes of `window` in up to `max` rows, and where they stop. Rows that repeat, or that lie
 * inside a field that `isDull`, fold into a line that says what they are.
 */
function dumpRows(
  image: Source,
  window: ByteRange,
  fields: readonly RegionField[],
  max: number,
  isDull: (field: RegionField) => boolean,
): { rows: DumpRow[]; end: number } {
  const bytes = readBytes(image, window.offset, window.length);
  const bytesOf = (from: number, to: number): Uint8Array =>
    bytes.subarray(from - window.offset, to - window.offset);
  const index = new ByteRangeIndex(fields);

  const foldAt = (offset: number): DumpRow | undefined => {
    if (offset - ROW < window.offset) return undefined;
    const here = index.touching({ offset, length: ROW });
    const [field] = here;
    if (here.length > 1 || (field && field.offset >= offset)) return undefined;
    const limit = field ? endOf(overlap(field, window)) : endOf(window);
    // Most folds are of one byte, and a single pass over them then finds both the fill and the repeats.
    const at = offset - window.offset;
    const byte = bytes[at] ?? 0;
    const filledTo = window.offset + skipByte(bytes, byte, at, limit - window.offset);
    const from = skipByte(bytes, byte, at - ROW, at) === at ? filledTo : offset;
    const differs = firstDifference(bytesOf(from, limit), bytesOf(from - ROW, limit - ROW));
    const repeatsTo = rowStart(differs < 0 ? limit : from + differs);
    const fold = between(offset, field && isDull(field) ? rowStart(limit) : repeatsTo);
    if (fold.length < MIN_FOLD * ROW) return undefined;
    const same = endOf(fold) > repeatsTo ? '' : ' like the one above';
    const content = filledTo >= endOf(fold) ? ` of ${hexBytes(bytes.subarray(at, at + 1))}` : same;
    const what = field ? `: ${field.name}` : '';
    return { ...fold, note: `${plural(fold.length / ROW, 'more row')}${content}${what}` };
  };

  const rows: DumpRow[] = [];
  let offset = window.offset;
  while (offset < endOf(window) && rows.length < max) {
    const row = overlap(between(offset, rowStart(offset) + ROW), window);
    const next = foldAt(offset) ?? { ...row, bytes: hexBytes(bytesOf(offset, endOf(row))) };
    rows.push(next);
    offset = endOf(next);
  }
  return { rows, end: offset };
}
