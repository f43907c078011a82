import { hex } from '@fs/core/base';
import type { FieldLayout, RecordLayout, Test } from '@fs/core/layout';
import type { AnyRecord, Field } from '@fs/core/parts';
import { type Column, type Condition, isLetter, overlaps } from '../base/column.js';
import type { Solution } from '../solve.js';
import type { VcbRole, VcbRoles } from '../space/vcb.js';

/** The records of a layout that is being written. Its sections add the fields that they name. */
export class LayoutBuilder {
  readonly entry: RecordBuilder;
  readonly vcb: RecordBuilder;
  readonly records: Record<string, RecordLayout> = {};

  constructor(
    readonly solution: Solution,
    readonly roles: VcbRoles,
  ) {
    const { dirent } = solution.tree;
    this.entry = new RecordBuilder(dirent.firstName - solution.header, dirent.struct?.record);
    this.vcb = new RecordBuilder(0, solution.vcb.record);
  }

  /** Returns the name that it gets, which is neither a type's nor another record's. */
  addRecord(wanted: string, record: RecordLayout): string {
    const name = identifier(wanted);
    const isTaken = name in this.records || /^([iu]\d+|char|(time|ptr)\d+)$/.test(name);
    if (isTaken) return this.addRecord(`${name}_`, record);
    this.records[name] = record;
    return name;
  }

  vcbField(role: VcbRole): string | undefined {
    const column = this.roles[role];
    return column && this.vcb.add(column, role);
  }
}

/** A list of one is written as its item. */
export function only<T>(items: readonly T[]): T | readonly T[] {
  const [first] = items;
  return items.length === 1 && first !== undefined ? first : items;
}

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
    private readonly origin = 0,
    private readonly source?: AnyRecord,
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
    type ??= isWhole ? typeOf(field) : integerType(size);
    this.placed.push({ name, at, size, type, inner });
    return name;
  }

  /** A test, which becomes a masked one where its column is part of a wider field. */
  test({ column, mask, equals, negated }: Condition, role: string): Test {
    const at = this.origin + column.at;
    const wider = this.overlapping(at, column.size).find(
      ({ inner, size }) => !inner && size > column.size && size <= 8,
    );
    const shift = wider ? 8n * BigInt(at - wider.at) : 0n;
    const shifted = (value: number): string =>
      hex(BigInt.asUintN(column.size * 8, BigInt(value)) << shift, 2);
    const isCharacter = !wider && column.size === 1 && isLetter(equals);
    const field = wider?.name ?? this.add(column, role, isCharacter ? 'char' : undefined);
    const value = wider && equals !== 0 ? shifted(equals) : valueOf(equals);
    return {
      field,
      ...(wider || mask ? { mask: shifted(mask === undefined ? -1 : mask >>> 0) } : {}),
      ...(negated ? { notEquals: value } : { equals: value }),
    };
  }

  /** How far it is from a column to the next field, or to `end`. */
  roomAt({ at }: Column, end: number): number {
    const start = this.origin + at;
    const later = this.placed.map((each) => each.at).filter((other) => other > start);
    return Math.min(end, ...later) - start;
  }

  isFree({ at, size }: Column): boolean {
    return this.overlapping(this.origin + at, size).length === 0;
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
      if (this.overlapping(place.at, place.size).length > 0) continue;
      this.placed.push({ ...place, name: this.unused(field.name), type: typeOf(field) });
    }
    const fields = this.placed
      .toSorted((a, b) => a.at - b.at)
      .map(({ name, at, type }): [string, FieldLayout] => [name, { at, type }]);
    return { size, fields: Object.fromEntries(fields) };
  }

  private overlapping(at: number, size: number): Placed[] {
    return this.placed.filter((each) => overlaps(each, { at, size }));
  }

  private find(column: Column): string | undefined {
    const at = this.origin + column.at;
    const [holder] = this.overlapping(at, 1);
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
function identifier(name: string): string {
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
