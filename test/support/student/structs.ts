/* C structures: their layout, their declarations and their bytes. */

/** Lays fields out as a C compiler would, in a random order. */
export function struct(random, fields, isPacked) {
  const order = fields
    .filter(Boolean)
    .map((field) => [
      random.below(100) - (field[0] === 'name' && random.chance(0.6) ? 100 : 0),
      field,
    ]);
  let size = 0;
  let align = 1;
  const layout = {};
  for (const [, [name, width, count = 1, isText]] of order.sort((a, b) => a[0] - b[0])) {
    const unit = isPacked ? 1 : width;
    size = Math.ceil(size / unit) * unit;
    layout[name] = { at: size, width, count, isText };
    size += width * count;
    align = Math.max(align, unit);
  }
  return { layout, size: Math.ceil(size / align) * align, isPacked };
}

export function declare(name, { layout, isPacked }) {
  const types = { 1: 'char', 2: 'short', 4: 'int', 8: 'long' };
  const members = Object.entries(layout).map(
    ([field, { width, count }]) => `  ${types[width]} ${field}${count > 1 ? `[${count}]` : ''};\n`,
  );
  return `typedef struct ${isPacked ? '__attribute__((packed)) ' : ''}{\n${members.join('')}} ${name};\n`;
}

export function put(bytes, at, width, value) {
  for (let index = 0; index < width; index++)
    bytes[at + index] = Number((BigInt(value) >> BigInt(8 * index)) & 0xffn);
}

export function fill(bytes, base, { layout }, values) {
  for (const [name, value] of Object.entries(values)) {
    const field = layout[name];
    if (!field || value === undefined) continue;
    if (typeof value === 'string') bytes.set(Buffer.from(`${value}\0`), base + field.at);
    else
      [value]
        .flat()
        .forEach((item, index) =>
          put(bytes, base + field.at + index * field.width, field.width, item),
        );
  }
}
