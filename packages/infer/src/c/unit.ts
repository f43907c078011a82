import { isPowerOfTwo } from '@fs/core/base';
import { type Alignment, type Declared, arrange, builtInType } from './abi.js';
import { type Names, evaluate, fail, part } from './constant.js';
import type { Line } from './preprocess.js';
import { type CType, type DataModel, type Syntax, Unsized, isStruct, wrap } from './types.js';

const TAGGED = ['struct_specifier', 'union_specifier', 'enum_specifier'];
const MAX_DEPTH = 100;
const MAX_BYTES = 2 ** 40;
/** What `aligned` means with no number. */
const MAX_ALIGNMENT = 16;

/** The types and constants of one preprocessed translation unit, each worked out when asked for. */
export class Unit implements Names {
  /** The structs and unions that have a body, in order. */
  readonly bodies: Syntax[] = [];
  /** Typedef declarators, tagged bodies and enumerators, by name. */
  private readonly declared = new Map<string, Syntax[]>();
  private readonly known = new Map<number, CType | bigint | Unsized>();
  private readonly pending = new Set<number>();
  private aliasTable: Map<string, string[]> | undefined;

  constructor(
    root: Syntax,
    private readonly lines: readonly Line[],
    private readonly model: DataModel,
  ) {
    for (const node of root.descendantsOfType([...TAGGED, 'type_definition', 'enumerator'])) {
      if (node.type === 'enumerator') this.declare(`value ${part(node, 'name').text}`, node);
      else if (node.type === 'type_definition') {
        for (const each of node.childrenForFieldName('declarator'))
          this.declare(nameOf(each), each);
      } else if (node.childForFieldName('body')) {
        this.declare(tagOf(node), node);
        if (node.type !== 'enum_specifier') this.bodies.push(node);
      }
    }
  }

  /** What a struct is called: by its typedefs, its tag, or else the variable that it declares. */
  namesOf(body: Syntax): string[] {
    const tag = body.childForFieldName('name')?.text;
    const typedefs = this.aliases().get(tag === undefined ? `${body.id}` : tagOf(body)) ?? [];
    const variable = body.parent?.type === 'declaration' && declaratorsOf(body.parent)[0];
    const names = [...new Set([...typedefs, ...(tag === undefined ? [] : [tag])])];
    return names.length === 0 && variable ? [nameOf(variable)] : names;
  }

  private aliases(): Map<string, string[]> {
    if (this.aliasTable) return this.aliasTable;
    const table = new Map<string, string[]>();
    for (const node of [...this.declared.values()].flat()) {
      const type = node.type === 'type_identifier' && node.parent?.childForFieldName('type');
      if (!type) continue;
      const key = type.childForFieldName('name') ? tagOf(type) : `${type.id}`;
      table.set(key, [...(table.get(key) ?? []), node.text]);
    }
    return (this.aliasTable = table);
  }

  valueOf(identifier: Syntax): bigint {
    const enumerator = this.find(`value ${identifier.text}`, identifier);
    if (!enumerator) return fail(identifier, `${identifier.text} is not defined`);
    return this.enumerate(enumerator);
  }

  typeOf(node: Syntax): CType {
    if (node.type === 'type_descriptor') {
      return this.derive(part(node, 'type'), node.childForFieldName('declarator'));
    }
    // The grammar cannot tell `sizeof(name)` of a type from that of a variable.
    if (node.type === 'parenthesized_expression') return this.typeOf(node.firstNamedChild ?? node);
    if (/_(expression|literal|string)$/.test(node.type)) fail(node, 'only a type can be sized');
    if (!TAGGED.includes(node.type)) return this.named(node);
    const body = node.childForFieldName('body') ? node : this.find(tagOf(node), node);
    if (!body) return fail(node, `${tagOf(node)} is not defined`);
    return this.once(body, () =>
      body.type === 'enum_specifier' ? this.enumType(body) : this.structType(body),
    );
  }

  private declare(name: string, node: Syntax): void {
    const others = this.declared.get(name);
    if (others) others.push(node);
    else this.declared.set(name, [node]);
  }

  /** The last declaration before `use`. A header may lean on one that comes later. */
  private find(name: string, use: Syntax): Syntax | undefined {
    const all = this.declared.get(name);
    return all?.findLast((node) => node.startIndex < use.startIndex) ?? all?.[0];
  }

