import {
  type Codec,
  type Evidence,
  type Field,
  type FindingCode,
  type Meaning,
  type RecordType,
  type Report,
  type Store,
  expectField,
  hex,
} from '../../parts/index.js';

/** The names of a record's numeric fields. */
export type NumberField<V> = { [K in keyof V]: V[K] extends number ? K : never }[keyof V];

/**
 * A record at its place on the disk. As a `Store` it takes the disk's offsets, for the bytes in and
 * behind the record that are no single field.
 */
export class Structure<V> implements Store {
  constructor(
    private readonly disk: Store,
    private readonly record: RecordType<V>,
    readonly offset: number,
    /** Hears of every write, for an owner that keeps something which follows from the bytes. */
    private readonly onWrite?: () => void,
  ) {}

  read<K extends keyof V>(name: K): V[K] {
    return this.record.fields[name].read(this.disk, this.offset);
  }

  readAll(): V {
    return this.record.read(this.disk, this.offset);
  }

  /** Writes the fields given, and leaves the others as they are. */
  update(values: Partial<V>): void {
    this.record.write(this, this.offset, values);
  }

  offsetOf(name: keyof V): number {
    return this.offset + this.record.fields[name].offset;
  }

  /** Reports a field with another value. `because` ends the sentence "FIELD is VALUE, but …". */
  expect(
    report: Report,
    code: FindingCode,
    name: NumberField<V>,
    expected: number,
    because: string,
    evidence?: Evidence,
  ): void {
    const field = this.record.fields[name] as Field<unknown> as Field<number>;
    expectField(
      report,
      code,
      { store: this, base: this.offset, field },
      expected,
      because,
      evidence,
    );
  }

  view(offset: number, length: number): Uint8Array {
    return this.disk.view(offset, length);
  }

  get<T>(codec: Codec<T>, offset: number): T {
    return this.disk.get(codec, offset);
  }

  write(offset: number, bytes: Uint8Array): void {
    this.disk.write(offset, bytes);
    this.onWrite?.();
  }

  set<T>(codec: Codec<T>, offset: number, value: T): void {
    this.disk.set(codec, offset, value);
    this.onWrite?.();
  }
}

/** Says in each message what it is about, where no path does. */
export function prefixed(report: Report, prefix: string): Report {
  return (code, message, evidence) => report(code, prefix + message, evidence);
}

export type Masks = Readonly<Record<string, number>>;

/** A meaning that spells values by these names. Its table is made only when a report asks. */
export function named(is: 'flags' | 'choice', masks: Masks): Meaning {
  return {
    is,
    get names() {
      return Object.fromEntries(Object.entries(masks).map(([name, mask]) => [mask, name]));
    },
  };
}

/** The names of the bits set in `word`; a bit with no name is shown as a number. */
export function namesIn(word: number, masks: Masks): string[] {
  const names: string[] = [];
  for (let mask = 1; mask <= word >>> 0; mask *= 2) {
    if (word & mask)
      names.push(Object.keys(masks).find((name) => masks[name] === mask) ?? hex(mask));
  }
  return names;
}
