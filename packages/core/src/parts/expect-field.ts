import type { Store } from '../device/device.js';
import type { FindingCode } from '../findings/catalogue.js';
import type { Evidence, Report } from '../findings/finding.js';
import type { Field, RecordType } from '../record/record.js';

/** Reports a field that is not what it should be, with the fix of storing that value. */
export function expectField<T extends number | bigint | string>(
  report: Report,
  code: FindingCode,
  place: { readonly store: Store; readonly base: number; readonly field: Field<T> },
  expected: T,
  /** Ends the sentence "FIELD is VALUE, but …". */
  because: string,
  evidence: Evidence = {},
): void {
  const { store, base, field } = place;
  const stored = field.read(store, base);
  if (stored === expected) return;
  const shown = typeof stored === 'string' ? `"${stored}"` : String(stored);
  report(code, `${field.name} is ${shown}, but ${because}`, {
    offset: base + field.offset,
    fix: () => field.write(store, base, expected),
    ...evidence,
  });
}

/** Reports each field of a superblock that is not what the rest of the volume implies. */
export function expectGeometry<V>(
  report: Report,
  store: Store,
  record: RecordType<V>,
  base: number,
  expected: Partial<V>,
): void {
  for (const key of Object.keys(expected) as (keyof V)[]) {
    const field = record.fields[key] as Field<unknown> as Field<number | bigint>;
    const value = expected[key] as number | bigint;
    expectField(
      report,
      'geometry-invalid',
      { store, base, field },
      value,
      `the rest of the volume implies ${value}`,
    );
  }
}
