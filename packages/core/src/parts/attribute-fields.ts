import type { Store } from '../device/device.js';
import type { Field } from '../record/record.js';
import type { Attributes } from './node.js';

type Numeric = Exclude<keyof Attributes, 'flags'>;

/** The fields of a record that each hold one attribute as it is. */
export class AttributeFields {
  private readonly pairs: [Numeric, Field<number>][];

  constructor(fields: Partial<Record<Numeric, Field<number>>>) {
    this.pairs = Object.entries(fields) as [Numeric, Field<number>][];
  }

  read(store: Store, base: number): Attributes {
    return Object.fromEntries(this.pairs.map(([key, field]) => [key, field.read(store, base)]));
  }

  write(store: Store, base: number, attributes: Attributes): void {
    for (const [key, field] of this.pairs) {
      const value = attributes[key];
      if (value !== undefined) field.write(store, base, value);
    }
  }
}
