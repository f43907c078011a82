import { type CType, type Syntax, Unsized, wrap } from './types.js';

/** What a constant expression can refer to. */
export interface Names {
  valueOf(identifier: Syntax): bigint;
  /** The type of a type name, such as the operand of `sizeof`. */
  typeOf(operand: Syntax): CType;
}

const truth = (holds: boolean): bigint => (holds ? 1n : 0n);

const BINARY: Readonly<Record<string, (a: bigint, b: bigint) => bigint | undefined>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (b ? a / b : undefined),
  '%': (a, b) => (b ? a % b : undefined),
  '<<': (a, b) => (b >= 0 && b < 64 ? a << b : undefined),
  '>>': (a, b) => (b >= 0 && b < 64 ? a >> b : undefined),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<': (a, b) => truth(a < b),
  '>': (a, b) => truth(a > b),
  '<=': (a, b) => truth(a <= b),
  '>=': (a, b) => truth(a >= b),
  '==': (a, b) => truth(a === b),
  '!=': (a, b) => truth(a !== b),
};

const UNARY: Readonly<Record<string, (a: bigint) => bigint>> = {
  '-': (a) => -a,
  '+': (a) => a,
  '~': (a) => ~a,
  '!': (a) => truth(!a),
};

const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

export function fail(node: Syntax, reason: string): never {
  throw new Unsized(reason, node.startPosition.row);
}

export function part(node: Syntax, field: string): Syntax {
  return node.childForFieldName(field) ?? fail(node, 'this declaration cannot be read');
}

/** The value of an integer constant expression. Arithmetic is exact; only casts wrap. */
export function evaluate(node: Syntax, names: Names): bigint {
  const value = compute(node, names);
  if (value !== undefined && BigInt.asIntN(66, value) === value) return value;
  // A string is not shown: like a comment, it may hold a person's name.
  return fail(node, `${node.text.replace(/".*/s, '…').slice(0, 60)} is not an integer constant`);
}

function compute(node: Syntax, names: Names): bigint | undefined {
  const of = (field: string): bigint => evaluate(part(node, field), names);
  const operator = node.childForFieldName('operator')?.text ?? '';
  switch (node.type) {
    case 'number_literal':
      return parseInteger(node.text);
    case 'char_literal':
      return parseCharacter(node.text.slice(1, -1));
    // The grammar takes TRUE and FALSE for keywords, though an enum may define them.
    case 'true':
    case 'false':
    case 'identifier':
      return names.valueOf(node);
    case 'parenthesized_expression':
      return node.firstNamedChild ? evaluate(node.firstNamedChild, names) : undefined;
    case 'unary_expression':
      return UNARY[operator]?.(of('argument'));
    case 'binary_expression':
      if (operator === '&&') return truth(of('left') !== 0n && of('right') !== 0n);
      if (operator === '||') return truth(of('left') !== 0n || of('right') !== 0n);
      return BINARY[operator]?.(of('left'), of('right'));
    case 'conditional_expression':
      return of(of('condition') ? 'consequence' : 'alternative');
    case 'sizeof_expression':
      return BigInt(names.typeOf(node.childForFieldName('type') ?? part(node, 'value')).size);
    case 'alignof_expression':
      return BigInt(names.typeOf(part(node, 'type')).align);
    case 'cast_expression':
      return cast(names.typeOf(part(node, 'type')), of('value'));
    case 'call_expression': {
      // The grammar cannot tell the cast `(name)(value)` from a call.
      const target = part(node, 'function');
      const [value, ...others] = part(node, 'arguments').namedChildren;
      const isCast = target.type === 'parenthesized_expression' && value && others.length === 0;
      return isCast ? cast(names.typeOf(target), evaluate(value, names)) : undefined;
    }
    default:
      return undefined;
  }
}

function cast(type: CType, value: bigint): bigint | undefined {
  return 'signed' in type ? wrap(value, type.size * 8, type.signed) : undefined;
}

function parseInteger(text: string): bigint | undefined {
  const [, sign, digits] = /^([-+]?)(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)[ul]*$/i.exec(text) ?? [];
  if (digits === undefined || digits.length > 70) return undefined;
  const value = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  return sign === '-' ? -value : value;
}

function parseCharacter(text: string): bigint | undefined {
  const [, hexadecimal, octal, escaped, plain] =
    /^(?:\\x([\da-f]+)|\\([0-7]+)|\\(.)|(.))$/i.exec(text) ?? [];
  if (hexadecimal) return BigInt(`0x${hexadecimal}`);
  if (octal) return BigInt(`0o${octal}`);
  const code = ESCAPES[escaped ?? ''] ?? (escaped ?? plain)?.charCodeAt(0);
  return code === undefined ? undefined : BigInt(code);
}
