import {
  type AnyRecord,
  type JsonPath,
  JsonProblem,
  quote,
  suggest,
} from '../../../parts/index.js';
import type { Layout, Quantity } from '../layout.js';
import { Formula } from './quantity.js';
import { type Role, Struct } from './struct.js';
import { SCALAR_NAMES } from './types.js';

/** Looks up what a layout's names stand for. Each `path` is where the name was written. */
export class Names {
  private readonly structs = new Map<string, Struct>();

  constructor(readonly layout: Layout) {}

  get isBigEndian(): boolean {
    return this.layout.byteOrder === 'big';
  }

  struct(name: string, path: JsonPath): Struct {
    const { layout, structs } = this;
    if (!Object.hasOwn(layout.records, name)) {
      const choices = suggest(name, Object.keys(layout.records));
      throw new JsonProblem(path, `there is no record ${quote(name)}; ${choices}`);
    }
    const struct = structs.get(name) ?? new Struct(layout, name);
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
