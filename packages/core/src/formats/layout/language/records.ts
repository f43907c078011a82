/* A layout's records, and the lookup of the names by which its sections refer to them. */
import {
  type AnyRecord,
  Field,
  type FieldSpec,
  type FieldType,
  type JsonPath,
  JsonProblem,
  type Meaning,
  array,
  asCustom,
  asTime,
  hex,
  printable,
  quote,
  raw,
  record,
  suggest,
  text,
} from '../../../parts/index.js';
import type { FieldLayout, Layout, Quantity, Value } from '../layout.js';
import { Formula } from './expressions.js';
import {
  type LayoutInteger,
  SCALAR_NAMES,
  bitField,
  bitsOf,
  scalarType,
  strictly,
} from './integers.js';

/** Fields in one record, with those of nested records spelt out. */
const MAX_FIELDS = 4096;
const MAX_DEPTH = 16;

export interface IntegerField extends Field<number> {
  readonly type: LayoutInteger;
}

/** What a layout uses a field for. Reports show it where the field says nothing itself. */
export interface Role {
  readonly about: string;
  readonly meaning?: Meaning;
}

interface Member {
  readonly at: number;
  readonly element: LayoutInteger;
  /** In an array. */
  readonly length: number | undefined;
  readonly value: Value | undefined;
  readonly path: JsonPath;
  readonly about: string | undefined;
  role?: Role;
}

const asAddress = asCustom((value) => (value ? `${hex(value)}, an address in memory` : 'NULL'));

/** One of a layout's records, with nested records flattened into names such as `runs[0].start`. */
export class Struct {
  readonly size: number;
  private readonly members = new Map<string, Member>();
  private readonly lists = new Map<string, { at: number; length: number; record: string }>();
  private readonly initial: Uint8Array;

  constructor(
    private readonly layout: Layout,
    readonly name: string,
    private described?: AnyRecord,
  ) {
    this.size = layout.records[name]?.size ?? 0;
    this.addRecord(name, '', 0, []);
    this.initial = new Uint8Array(this.size);
    for (const member of this.members.values()) this.setInitial(member);
  }

  /** The bytes of a new record. */
  blank(): Uint8Array {
    return this.initial.slice();
  }

  has(name: string): boolean {
    return this.members.has(name);
  }

  /** Whether the layout says what a new record holds in this field. */
  hasValue(name: string): boolean {
    return this.members.get(name)?.value !== undefined;
  }

  isText(name: string): boolean {
    const member = this.members.get(name);
    return member?.length !== undefined && member.element.name === 'char';
  }

  integer(name: string, path: JsonPath, role?: Role): IntegerField {
    const [, list = '', index] = /^(.*)\[(\d+)\]$/.exec(name) ?? [];
    const isItem = Number(index) < (this.members.get(list)?.length ?? 0);
    const { at, element, length } = this.member(
      isItem ? list : name,
      path,
      isItem ? undefined : role,
    );
    if (!isItem && length !== undefined) {
      throw new JsonProblem(path, `${name} is an array; name a single integer, such as ${name}[0]`);
    }
    const offset = at + (isItem ? Number(index) * element.size : 0);
    return new Field(name, offset, { type: strictly(element, name), about: '' }) as IntegerField;
  }

  text(name: string, path: JsonPath, role?: Role): Field<string> {
    const { at, element, length } = this.member(name, path, role);
    if (length === undefined || element.size > 1) {
      throw new JsonProblem(path, `${name} is no text; name a field of a type such as char[32]`);
    }
    return new Field(name, at, { type: text(length), about: '' });
  }

  /** An array of integers. */
  integers(name: string, path: JsonPath, role?: Role): { first: IntegerField; length: number } {
    const { length } = this.member(name, path, role);
    if (length === undefined) {
      throw new JsonProblem(path, `${name} is no array; name a field of a type such as u32[12]`);
    }
    return { first: this.integer(`${name}[0]`, path), length };
  }

