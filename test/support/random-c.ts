const INTEGERS = {
  char: 8,
  'unsigned char': 8,
  'signed char': 8,
  short: 16,
  'unsigned short int': 16,
  int: 32,
  unsigned: 32,
  long: 32,
  'long unsigned int': 32,
  'long long': 64,
  'unsigned long long': 64,
  uint8_t: 8,
  int16_t: 16,
  uint32_t: 32,
  uint64_t: 64,
  u_int32_t: 32,
  u_int64_t: 64,
  bool: 1,
};

const OTHERS = `time_t size_t ssize_t off_t mode_t uid_t gid_t uint ushort ulong ino_t dev_t nlink_t
  blkcnt_t blksize_t pid_t intptr_t uint_fast16_t float double`
  .split(/\s+/)
  .concat('long double', 'struct tm', 'struct timespec', 'struct timeval', 'const volatile int');

/** C that defines `count` structures and unions, T0 and up, with all that the reader supports. */
export function randomDeclarations({ below, between, chance, pick }, count) {
  const lines = [
    '#define PACKED __attribute__((packed))',
    '#define MAX(a, b) ((a) > (b) ? (a) : (b))',
  ];
  const types = [...Object.keys(INTEGERS), ...OTHERS];
  const small = [...types];
  const constants = ['3', '0x4', '010', '2u', 'CHAR_BIT', "('c' - 'a')"];
  let serial = 0;

  const length = () =>
    pick([
      () => between(1, 9),
      () => pick(constants),
      () => `${pick(constants)} + 1`,
      () => `(${pick(constants)} * 3 - 1) / 2`,
      () => `1 << ${below(4)} | 1`,
      () => `MAX(${pick(constants)}, 5) % 7 + 1`,
      () => `sizeof(${pick(small)}) % 5 + 1`,
      () => `(unsigned char)(256 + ${between(1, 5)})`,
    ])();

  const declarator = () =>
    pick([
      ...Array(6).fill((name) => name),
      (name) => `${name}[${length()}]`,
      (name) => `${name}[${length()}]`,
      (name) => `${name}[2][${between(1, 3)}]`,
      (name) => `*${name}`,
      (name) => `*${name}[2]`,
      (name) => `(*${name})[3]`,
      (name) => `(*${name})(int, char *)`,
    ])(`m${serial++}`);

  function bitField() {
    const [type, bits] = pick(Object.entries(INTEGERS));
    return chance(0.2)
      ? `${type} : ${below(bits + 1)};`
      : `${type} m${serial++} : ${between(1, bits)};`;
  }

  function member(depth) {
    if (chance(0.25)) return bitField();
    if (depth < 2 && chance(0.1)) {
      return `${pick(['struct', 'union'])} ${body(depth + 1)} ${chance(0.5) ? `m${serial++}` : ''};`;
    }
    const type = pick(chance(0.85) ? small : types);
    if (chance(0.02)) return `_Alignas(32) ${type} m${serial++};`;
    if (chance(0.15)) return `${type} ${declarator()}, ${declarator()};`;
    const attribute = pick(['PACKED', `__attribute__((aligned(${1 << below(5)})))`]);
    return chance(0.1) ? `${type} m${serial++} ${attribute};` : `${type} ${declarator()};`;
  }

  function body(depth) {
    const members = Array.from({ length: below(6) }, () => member(depth));
    members.splice(below(members.length + 1), 0, `${pick(small)} m${serial++};`);
    return `{\n  ${members.join(' // struct x {\n  ')}\n}`;
  }

  function helper(name) {
    const top = pick(['9', '-1', '300', '70000', '0xFFFFFFFF', '0x100000000']);
    const [text, list] = pick([
      [`#define ${name} (${length()})`, constants],
      [
        `#if ${between(1, 3)} > 2 || defined(NOT)\n#define ${name} 2\n#else\n#define ${name} 5\n#endif`,
        constants,
      ],
      [`enum { ${name}a = 2, ${name}b, ${name} };`, constants],
      [`typedef enum ${pick(['', 'PACKED'])} { ${name}a, ${name}b = ${top} } ${name};`, small],
      [`typedef ${pick(small)} ${name};`, small],
      [`typedef ${pick(small)} ${name}[${between(1, 3)}];`, types],
    ]);
    lines.push(text);
    if (list === types) arrays.add(name);
    else list.push(name);
  }

  const arrays = new Set();
  for (let index = 0; index < count; index++) {
    if (chance(0.5)) helper(`H${index}`);
    const name = `T${index}`;
    const keyword = chance(0.15) ? 'union' : 'struct';
    const attribute = pick(['', '', '', 'PACKED', '__attribute__((packed, aligned(4)))']);
    const held = arrays.size > 0 && chance(0.1) ? `{ ${pick([...arrays])} m${serial++}; ` : '{';
    const members = body(0).replace('{', held);
    const definition = pick([
      `typedef ${keyword} ${members} ${attribute} ${name};`,
      `typedef ${keyword} ${attribute} tag${index} ${members} ${name}, *P${index};`,
      `typedef ${keyword} ${name} ${name};\n${keyword} ${name} ${members} ${attribute};`,
    ]);
    const pack = 1 << below(4);
    const [before, after] = pick([
      ...Array(4).fill(['', '']),
      [`#pragma pack(${pack})`, '#pragma pack()'],
      [`#pragma pack(push, ${pack})`, '#pragma pack(pop)'],
    ]);
    lines.push(before, definition, after, `int use${index}(${name} *it);`);
    if (index < 8) types.push(name);
  }
  return `${lines.join('\n')}\n`;
}
