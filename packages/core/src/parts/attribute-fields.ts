import { FsError } from '../base/errors.js';
import type { Store } from '../device/device.js';
import { Field } from '../record/record.js';
import type { Attributes, NodeType } from './node.js';

type Numeric = Exclude<keyof Attributes, 'flags'>;

const TIMES: readonly Numeric[] = ['created', 'modified', 'accessed'];

/** Cut short, one of these would name another owner or device. */
const IDS: Partial<Record<Numeric, string>> = {
  uid: 'user ids',
  gid: 'group ids',
  major: 'device numbers',
  minor: 'device numbers',
};

/**
 * The fields of a record that each hold one attribute. A time stops at its field's first or last
 * second, and an id that does not fit is refused.
 */
export class AttributeFields {
  private readonly fields: { key: Numeric; field: Field<number>; min: number; max: number }[];

  constructor(fields: Partial<Record<Numeric, Field<number>>>) {
    this.fields = (Object.entries(fields) as [Numeric, Field<number>][]).map(([key, field]) => ({
      key,
      field,
      min: 'signed' in field.type && field.type.signed ? -Infinity : 0,
      max: TIMES.includes(key) || key in IDS ? largestOf(field.type) : Infinity,
    }));
  }

  read(store: Store, base: number): Attributes {
    return Object.fromEntries(this.fields.map(({ key, field }) => [key, field.read(store, base)]));
  }

  write(store: Store, base: number, attributes: Attributes): void {
    for (const { key, field, min, max } of this.fields) {
      const value = attributes[key];
      if (value === undefined) continue;
      const ids = IDS[key];
      if (ids && (value < 0 || value > max)) {
        throw new FsError('EINVAL', `the format stores ${ids} up to ${max}, not ${value}`);
      }
      field.write(store, base, Math.max(min, Math.min(value, max)));
    }
  }
}

/** The permissions of a new node for which none are given. */
export function usualMode(type: NodeType): number {
  return type === 'symlink' ? 0o777 : type === 'dir' ? 0o755 : 0o644;
}

/** Some of a field's low 32 bits, unshifted: the type in `st_mode`, or the permissions. */
export function maskedField(
  { name, offset, type, about }: Field<number>,
  mask: number,
): Field<number> {
  const get = (bytes: Uint8Array, at: number): number => (type.get(bytes, at) & mask) >>> 0;
  const set = (bytes: Uint8Array, at: number, value: number): void =>
    type.set(bytes, at, type.get(bytes, at) - get(bytes, at) + ((value & mask) >>> 0));
  return new Field(name, offset, { type: { ...type, get, set }, about });
}

/** The largest number that an integer type holds. `bits` is for one that does not fill its bytes. */
export function largestOf(type: { size: number; bits?: number; signed?: boolean }): number {
  const { bits = 8 * type.size, signed } = type;
  return Math.min(Number.MAX_SAFE_INTEGER, 2 ** (signed ? bits - 1 : bits) - 1);
}