  /** An array of the named record. */
  list(name: string, item: string, path: JsonPath): { at: number; length: number } {
    const list = this.lists.get(name);
    if (list?.record === item) return list;
    throw new JsonProblem(path, `${this.name} has no field ${name} of a type such as ${item}[8]`);
  }

  /** The record as reports see it. Call it once every role is known. */
  describe(): AnyRecord {
    const specs = (): [string, FieldSpec<unknown>][] =>
      Array.from(this.members, ([name, member]) => [name, describeMember(member)]);
    return (this.described ??= record(this.name, Object.fromEntries(specs()), this.size));
  }

  private member(name: string, path: JsonPath, role?: Role): Member {
    const member = this.members.get(name);
    if (!member) {
      const choices = suggest(name, [...this.members.keys()]);
      throw new JsonProblem(path, `${this.name} has no field ${quote(name)}; ${choices}`);
    }
    member.role ??= role;
    return member;
  }

  private addRecord(type: string, prefix: string, base: number, outer: readonly string[]): void {
    const { size = 0, fields = {} } = this.layout.records[type] ?? {};
    for (const [name, field] of Object.entries(fields)) {
      const path = ['records', type, 'fields', name];
      const end = field.at + this.addField(prefix + name, base, field, path, [...outer, type]);
      if (end > size) {
        const fix = 'raise the size, or correct at or type';
        throw new JsonProblem(path, `it ends at byte ${end} of a record of ${size}; ${fix}`);
      }
    }
  }

  /** Returns the field's size. */
  private addField(
    name: string,
    base: number,
    field: FieldLayout,
    path: JsonPath,
    outer: readonly string[],
  ): number {
    const [type = '', count] = field.type.split(/[[\]]/);
    const length = count === undefined ? undefined : Number(count);
    const at = base + field.at;
    if (this.members.size + this.lists.size > MAX_FIELDS) {
      throw new JsonProblem(path, `${this.name} has over ${MAX_FIELDS} fields; use u8[N] for some`);
    }
    const scalar = scalarType(type, this.layout.byteOrder === 'big');
    if (scalar) {
      const element = field.mask === undefined ? scalar : masked(scalar, field, path);
      this.members.set(name, { at, element, length, path, value: field.value, about: field.about });
      return scalar.size * (length ?? 1);
    }
    const size = this.sizeOfNested(type, [...path, 'type'], outer);
    for (let index = 0; index < (length ?? 1); index++) {
      const item = length === undefined ? name : `${name}[${index}]`;
      this.lists.set(item, { at: at + index * size, length: 1, record: type });
      this.addRecord(type, `${item}.`, at + index * size, outer);
    }
    if (length !== undefined) this.lists.set(name, { at, length, record: type });
    return size * (length ?? 1);
  }

  private sizeOfNested(type: string, path: JsonPath, outer: readonly string[]): number {
    const { records } = this.layout;
    if (!Object.hasOwn(records, type)) {
      const known = [...SCALAR_NAMES, ...Object.keys(records)];
      const choices = suggest(
        C_TYPES.get(type) ?? type.replace(/nt(\d+)(_t)?$/, '$1').replace('ui', 'u'),
        known,
      );
      throw new JsonProblem(path, `there is no type ${quote(type)}; ${choices}`);
    }
    if (outer.includes(type)) throw new JsonProblem(path, `${type} cannot contain itself`);
    if (outer.length === MAX_DEPTH)
      throw new JsonProblem(path, `records nest over ${MAX_DEPTH} deep`);
    return records[type]?.size ?? 0;
  }

  private setInitial({ at, element, length, value, path }: Member): void {
    if (value === undefined) return;
    if (length !== undefined && element.name === 'char') {
      text(length).set(this.initial, at, String(value));
      return;
    }
    const bits = bitsOf(value, element.bits, [...path, 'value']);
    for (let index = 0; index < (length ?? 1); index++) {
      element.setExact(this.initial, at + index * element.size, bits);
    }
  }
}

