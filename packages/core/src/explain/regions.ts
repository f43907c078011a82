import { hex } from '../base/text.js';
import type { Finding } from '../findings/finding.js';
import type { Atlas } from './atlas.js';
import { polarityText } from './decode/bitmaps.js';
import { decode, leavesOf } from './decode/fields.js';
import { ROW, dumpRows, leftOutRow, rowStart } from './decode/rows.js';
import type { Lens } from './decode/scene.js';
import {
  type ByteRange,
  ByteRangeIndex,
  type Feature,
  type Piece,
  between,
  endOf,
  overlap,
} from './feature.js';
import type { DumpRow, Region, RegionField } from './model.js';
import { FILE_BLOCK } from './phrases.js';
import { bytesOfBlocks } from './terrain.js';

/** How much of a region is shown. A record is always decoded whole. */
export interface Detail {
  /** Fields of a bitmap or a table of words. */
  readonly fields: number;
  /** Rows of bytes that have no fields, such as a file's content. */
  readonly rows: number;
  /** Bytes that are read of one region. */
  readonly scan: number;
  /** Whether to fold the rows of a long field that is not decoded, such as boot code. */
  readonly terse: boolean;
}

export const DETAIL = {
  brief: { fields: 12, rows: 8, scan: 2 ** 20, terse: true },
  usual: { fields: 128, rows: 16, scan: 2 ** 22, terse: true },
  full: { fields: 4096, rows: 4096, scan: 2 ** 24, terse: false },
  /** Every field and no rows, for a caller that prints the bytes itself. */
  fields: { fields: Infinity, rows: 0, scan: Infinity, terse: true },
  none: { fields: 0, rows: 0, scan: 0, terse: true },
} as const satisfies Record<string, Detail>;

const MAX_FINDINGS = 20;
/** Rows that repeat fold into one, so this many bytes are read for each row that may be shown. */
const SCAN_PER_ROW = 4096;
/** A field up to this long is shown whole, even if only one of its bytes was asked for. */
const SHORT_FIELD = 16 * ROW;

/** Turns pieces into regions: their fields, their rows and the findings that concern them. */
export class RegionMaker {
  private readonly atBytes: ByteRangeIndex<ByteRange & { finding: Finding }>;
  private readonly atBlocks: ByteRangeIndex<ByteRange & { finding: Finding }>;

  constructor(readonly atlas: Atlas) {
    const findings = atlas.terrain?.census.findings ?? [];
    const { geometry } = atlas;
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

  /** The whole piece, as far as `detail` goes. */
  describe(piece: Piece, detail: Detail): Region {
    const { shape } = piece.feature;
    const scan = shape || !detail.rows ? detail.scan : detail.rows * SCAN_PER_ROW;
    const window = { offset: piece.offset, length: Math.min(piece.length, scan) };
    if (window.length === 0) return this.frame(piece, piece);
    const marks = this.atBytes.touching(window).slice(0, MAX_FINDINGS);
    const lens = { ...window, most: detail.fields, joins: true, marks: marks.map((m) => m.offset) };
    const { end, fields, runs } = decode(piece, lens, this.atlas);
    const rows = detail.rows ? this.rowsOf(piece, between(piece.offset, end), fields, detail) : [];
    return Object.assign(this.frame(piece, piece), { fields, rows }, runs && { runs });
  }

  /** Only the fields that touch `focus`, one word at a time, and the rows that hold them. */
  focusOn(piece: Piece, focus: ByteRange, most: number): Region {
    const lens: Lens = { ...overlap(focus, piece), most, joins: false, marks: [] };
    return this.withFields(piece, lens, decode(piece, lens, this.atlas).fields);
  }

  /** A region that shows just these fields, and the rows from the first of them to the last. */
  withFields(piece: Piece, focus: ByteRange, fields: readonly RegionField[]): Region {
    const short = leavesOf(fields).filter(({ length }) => length <= SHORT_FIELD);
    const from = Math.min(focus.offset, short[0]?.offset ?? Infinity);
    const to = Math.max(endOf(focus), ...short.map(endOf));
    const shown = overlap(between(rowStart(from), rowStart(to + ROW - 1)), piece);
    const window = { ...shown, length: Math.min(shown.length, DETAIL.brief.scan) };
    const rows = this.rowsOf({ ...piece, ...shown }, window, fields, DETAIL.usual);
    return { ...this.frame(piece, shown), fields, rows };
  }

  private frame(piece: Piece, shown: ByteRange): Region {
    const { offset, length, feature } = piece;
    const { kind, label, path = null, position, shape, parts } = feature;
    const concerned = this.atBytes.touching(shown);
    if (kind === 'leaked') concerned.push(...this.atBlocks.touching(shown));
    const notes = [
      shape?.is === 'bitmap' && polarityText(shape),
      parts &&
        `This record is stored in pieces, at ${parts.map((p) => hex(p.offset)).join(' and ')}.`,
    ];
    return {
      offset,
      length,
      kind,
      label,
      path,
      blocks: this.atlas.blocksUnder(piece),
      ...(position !== undefined && { position: position + offset - feature.offset }),
      notes: notes.filter((note) => typeof note === 'string'),
      fields: [],
      rows: [],
      findings: [...new Set(concerned.slice(0, MAX_FINDINGS).map(({ finding }) => finding))],
    };
  }

  private rowsOf(
    whole: Piece,
    window: ByteRange,
    fields: readonly RegionField[],
    detail: Detail,
  ): DumpRow[] {
    const isDull = ({ count, value }: RegionField): boolean =>
      count !== undefined || (detail.terse && value === null);
    const most = fields.length > 0 ? DETAIL.full.rows : detail.rows;
    const { rows, end } = dumpRows(this.atlas.image, window, leavesOf(fields), most, isDull);
    const rest = between(end, endOf(whole));
    if (rest.length === 0) return rows;
    return [...rows, leftOutRow(rest, this.howToAsk(whole.feature, end, detail))];
  }

  private howToAsk({ kind }: Feature, offset: number, detail: Detail): string {
    const isMap = kind === 'free' || kind === 'fat';
    const [block] = this.atlas.blocksUnder({ offset, length: 1 }) ?? [];
    if (isMap && detail !== DETAIL.full) return `ask for "${kind}"`;
    if (block !== undefined && detail !== DETAIL.full) return `ask for --block ${block}`;
    return `see fs-hexdump --explain -s ${Math.floor(offset / FILE_BLOCK)}`;
  }
}
