/* C structures: their declarations, their offsets and their bytes. */

const C_TYPES = {
  u8: 'uint8_t',
  i16: 'short',
  u16: 'uint16_t',
  i32: 'int',
  u32: 'unsigned int',
  i64: 'long',
  u64: 'uint64_t',
  char: 'char',
  time32: 'uint32_t',
  time64: 'time_t',
  ptr64: 'void *',
};

/** `i32[4]` as its base type, the base's size and its count. */
export function parseType(type, records) {
  const [, base, count] = /^(\w+)(?:\[(\d+)\])?$/.exec(type);
  const size = records[base]?.size ?? Number(base.replace(/\D/g, '') || 8) / 8;
  return { base, size, count: count && Number(count) };
}

/** Collects the fields of C structures, and lays them out as gcc does on x86-64. */
export class Structs {
  records = {};
  source = '#include <stdint.h>\n#include <time.h>\n';
  alignments = {};

  constructor(random) {
    this.random = random;
  }

  /** `groups`: lists of `[name, type, value?]`. They are shuffled, but for the one of `first`. */
  add(name, groups, { isPacked = false, first } = {}) {
    const keyed = groups.map((group) => [
      group[0][0] === first ? -1 : this.random.below(1e6),
      group,
    ]);
    const members = keyed.sort((a, b) => a[0] - b[0]).flatMap(([, group]) => group);
    const fields = {};
    let end = 0;
    let widest = 1;
    let body = '';
    for (const [field, type, value] of members) {
      const { base, size, count } = parseType(type, this.records);
      const alignment = isPacked ? 1 : (this.alignments[base] ?? size);
      const at = Math.ceil(end / alignment) * alignment;
      fields[field] = { at, type, ...(value !== undefined && { value }) };
      end = at + size * (count ?? 1);
      widest = Math.max(widest, alignment);
      body += `  ${C_TYPES[base] ?? base} ${field}${count ? `[${count}]` : ''};\n`;
    }
    this.alignments[name] = widest;
    this.records[name] = { size: Math.ceil(end / widest) * widest, fields };
    const declaration = `typedef struct {\n${body}} ${name};\n`;
    this.source += isPacked
      ? `\n#pragma pack(1)\n${declaration}#pragma pack()\n`
      : `\n${declaration}`;
  }
}

/**
 * Stores a value of a type of the layout: an integer, a character, a text, an array or a record.
 * Like a C program, it leaves alone the padding, what follows a text, and what it is not given.
 */
export function store(layout, bytes, at, type, value) {
  if (value === undefined) return;
  const { base, size, count } = parseType(type, layout.records);
  if (base === 'char' && count) bytes.write(`${value}\0`, at, count, 'latin1');
  else if (count)
    value.forEach((item, index) => store(layout, bytes, at + index * size, base, item));
  else if (layout.records[base]) {
    for (const [name, field] of Object.entries(layout.records[base].fields))
      store(layout, bytes, at + field.at, field.type, value[name]);
  } else {
    const bits = BigInt(value.length === 1 ? value.charCodeAt(0) : value);
    for (let index = 0; index < size; index++) {
      const place = layout.byteOrder === 'big' ? size - 1 - index : index;
      bytes[at + place] = Number(BigInt.asUintN(8, bits >> BigInt(8 * index)));
    }
  }
}
