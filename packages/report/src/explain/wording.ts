import { hex, plural } from '@fs/core/base';
import {
  FILE_BLOCK,
  type Reading,
  type Region,
  type RegionField,
  type Stretch,
  holds,
  isWholeNode,
  itemsText,
  spanText,
} from '@fs/core/explain';
import type { Finding } from '@fs/core/parts';

const MAX_VALUES = 16;

/** Starts the text with a capital, unless it starts with a name from the code, such as `in_use`. */
export function capital(text: string): string {
  return /^[a-z]+[_A-Z]/.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1);
}

export function sentence(text: string): string {
  return /[.!?]$|^$/.test(text) ? capital(text) : `${capital(text)}.`;
}

export function fileBlocksOf({ offset, length }: Stretch): [number, number] {
  return [Math.floor(offset / FILE_BLOCK), Math.floor((offset + length - 1) / FILE_BLOCK)];
}

/** Where a region lies, in every way that a reader may count. */
export function whereOf(region: Region, unit: string): string[] {
  const { offset, length, blocks, position } = region;
  return [
    `offset ${hex(offset)}`,
    plural(length, 'byte'),
    blocks && itemsText(unit, ...blocks),
    itemsText('file block', ...fileBlocksOf(region)),
    position !== undefined && `bytes ${spanText(position, position + length - 1)} of the file`,
  ].filter((part) => typeof part === 'string');
}

/** The region's label, with an entry's name and the path where the label does not give them. */
export function titleOf({ kind, label, path, fields }: Region): string {
  if (path === null || kind === 'empty-slot') return capital(label);
  const name = path.slice(path.lastIndexOf('/') + 1) || path;
  const stored = fields.find((field) => typeof field.value === 'string' && !field.hex)?.value;
  const isUnnamed = kind === 'entry' && typeof stored === 'string' && !/[":,]/.test(label);
  const named = isUnnamed && stored !== name ? `${label} "${stored}"` : label;
  return capital(label.includes(` ${path}`) ? named : `${named} (${path})`);
}

export function valueText({ value, hex: digits }: Reading, field: RegionField): string {
  if (value === null) return '';
  if (field.type === 'bits') return Number(value).toString(2).padStart(8, '0');
  if (typeof value === 'object') {
    return value.slice(0, MAX_VALUES).join(', ') + (value.length > MAX_VALUES ? ', ...' : '');
  }
  return typeof value === 'string' && digits === undefined ? `"${value}"` : String(value);
}

/** The hex number between the bytes and the value, where it tells the reader something. */
export function stepOf({ value, hex: digits }: Reading, field: RegionField): string | undefined {
  const isDigit = typeof value === 'number' && value >= 0 && value < 10;
  const isByte = field.length === (field.count ?? 1) && field.type !== 'u12';
  return isByte || isDigit ? undefined : digits;
}

/** What the field is for, and what this value of it means. */
export function meaningText({ about, meaning }: RegionField): string {
  return capital([about, meaning].filter(Boolean).join(': '));
}

/** The bytes of an integer, or the first few of anything longer. */
export function bytesText({ bytes }: Reading, field: RegionField): string {
  const isCut = field.count === undefined && field.length > 8;
  return isCut ? `${bytes.slice(0, 3 * 7)}...` : bytes;
}

export function typeText({ type, count }: RegionField): string {
  return count === undefined ? type : `${count} x ${type === 'bits' ? 'u8' : type}`;
}

/** One field in a few words, to go beside a row. */
export function briefText(field: RegionField): string {
  const value = valueText(field, field);
  const saysMore = field.about !== undefined || field.type === 'bits' || field.name.includes(' ');
  if (!value) return field.name;
  return `${field.name} = ${value}${saysMore && field.meaning ? ` (${field.meaning})` : ''}`;
}

/** Each finding under the field that it is about; the rest under no field. */
export function findingsByField(
  region: Region,
  fields: readonly RegionField[],
): (field?: RegionField) => Finding[] {
  const fieldOf = ({ offset }: Finding): RegionField | undefined =>
    isWholeNode(region, offset) ? undefined : fields.findLast((field) => holds(field, offset));
  return (field) => region.findings.filter((finding) => fieldOf(finding) === field);
}

export function findingText({ severity, code, message }: Finding): string {
  return `${severity}: ${message} [${code}]`;
}

/** What the older image had. */
export function beforeText(before: Reading, field: RegionField): string {
  const value = valueText(before, field) || bytesText(before, field);
  const saysMore = ![field.meaning, field.about, ''].includes(before.meaning);
  return saysMore ? `${value}: ${before.meaning}` : value;
}
