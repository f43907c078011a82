/*
 * On-disk structures, each declared once. From a record come its decoder, its encoder, its type,
 * the annotation of its bytes and its table in the docs. Hot loops read single fields, and build no
 * object.
 */
import type { Store } from '../device/device.js';
import type { Meaning } from './meaning.js';
import { type FieldType, raw } from './types.js';

export interface FieldSpec<T> {
  readonly type: FieldType<T>;
  /** What the field is for, as reports and the docs say it. */
  readonly about: string;
  readonly meaning?: Meaning;
  /** Its offset in the record; by default, right after the field before it. */
  readonly at?: number;
}

export function field<T>(type: FieldType<T>, about: string, meaning?: Meaning): FieldSpec<T> {
  return { type, about, meaning };
}

export function padding(size: number, about = 'Padding'): FieldSpec<Uint8Array> {
  return { type: { ...raw(size), name: 'padding', family: 'padding' }, about };
}

/** One field of a record. In each method, `base` is where the record starts. */
export class Field<T> {
  readonly type: FieldType<T>;
  readonly about: string;
  readonly meaning: Meaning | undefined;

  constructor(
    readonly name: string,
    readonly offset: number,
    spec: FieldSpec<T>,
  ) {
    this.type = spec.type;
    this.about = spec.about;
    this.meaning = spec.meaning;
  }

  get(bytes: Uint8Array, base = 0): T {
    return this.type.get(bytes, base + this.offset);
  }

  set(bytes: Uint8Array, base: number, value: T): void {
    this.type.set(bytes, base + this.offset, value);
  }

  read(store: Store, base: number): T {
    return store.get(this.type, base + this.offset);
  }

  write(store: Store, base: number, value: T): void {
    store.set(this.type, base + this.offset, value);
  }
}

/** A record as reports see it, whatever its fields. */
export interface AnyRecord {
  readonly name: string;
  readonly size: number;
  /** In order of offset. Bytes that no field covers are padding. */
  readonly list: readonly Field<unknown>[];
}

export interface RecordType<V> extends AnyRecord {
  readonly fields: { readonly [K in keyof V]: Field<V[K]> };
  decode(bytes: Uint8Array): V;
  read(store: Store, base: number): V;
  /** Writes the fields given, and leaves the others as they are. */
  write(store: Store, base: number, values: Partial<V>): void;
  /** The record's bytes, with zeros in the fields not given. */
  encode(values: Partial<V>): Uint8Array;
}

/** The decoded form of a record. */
export type ValuesOf<R> = R extends RecordType<infer V> ? V : never;

/** Declares an on-disk structure once, for its decoder, encoder, type, annotations and docs. */
export function record<V>(
  name: string,
  specs: { readonly [K in keyof V]: FieldSpec<V[K]> },
  size?: number,
): RecordType<V> {
  const byName: Record<string, Field<unknown>> = {};
  let next = 0;
  let end = 0;
  const list = Object.entries<FieldSpec<unknown>>(specs).map(([key, spec]) => {
    const declared = (byName[key] = new Field(key, spec.at ?? next, spec));
    next = declared.offset + spec.type.size;
    end = Math.max(end, next);
    return declared;
  });
  const length = size ?? end;
  const decode = (bytes: Uint8Array): V =>
    Object.fromEntries(list.map((each) => [each.name, each.get(bytes)])) as V;
  return {
    name,
    size: length,
    list: list.sort((a, b) => a.offset - b.offset),
    fields: byName as RecordType<V>['fields'],
    decode,
    read: (store, base) => decode(store.view(base, length)),
    write(store, base, values) {
      for (const key in values) {
        if (values[key] !== undefined) byName[key]?.write(store, base, values[key]);
      }
    },
    encode(values) {
      const bytes = new Uint8Array(length);
      for (const key in values) {
        if (values[key] !== undefined) byName[key]?.set(bytes, 0, values[key]);
      }
      return bytes;
    },
  };
}
