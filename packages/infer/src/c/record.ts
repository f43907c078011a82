import { hex } from '@fs/core/base';
import {
  type AnyRecord,
  Field,
  type FieldSpec,
  array,
  asChoice,
  asCustom,
  asTime,
  integer,
  raw,
  text,
} from '@fs/core/parts';
import { type CMember, type CStruct, type CType, isStruct, wrap } from './types.js';

/** Past this many fields, what is left of an array or a nested structure is shown as bytes. */
const MAX_FIELDS = 2048;

/**
 * The members that hold values, with names such as `extents[2].count` and offsets from the start
 * of the structure. The members of a union overlap.
 */
export function leavesOf(struct: CStruct, unions: 'all' | 'largest' = 'all'): CMember[] {
  const leaves: CMember[] = [];
  let visited = 0;
  const add = (member: CMember): void => {
    const { name, type, offset } = member;
    if (type.size === 0) return;
    const hasRoom = (count: number): boolean => (visited += count) <= MAX_FIELDS || name === '';
    if (isStruct(type) && hasRoom(type.members.length) && visited <= MAX_FIELDS * 4) {
      const largest = type.members.toSorted((a, b) => b.type.size - a.type.size).slice(0, 1);
      for (const inner of type.kind === 'union' && unions === 'largest' ? largest : type.members) {
        const path = [name, inner.name].filter(Boolean).join('.');
        add({ ...inner, name: path, offset: offset + inner.offset });
      }
    } else if (type.kind === 'array' && !('signed' in type.element) && hasRoom(type.length)) {
      for (let index = 0; index < type.length; index++) {
        const at = offset + index * type.element.size;
        add({ name: `${name}[${index}]`, type: type.element, offset: at });
      }
    } else leaves.push(member);
  };
  add({ name: '', type: struct, offset: 0 });
  return leaves;
}

/** A structure as reports draw it. No two fields overlap: a union shows its largest member. */
export function toRecord(struct: CStruct): AnyRecord {
  const groups: [CMember, ...CMember[]][] = [];
  for (const leaf of leavesOf(struct, 'largest')) {
    const last = groups.at(-1);
    if (last && leaf.bits && leaf.offset < endOf(last)) last.push(leaf);
    else groups.push([leaf]);
  }
  const list = groups.map((group) => {
    const [{ offset, bits, type }] = group;
    const name = group.map((member) => member.name).join(', ');
    return new Field(name, offset, bits ? bitsSpec(group) : specOf(type));
  });
  return { name: struct.name, size: struct.size, list };
}

function endOf(bitFields: readonly CMember[]): number {
  const { offset = 0, bits } = bitFields.at(-1) ?? {};
  return bits ? offset + Math.ceil((bits.shift + bits.width) / 8) : 0;
}

/** Bit-fields that share bytes make one field, which spells out each of them. */
function bitsSpec(group: readonly [CMember, ...CMember[]]): FieldSpec<unknown> {
  const size = endOf(group) - group[0].offset;
  const describe = (_value: number, bytes: Uint8Array): string =>
    group
      .map(({ name, type, offset, bits: { shift = 0, width = 0 } = {} }) => {
        const all = integer(size).exact(bytes, 0) >> BigInt((offset - group[0].offset) * 8 + shift);
        const signed = 'signed' in type && type.signed;
        return `${name} = ${wrap(all, width, signed)}`;
      })
      .join(', ');
  const about = group.map(({ type, bits }) => `${type.name} : ${bits?.width ?? 0}`).join(', ');
  return { type: integer(size), about, meaning: asCustom(describe) };
}

function specOf(type: CType): FieldSpec<unknown> {
  const about = type.name;
  if (type.kind === 'array' && type.element.kind === 'char')
    return { type: text(type.size), about };
  if (type.kind === 'array' && 'signed' in type.element && type.element.size > 1) {
    const item = specOf(type.element);
    return { ...item, type: array(item.type, type.length), about };
  }
  if (!('signed' in type) || type.size > 8) return { type: raw(type.size), about };
  const spec = { type: integer(type.size, type.signed && type.kind !== 'float'), about };
  switch (type.kind) {
    case 'time':
      return { ...spec, meaning: asTime };
    case 'char':
      return { ...spec, meaning: asCustom(describeCharacter) };
    case 'float':
      return { ...spec, meaning: asCustom(describeFloat) };
    case 'pointer':
      return { ...spec, meaning: asCustom(describePointer) };
    case 'integer':
      return { ...spec, meaning: type.names && asChoice(type.names) };
  }
}

function describeCharacter(value: number): string {
  return value >= 0x20 && value < 0x7f ? `'${String.fromCharCode(value)}'` : '';
}

function describeFloat(_value: number, bytes: Uint8Array): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return String(bytes.length === 4 ? view.getFloat32(0, true) : view.getFloat64(0, true));
}

function describePointer(value: number): string {
  return value ? `${hex(value)}, a memory address, which means nothing on disk` : 'NULL';
}
