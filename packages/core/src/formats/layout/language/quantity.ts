import { type Field, type JsonPath, JsonProblem, quote } from '../../../parts/index.js';
import type { Quantity } from '../layout.js';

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