  private once<T extends CType | bigint>(node: Syntax, work: () => T): T {
    if (this.pending.has(node.id)) fail(node, 'it contains itself');
    if (this.pending.size > MAX_DEPTH) fail(node, 'its types are nested too deeply');
    if (!this.known.has(node.id)) {
      this.pending.add(node.id);
      try {
        this.known.set(node.id, work());
      } catch (error) {
        if (!(error instanceof Unsized)) throw error;
        this.known.set(node.id, error);
      } finally {
        this.pending.delete(node.id);
      }
    }
    const result = this.known.get(node.id);
    if (result instanceof Unsized) throw result;
    return result as T;
  }

  private named(node: Syntax): CType {
    const name = node.text.replace(/\s+/g, ' ');
    const builtIn = builtInType(name, this.model);
    const declarator = this.find(name, node);
    const definition = declarator?.parent;
    // The course's headers define uint64_t as u_int64_t, and some define it back again.
    if (!definition || (builtIn && this.pending.has(declarator.id))) {
      return builtIn ?? fail(node, `the type ${name.slice(0, 60)} is not defined`);
    }
    return this.once(declarator, () => {
      const type = this.derive(part(definition, 'type'), declarator);
      const { aligned } = this.alignmentOf(definition);
      return { ...type, name, align: aligned > 1 ? aligned : type.align };
    });
  }

  /** Applies a declarator, from the outside in. What a pointer points to needs no size. */
  private derive(base: Syntax, declarator: Syntax | null | undefined): CType {
    const steps = stepsOf(declarator);
    const pointer = steps.findLastIndex((step) => step.type.endsWith('pointer_declarator'));
    const target = TAGGED.includes(base.type) ? tagOf(base) : base.text;
    let type = (pointer >= 0 && builtInType(`${target} *`, this.model)) || this.typeOf(base);
    for (const step of steps.slice(pointer + 1)) {
      if (step.type.endsWith('function_declarator')) fail(step, 'a function has no size');
      if (step.type.endsWith('array_declarator')) type = this.arrayOf(type, step);
    }
    return type;
  }

