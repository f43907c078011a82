import { hex } from '@fs/core/base';
import type { FieldLayout, RecordLayout, Test } from '@fs/core/layout';
import type { AnyRecord, Field } from '@fs/core/parts';
import { type Column, type Condition, isLetter, overlaps } from '../base/column.js';

interface Placed {
  readonly name: string;
  readonly at: number;
  readonly size: number;
  readonly type: string;
  /** In a list, how to name a field inside it. */
  readonly inner?: (offset: number, size: number) => string | undefined;
}

export function integerType(size: number): string {
  return `${size < 4 ? 'u' : 'i'}${size * 8}`;
}

/** A mark as a person would write it. */
export function valueOf(value: number): number | string {
  return isLetter(value) ? String.fromCharCode(value) : value > 0x7000 ? hex(value) : value;
}

/** Gathers the fields of one record as their roles turn up, under the team's names if known. */
export class RecordBuilder {
  private readonly placed: Placed[] = [];

  constructor(
    /** The offset in the record that columns count from. */
    private readonly origin: number,
    private readonly source: AnyRecord | undefined,
  ) {}

  /** The name of the field at a column, which is added unless it is there. */
  add(column: Column, role: string, type?: string, inner?: Placed['inner']): string {
    const known = this.find(column);
    if (known !== undefined) return known;
    const { size } = column;
    const at = this.origin + column.at;
    const field = this.source?.list.find(({ offset, type }) =>
      overlaps({ at: offset, size: type.size }, { at, size }),
    );
    const isWhole = field?.type.size === size && field.type.family === 'integer';
    const wanted = field ? (isWhole ? field.name : field.name.replace(/\[.*/, '')) : role;
    const name = this.unused(wanted);
    this.placed.push({
      name,
      at,
      size,
      inner,
      type: type ?? (isWhole ? typeOf(field) : integerType(size)),
    });
    return name;
  }

  /** A test, which becomes a masked one where its column is part of a wider field. */
  test({ column, mask, equals, negated }: Condition, role: string): Test {
    const at = this.origin + column.at;
    const wider = this.placed.find(
      (each) =>
        !each.inner &&
        each.size > column.size &&
        each.size <= 8 &&
        overlaps(each, { ...column, at }),
    );
    const shift = wider ? 8n * BigInt(at - wider.at) : 0n;
    const cut = (value: number): string =>
      hex(BigInt.asUintN(column.size * 8, BigInt(value)) << shift, 2);
    const isCharacter = !wider && column.size === 1 && isLetter(equals);
    const field = wider?.name ?? this.add(column, role, isCharacter ? 'char' : undefined);
    const value = wider && equals !== 0 ? cut(equals) : valueOf(equals);
    return {
      field,
      ...(wider || mask ? { mask: cut(mask === undefined ? -1 : mask >>> 0) } : {}),
      ...(negated ? { notEquals: value } : { equals: value }),
    };
  }

  /** How far it is from a column to the next field, or to `end`. */
  roomAt({ at }: Column, end: number): number {
    const start = this.origin + at;
    return (
      Math.min(end, ...this.placed.filter((each) => each.at > start).map((each) => each.at)) - start
    );
  }

  isFree(column: Column): boolean {
    return !this.placed.some((each) => overlaps(each, { ...column, at: this.origin + column.at }));
  }

  get end(): number {
    return Math.max(1, ...this.placed.map(({ at, size }) => at + size));
  }

  /** `size (byte 72)`, for the evidence. */
  readonly nameOf = (column: Column): string => {
    const name = this.find(column) ?? column.name ?? `the ${column.size}-byte field`;
    return `${name} (byte ${this.origin + column.at})`;
  };

  /** Adds the team's other fields too. */
  finish(size: number): RecordLayout {
    for (const field of this.source?.list.slice(0, 1000) ?? []) {
      const place = { at: field.offset, size: field.type.size };
      if (this.placed.some((each) => overlaps(each, place))) continue;
      this.placed.push({ ...place, name: this.unused(field.name), type: typeOf(field) });
    }
    const fields = this.placed
      .toSorted((a, b) => a.at - b.at)
      .map(({ name, at, type }): [string, FieldLayout] => [name, { at, type }]);
    return { size, fields: Object.fromEntries(fields) };
  }

  private find(column: Column): string | undefined {
    const at = this.origin + column.at;
    const holder = this.placed.find((each) => at >= each.at && at < each.at + each.size);
    if (holder?.at === at && holder.size === column.size && !holder.inner) return holder.name;
    const inner = holder?.inner?.(at - holder.at, column.size);
    return inner === undefined ? undefined : `${holder?.name ?? ''}${inner}`;
  }

  private unused(wanted: string): string {
    const base = identifier(wanted);
    let name = base;
    for (let count = 2; this.placed.some((each) => each.name === name); count++)
      name = `${base}${count}`;
    return name;
  }
}

/** A C name, or a path such as `meta.size`, as a layout can spell it. */
export function identifier(name: string): string {
  return name
    .replace(/\W+$/, '')
    .replace(/\W+/g, '_')
    .replace(/^(?![a-z_])/i, '_')
    .slice(0, 90);
}

function typeOf({ type, meaning, about }: Field<unknown>): string {
  const bits = type.size * 8;
  if (meaning?.is === 'time' && type.family === 'integer') return `time${bits}`;
  if (about.endsWith('*') && type.family === 'integer') return `ptr${bits}`;
  if (about === 'char') return about;
  return /^([iu](8|16|32|64)|char)(\[|$)/.test(type.name) ? type.name : `u8[${type.size}]`;
}
