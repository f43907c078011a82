import {
  Field,
  FsError,
  type JsonPath,
  JsonProblem,
  type Store,
  hex,
  quote,
} from '../../../parts/index.js';
import type { Test, Values } from '../layout.js';
import type { Role, Struct } from './struct.js';
import { bitsOf, listOfValues } from './types.js';

/** A layout's test, ready to run on a record at `base`. */
export interface Condition {
  readonly field: { readonly name: string; readonly offset: number };
  holds(store: Store, base: number): boolean;
  /** Changes the field, if need be, so that the test gives `outcome`. */
  make(outcome: boolean, store: Store, base: number): void;
  /** What the field holds, for messages. */
  show(store: Store, base: number): string;
}

/** A field as one test sees it. */
interface Subject<T> {
  readonly field: Field<T>;
  readonly values: readonly T[];
  /** Values to try when the field must hold none of `values`. */
  readonly others: readonly T[];
  show(value: T): string;
}

export function conditionOf(struct: Struct, test: Test, path: JsonPath, role?: Role): Condition {
  const values = test.equals ?? test.notEquals;
  const isEquals = test.equals !== undefined;
  if (values === undefined || (isEquals && test.notEquals !== undefined)) {
    throw new JsonProblem(path, 'give either "equals" or "notEquals"');
  }
  return struct.isText(test.field)
    ? build(textSubject(struct, test, values, path), isEquals)
    : build(integerSubject(struct, test, values, path, role), isEquals);
}

function build<T>(subject: Subject<T>, isEquals: boolean): Condition {
  const { field, values, others } = subject;
  const holds = (store: Store, base: number): boolean =>
    values.includes(field.read(store, base)) === isEquals;
  return {
    field,
    holds,
    show: (store, base) => subject.show(field.read(store, base)),
    make(outcome, store, base) {
      if (holds(store, base) === outcome) return;
      const value =
        outcome === isEquals ? values[0] : others.find((each) => !values.includes(each));
      if (value === undefined) {
        throw new FsError('ENOTSUP', `the layout leaves no value to write in ${field.name}`);
      }
      field.write(store, base, value);
    },
  };
}

function textSubject(struct: Struct, test: Test, values: Values, path: JsonPath): Subject<string> {
  if (test.mask !== undefined) throw new JsonProblem([...path, 'mask'], 'text takes no mask');
  return {
    field: struct.text(test.field, [...path, 'field']),
    // A number stands for the first byte, as in `name[0] == 0`.
    values: listOfValues(values).map((value) => (value === 0 ? '' : textOf(value, test, path))),
    others: ['', '1'],
    show: quote,
  };
}

function textOf(value: string | number, { field }: Test, path: JsonPath): string {
  if (typeof value === 'string') return value;
  const fix = `put ${value} in quotes, or test the byte ${field}[0]`;
  throw new JsonProblem(path, `${field} is text; ${fix}`);
}

function integerSubject(
  struct: Struct,
  test: Test,
  values: Values,
  path: JsonPath,
  role: Role | undefined,
): Subject<bigint> {
  const { name, offset, type } = struct.integer(test.field, [...path, 'field'], role);
  const mask = bitsOf(test.mask ?? -1, type.bits, [...path, 'mask']);
  const valuePath = [...path, test.equals === undefined ? 'notEquals' : 'equals'];
  const marks = listOfValues(values).map((value) => bitsOf(value, type.bits, valuePath));
  const outside = marks.find((mark) => (mark & ~mask) !== 0n);
  if (outside !== undefined || mask === 0n) {
    const fix = 'to test that a bit is set, write "notEquals": 0';
    throw new JsonProblem(valuePath, `no value can match under the mask ${hex(mask)}; ${fix}`);
  }
  const masked = {
    ...type,
    get: (bytes: Uint8Array, at: number) => type.exact(bytes, at) & mask,
    set: (bytes: Uint8Array, at: number, value: bigint) =>
      type.setExact(bytes, at, (type.exact(bytes, at) & ~mask) | value),
  };
  return {
    field: new Field(name, offset, { type: masked, about: '' }),
    values: marks,
    others: [0n, mask & -mask, mask],
    show: (value) => (value < 10n ? String(value) : hex(value)),
  };
}