/** What to suggest for a type written as in C. */
const C_TYPES = new Map(
  Object.entries({
    bool: 'u8',
    short: 'i16',
    int: 'i32',
    unsigned: 'u32',
    long: 'i64',
    size_t: 'u64',
    time_t: 'time64',
  }),
);

function masked(
  scalar: LayoutInteger,
  { mask = 0, type }: FieldLayout,
  path: JsonPath,
): LayoutInteger {
  const bits = bitsOf(mask, scalar.bits, [...path, 'mask']);
  if (bits > 0n && !type.includes('[')) return bitField(scalar, bits);
  throw new JsonProblem([...path, 'mask'], 'a mask takes at least one bit of a single integer');
}

function describeMember({ at, element, length, role, about }: Member): FieldSpec<unknown> {
  const family = element.name.replace(/\d+$/, '');
  const meaning =
    role?.meaning ?? (family === 'time' ? asTime : family === 'ptr' ? asAddress : undefined);
  let type: FieldType<unknown> = element;
  if (length !== undefined) {
    const isBytes = family === 'u' && element.size === 1 && !meaning;
    type = family === 'char' ? text(length) : isBytes ? raw(length) : array(element, length);
  }
  return { at, type, meaning, about: printable(about ?? role?.about ?? '') };
}

/** Looks up what a layout's names stand for. Each `path` is where the name was written. */
export class Scope {
  private readonly structs = new Map<string, Struct>();

  constructor(
    readonly layout: Layout,
    private readonly declared: Readonly<Record<string, AnyRecord>> = {},
  ) {}

  get isBigEndian(): boolean {
    return this.layout.byteOrder === 'big';
  }

  struct(name: string, path: JsonPath): Struct {
    const { layout, structs, declared } = this;
    if (!Object.hasOwn(layout.records, name)) {
      const choices = suggest(name, Object.keys(layout.records));
      throw new JsonProblem(path, `there is no record ${quote(name)}; ${choices}`);
    }
    const struct =
      structs.get(name) ??
      new Struct(layout, name, Object.hasOwn(declared, name) ? declared[name] : undefined);
    structs.set(name, struct);
    return struct;
  }

  /** A record, or an integer type as a record with the one field `value`. */
  item(type: string, path: JsonPath): Struct {
    if (Object.hasOwn(this.layout.records, type)) return this.struct(type, path);
    if (!SCALAR_NAMES.includes(type)) {
      const choices = suggest(type, [...SCALAR_NAMES, ...Object.keys(this.layout.records)]);
      throw new JsonProblem(path, `${quote(type)} is no integer type or record; ${choices}`);
    }
    const size = Number(type.replace(/\D+/, '') || 8) / 8;
    const records = { item: { size, fields: { value: { at: 0, type } } } };
    return new Struct({ ...this.layout, records }, 'item');
  }

  vcb(path: JsonPath): Struct {
    const { record } = this.layout.volume;
    if (record !== undefined) return this.struct(record, ['volume', 'record']);
    throw new JsonProblem(path, 'this names a field of the VCB, so volume needs a "record"');
  }

  /** The record that describes a file: the i-node, or else the entry. */
  node(): Struct {
    const section = this.layout.inodes ? 'inodes' : 'entry';
    return this.struct((this.layout.inodes ?? this.layout.entry).record, [section, 'record']);
  }

  formula(quantity: Quantity, path: JsonPath, role?: Role): Formula {
    const isBare = /^[\w.[\]]+$/.test(String(quantity).trim());
    return new Formula(quantity, path, (name) =>
      this.vcb(path).integer(name, path, isBare ? role : undefined),
    );
  }

  optional(quantity: Quantity | undefined, path: JsonPath, role?: Role): Formula | undefined {
    return quantity === undefined ? undefined : this.formula(quantity, path, role);
  }

  /** The records in use. Call it once everything is planned. */
  records(): AnyRecord[] {
    return Array.from(this.structs.values(), (struct) => struct.describe());
  }
}
