/* A region in words, with each byte of its dump tied to a field. Every form draws it from this. */
import { hex, plural } from '@fs/core/base';
import {
  type ByteRange,
  ByteRangeIndex,
  ROW,
  type Reading,
  type Region,
  type RegionField,
  endOf,
  holds,
  isWholeNode,
  itemsText,
  leavesOf,
  rangeText,
  rowStart,
} from '@fs/core/explain';
import { type Finding, baseKind } from '@fs/core/parts';
import { addressOf, highlightRow, rowText } from '../hexdump/row.js';
import type { Palette } from '../palette.js';
import { type Fact, capital, fileBlocksOf, rangesText } from '../wording.js';
import { FIELD_FILLS, NEUTRAL } from './map.js';

const MAX_VALUES = 16;

/** A field with its place among those that are shown together. */
export interface ListedField extends ByteRange {
  readonly field: RegionField;
  readonly index: number;
  readonly tint: number;
}

export interface FieldView extends ListedField {
  /** The bytes of an integer, or the first few of anything longer. */
  readonly bytes: string;
  /** The hex number between the bytes and the value, where it tells the reader something. */
  readonly step: string | undefined;
  readonly value: string;
  readonly type: string;
  /** What the field is for, and what this value of it means. */
  readonly meaning: string;
  /** What the older image had. */
  readonly before: string | undefined;
  readonly findings: Finding[];
}

export type DumpLine =
  | { readonly address: string; readonly note: string }
  | {
      readonly address: string;
      readonly row: string;
      /** For each column, the fields that hold its byte. Two 12-bit words may share one. */
      readonly owners: readonly FieldView[][];
      readonly starting: readonly FieldView[];
    };

export interface RegionView {
  readonly region: Region;
  /** Empty where the chapter's title says it all. */
  readonly title: string;
  /** Where it lies, in every way that a reader may count. */
  readonly where: readonly string[];
  /** Those that are about no one field. */
  readonly findings: readonly Finding[];
  readonly lines: readonly DumpLine[];
  readonly fields: readonly FieldView[];
  readonly facts: readonly Fact[];
}

export function viewOf(region: Region, isTitled: boolean, unit: string): RegionView {
  const { offset, length, blocks, position, runs } = region;
  const fields = listFields(region.fields).map(fieldView);
  const findings: Finding[] = [];
  for (const finding of region.findings) {
    const owner = fields.findLast((field) => holds(field, finding.offset));
    (owner && !isWholeNode(region, finding.offset) ? owner.findings : findings).push(finding);
  }
  const where = [
    `offset ${hex(offset)}`,
    plural(length, 'byte'),
    blocks && itemsText(unit, ...blocks),
    itemsText('file block', ...fileBlocksOf(region)),
    position !== undefined && `bytes ${rangeText(position, position + length - 1)} of the file`,
  ];
  return {
    region,
    title: isTitled ? titleOf(region) : '',
    where: where.filter((part) => typeof part === 'string'),
    findings,
    lines: linesOf(region, fields),
    fields,
    facts: runs
      ? [
          ['Used', rangesText(runs.used)],
          ['Free', rangesText(runs.free)],
        ]
      : [],
  };
}

/** The region's label, with an entry's name and the path where the label does not give them. */
function titleOf({ kind, label, path, fields }: Region): string {
  if (path === null || baseKind(kind) === 'empty-slot') return capital(label);
  const name = path.slice(path.lastIndexOf('/') + 1) || path;
  const stored = fields.find((field) => typeof field.value === 'string' && !field.hex)?.value;
  const isUnnamed =
    baseKind(kind) === 'entry' && typeof stored === 'string' && !/[":,]/.test(label);
  const named = isUnnamed && stored !== name ? `${label} "${stored}"` : label;
  return capital(label.includes(` ${path}`) ? named : `${named} (${path})`);
}

function linesOf(region: Region, fields: readonly FieldView[]): DumpLine[] {
  const index = new ByteRangeIndex(fields);
  const digits = addressOf(endOf(region.rows.at(-1) ?? region) - 1).length;
  return region.rows.map((row) => {
    if ('note' in row) return { address: ' '.repeat(digits), note: row.note };
    const start = rowStart(row.offset);
    const here = index.touching(row);
    const owners: FieldView[][] = [];
    for (let column = 0; column < ROW; column++) owners.push([]);
    for (const field of here) {
      const end = Math.min(endOf(field), endOf(row));
      for (let at = Math.max(field.offset, row.offset); at < end; at++)
        owners[at - start]?.push(field);
    }
    const bytes = row.bytes.split(' ').map((byte) => parseInt(byte, 16));
    return {
      address: addressOf(start, digits),
      row: rowText(bytes, row.offset - start),
      owners,
      starting: here.filter(({ offset }) => holds(row, offset)),
    };
  });
}

export function listFields(fields: readonly RegionField[]): ListedField[] {
  return leavesOf(fields).map((field, index) => {
    const tint = field.type === 'padding' ? NEUTRAL : index % FIELD_FILLS.length;
    return { offset: field.offset, length: field.length, field, index, tint };
  });
}

/** A row with each field's bytes in its colour. `owners` has one for each column. */
export function tintRow(
  row: string,
  owners: readonly (ListedField | undefined)[],
  palette: Palette,
): string {
  return highlightRow(row, owners, (text, owner) =>
    owner ? palette.tint(text, owner.tint) : text,
  );
}

function fieldView({ offset, length, field, index, tint }: ListedField): FieldView {
  const { value, type, count, about, meaning, before } = field;
  const isDigit = typeof value === 'number' && value >= 0 && value < 10;
  const isByte = length === (count ?? 1) && type !== 'u12';
  return {
    offset,
    length,
    field,
    index,
    tint,
    bytes: bytesText(field),
    step: isByte || isDigit ? undefined : field.hex,
    value: valueText(field),
    type: count === undefined ? type : `${count} x ${type === 'bits' ? 'u8' : type}`,
    meaning: capital([about, meaning].filter(Boolean).join(': ')),
    before: before && beforeText(field, before),
    findings: [],
  };
}

export function valueText(field: RegionField, { value, hex: digits }: Reading = field): string {
  if (value === null) return '';
  if (field.type === 'bits') return Number(value).toString(2).padStart(8, '0');
  if (typeof value === 'object') {
    return value.slice(0, MAX_VALUES).join(', ') + (value.length > MAX_VALUES ? ', ...' : '');
  }
  return typeof value === 'string' && digits === undefined ? `"${value}"` : String(value);
}

function bytesText(field: RegionField, { bytes }: Reading = field): string {
  const isCut = field.count === undefined && field.length > 8;
  return isCut ? `${bytes.slice(0, 3 * 7)}...` : bytes;
}

function beforeText(field: RegionField, before: Reading): string {
  const value = valueText(field, before) || bytesText(field, before);
  const saysMore = ![field.meaning, field.about, ''].includes(before.meaning);
  return saysMore ? `${value}: ${before.meaning}` : value;
}