  private arrayOf(element: CType, declarator: Syntax): CType {
    const count = declarator.childForFieldName('size');
    const length = count ? Number(evaluate(count, this)) : 0;
    const size = element.size * length;
    if (length < 0 || size > MAX_BYTES) fail(declarator, `an array cannot have ${length} items`);
    const name = element.name.replace(/\[|$/, `[${length}]$&`);
    return { kind: 'array', name, size, align: element.align, element, length };
  }

  private structType(node: Syntax): CType {
    const body = part(node, 'body');
    const members = body.namedChildren.flatMap((child) => this.membersOf(child));
    if (body.lastChild?.isMissing) fail(node, 'its closing brace is missing');
    const kind = node.type === 'union_specifier' ? 'union' : 'struct';
    const { pack } = this.lines[body.endPosition.row] ?? {};
    const type = { ...arrange(kind, members, this.alignmentOf(node), pack), name: tagOf(node) };
    return type.size > MAX_BYTES ? fail(node, 'it is too large') : type;
  }

  private membersOf(declaration: Syntax): Declared[] {
    if (declaration.type === 'ERROR' && /^[; ]*$/.test(declaration.text)) return [];
    const flaw = findFlaw(declaration);
    if (flaw) fail(flaw, 'this declaration cannot be read');
    const base = part(declaration, 'type');
    const shared = this.alignmentOf(declaration, declaratorsOf(declaration)[0]);
    const groups = splitAtCommas(declaration.children.filter((c) => c.startIndex >= base.endIndex));
    return groups.flatMap((group) => {
      const declarator = group.find((node) => /declarator|identifier/.test(node.type));
      const clause = group.find((node) => node.type === 'bitfield_clause')?.firstNamedChild;
      const isBare = !declarator && !clause;
      if (isBare && base.childForFieldName('name')) return [];
      const type = this.derive(base, declarator);
      // With no name, only a struct or union that is spelt out here takes room.
      if (isBare && !(isStruct(type) && base.childForFieldName('body'))) return [];
      const width = clause ? Number(evaluate(clause, this)) : undefined;
      if (width !== undefined && !('signed' in type && width >= 0 && width <= type.size * 8)) {
        fail(declaration, `${type.name} cannot have a bit-field of ${width} bits`);
      }
      const own = this.attributesIn(group);
      const aligned = Math.max(own.aligned, shared.aligned);
      const name = declarator ? nameOf(declarator) : '';
      return { name, type, width, packed: own.packed || shared.packed, aligned };
    });
  }

  private alignmentOf(node: Syntax, before?: Syntax): Alignment {
    const end = before?.startIndex ?? Infinity;
    return this.attributesIn(node.children.filter((child) => child.startIndex < end));
  }

  private attributesIn(nodes: readonly Syntax[]): Alignment {
    let packed = false;
    let aligned = 1;
    for (const node of nodes) {
      const alignas = node.firstChild?.type === 'alignas_qualifier' ? node.firstChild : undefined;
      const list = node.type === 'attribute_specifier' ? node.firstNamedChild?.namedChildren : [];
      for (const item of alignas ? [alignas] : (list ?? [])) {
        packed ||= /^(__)?packed(__)?$/.test(item.text);
        if (!alignas && !/^(__)?aligned/.test(item.text)) continue;
        const operand = (alignas ?? item.childForFieldName('arguments'))?.firstNamedChild;
        aligned = Math.max(aligned, operand ? this.alignmentFrom(operand) : MAX_ALIGNMENT);
      }
    }
    return { packed, aligned };
  }

  private alignmentFrom(operand: Syntax): number {
    if (operand.type === 'type_descriptor') return this.typeOf(operand).align;
    const value = Number(evaluate(operand, this));
    return isPowerOfTwo(value) ? value : fail(operand, `${value} is not an alignment`);
  }

  private enumerate(enumerator: Syntax): bigint {
    return this.once(enumerator, () => {
      let steps = 0n;
      for (let node: Syntax | null = enumerator; node; node = node.previousNamedSibling, steps++) {
        const known = this.known.get(node.id);
        const value = node.childForFieldName('value');
        if (typeof known === 'bigint') return known + steps;
        if (value) return evaluate(value, this) + steps;
      }
      return steps - 1n;
    });
  }

  private enumType(node: Syntax): CType {
    const items = part(node, 'body').namedChildren.filter((item) => item.type === 'enumerator');
    const values = items.map((item) => [this.enumerate(item), part(item, 'name').text] as const);
    const signed = values.some(([value]) => value < 0);
    const holds = (bits: number): boolean =>
      values.every(([value]) => wrap(value, bits, signed) === value);
    const bits = (this.alignmentOf(node).packed ? [8, 16, 32] : [32]).find(holds) ?? 64;
    const type = builtInType(`${signed ? '' : 'u'}int${bits}_t`, this.model);
    const names = Object.fromEntries(values.map(([value, name]) => [Number(value), name]));
    return type ? { ...type, name: tagOf(node), names } : fail(node, 'it is too large');
  }
}

/** `struct entry`, or just `struct` where there is no tag. */
function tagOf(node: Syntax): string {
  const keyword = node.type.replace('_specifier', '');
  return `${keyword} ${node.childForFieldName('name')?.text ?? ''}`.trim();
}

function declaratorsOf(declaration: Syntax): Syntax[] {
  return declaration.childrenForFieldName('declarator');
}

/** A declarator and those inside it, ending with the name if it has one. */
function stepsOf(declarator: Syntax | null | undefined): Syntax[] {
  const steps: Syntax[] = [];
  for (let step = declarator; step;) {
    steps.push(step);
    const isGroup = /(parenthesized|attributed)_declarator$/.test(step.type);
    step = isGroup ? step.firstNamedChild : step.childForFieldName('declarator');
  }
  return steps;
}

function nameOf(declarator: Syntax): string {
  return stepsOf(declarator).at(-1)?.text ?? '';
}

function splitAtCommas(nodes: readonly Syntax[]): Syntax[][] {
  const groups: Syntax[][] = [[]];
  for (const node of nodes) {
    if (node.type === ',') groups.push([]);
    else groups.at(-1)?.push(node);
  }
  return groups;
}

/** A syntax error, but for the missing name that the grammar sees in `int : 3`. */
function findFlaw(node: Syntax): Syntax | undefined {
  if (node.isError) return node;
  if (node.isMissing) return node.nextSibling?.type === 'bitfield_clause' ? undefined : node;
  if (!node.hasError) return undefined;
  return node.children.map(findFlaw).find(Boolean);
}
