const C_TYPES = {
  u8: 'uint8_t',
  i16: 'short',
  i32: 'int',
  u32: 'unsigned int',
  i64: 'long',
  u64: 'uint64_t',
  char: 'char',
  time32: 'uint32_t',
  time64: 'time_t',
  ptr64: 'void *',
};

/** Collects the fields of C structures, and lays them out as gcc does on x86-64. */
export class Structs {
  records = {};
  source = '#include <stdint.h>\n#include <time.h>\n';
  alignments = {};

  constructor(random) {
    this.random = random;
  }

  /** `groups`: lists of `[name, type, value?]`. They are shuffled, but each stays together. */
  add(name, groups, { isPacked = false, isOrdered = false } = {}) {
    const keyed = groups.map((group, index) => [isOrdered ? index : this.random.below(1e6), group]);
    const members = keyed.sort((a, b) => a[0] - b[0]).flatMap(([, group]) => group);
    const fields = {};
    let end = 0;
    let widest = 1;
    let body = '';
    for (const [field, type, value] of members) {
      const [, base, count] = /^(\w+)(?:\[(\d+)\])?$/.exec(type);
      const size = this.records[base]?.size ?? Number(base.replace(/\D/g, '') || 8) / 8;
      const alignment = isPacked ? 1 : (this.alignments[base] ?? size);
      const at = Math.ceil(end / alignment) * alignment;
      fields[field] = { at, type, ...(value !== undefined && { value }) };
      end = at + size * Number(count ?? 1);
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
