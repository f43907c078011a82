/* What a layout computes: formulas over the VCB's fields, and tests on a record's. */
import {
  Field,
  FsError,
  type JsonPath,
  JsonProblem,
  type Store,
  hex,
  quote,
  u8,
} from '../../../parts/index.js';
import type { Quantity, Test, Values } from '../layout.js';
import { bitsOf, listOfValues } from './integers.js';
import type { Role, Struct } from './records.js';

/** Gives the value of a VCB field. */
export type Lookup = (field: Field<number>) => number;

interface Step {
  readonly operator: string;
  readonly operand: number | Field<number>;
}

const STEP = /\s*([-+*/])\s*(?:(0x[\da-f]+|\d+)\b|([a-z_][\w.[\]]*))\s*/giy;

/** A number that may depend on the VCB: sums of products, with no brackets. */
export class Formula {
  /** The fields that it reads. */
  readonly fields: readonly Field<number>[];
  readonly text: string;
  private readonly steps: readonly Step[];

  constructor(quantity: Quantity, path: JsonPath, fieldNamed: (name: string) => Field<number>) {
    this.text = String(quantity).trim().replace(/\s+/g, ' ');
    const source = `+${this.text}`;
    const matches = [...source.matchAll(STEP)];
    if (matches.map(([matched]) => matched).join('') !== source) {
      const form = 'write a number, a VCB field, or several with + - * / between them';
      throw new JsonProblem(path, `${quote(this.text)} is no quantity; ${form}`);
    }
    this.steps = matches.map(([, operator = '+', number, name]) => ({
      operator,
      operand: name === undefined ? Number(number) : fieldNamed(name),
    }));
    this.fields = this.steps.flatMap(({ operand }) => (typeof operand === 'number' ? [] : operand));
  }

  /** Not always a safe integer, since the fields may hold anything. */
  evaluate(lookup: Lookup): number {
    let sum = 0;
    let sign = 1;
    let term = 0;
    for (const { operator, operand } of this.steps) {
      const value = typeof operand === 'number' ? operand : lookup(operand);
      if (operator === '*') term *= value;
      else if (operator === '/') term = Math.ceil(term / value);
      else [sum, sign, term] = [sum + sign * term, operator === '-' ? -1 : 1, value];
    }
    return sum + sign * term;
  }

  /** The value of `unknown` that gives `result`, where the formula rises with it. */
  solve(unknown: Field<number>, result: number, lookup: Lookup): number | undefined {
    const at = (guess: number): number =>
      this.evaluate((field) => (field.name === unknown.name ? guess : lookup(field)));
    // The largest such value, so that "bytes / 512" gets whole blocks.
    let low = 0;
    for (let step = 2 ** 52; step >= 1; step /= 2) if (at(low + step) <= result) low += step;
    return at(low) === result ? low : undefined;
  }
}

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
  /** Whether the field holds one of `values`, where that can be told faster than by reading it. */
  readonly matches?: (store: Store, base: number) => boolean;
}

export function compileTest(struct: Struct, test: Test, path: JsonPath, role?: Role): Condition {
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
  const matches = subject.matches ?? ((store, base) => values.includes(field.read(store, base)));
  const holds = (store: Store, base: number): boolean => matches(store, base) === isEquals;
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
  const field = struct.text(test.field, [...path, 'field']);
  // A number stands for the first byte, as in `name[0] == 0`.
  const texts = listOfValues(values).map((value) => (value === 0 ? '' : textOf(value, test, path)));
  const isBlank = (store: Store, base: number): boolean => store.get(u8, base + field.offset) === 0;
  const matches = texts.length === 1 && texts[0] === '' ? isBlank : undefined;
  return { field, values: texts, others: ['', '1'], show: quote, matches };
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
  const [low, lowMarks] = [Number(mask), marks.map(Number)];
  const matches = (store: Store, base: number): boolean =>
    lowMarks.includes((store.get(type, base + offset) & low) >>> 0);
  return {
    matches: type.bits <= 32 ? matches : undefined,
    field: new Field(name, offset, { type: masked, about: '' }),
    values: marks,
    others: [0n, mask & -mask, mask],
    show: (value) => (value < 10n ? String(value) : hex(value)),
  };
}
