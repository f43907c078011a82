// Seeded designs like those that student teams invent. The weights are counts from a survey of 42.
import { Structs } from './random-structs.js';
import { seeded } from './random.js';

class Designer {
  vcb = [];
  node = [];

  constructor(seed, isExotic) {
    this.random = seeded(seed);
    this.structs = new Structs(this.random);
    this.isExotic = isExotic;
    this.word = this.weighted({ i32: 20, u32: 8, u64: 10, i64: 4 });
    this.hasInodes = this.rarely(0.35);
  }

  weighted(weights) {
    return this.random.pick(Object.entries(weights).flatMap(([key, n]) => Array(n).fill(key)));
  }

  /** For choices that other courses make, and no team of the survey did. */
  rarely(probability) {
    return this.isExotic && this.random.chance(probability);
  }

  field(list, names, type = this.word, value = undefined) {
    const name = this.random.pick(names.split(' '));
    list.push([[name, type, value]]);
    return name;
  }

  maybe(probability, ...field) {
    return this.random.chance(probability) ? this.field(...field) : undefined;
  }

  layout() {
    const { random, vcb } = this;
    const kind = this.weighted({
      contiguous: 15,
      fat: 14,
      extents: 5,
      table: 2,
      pointers: 2,
      linked: 2,
    });
    const mapping = this.mapping(this.hasInodes && random.chance(0.6) ? 'pointers' : kind);
    const space = mapping.kind === 'fat' ? this.fat() : { free: this.free(mapping) };
    const { entry, node } = this.entry(mapping);
    const layout = {
      version: 1,
      name: 'random',
      byteOrder: this.rarely(0.3) ? 'big' : undefined,
      records: this.structs.records,
      volume: this.volume(),
      entry,
      node,
      files: { mapping, minBlocks: Number(this.weighted({ 0: 5, 1: 4, 5: 1 })) },
      directories: this.directories(mapping, entry, node),
      ...space,
      inodes: this.hasInodes ? this.inodes() : undefined,
      counters: {
        freeBlocks: this.maybe(0.5, vcb, 'freeBlocks numFree free_block_count'),
        usedBlocks: this.rarely(0.3) ? this.field(vcb, 'usedBlocks') : undefined,
        firstFree: this.rarely(0.3) ? this.field(vcb, 'lowestFree') : undefined,
      },
    };
    this.structs.add(this.hasInodes ? 'Inode' : 'DirEntry', this.node, {
      isPacked: random.chance(0.07),
    });
    this.structs.add('VCB', vcb);
    return JSON.parse(JSON.stringify(layout));
  }

  volume() {
    const { random, vcb } = this;
    const type = random.pick(['u64', 'i64', 'u32']);
    const digits = Buffer.from(random.bytes(random.between(3, type === 'u32' ? 4 : 8))).toString(
      'hex',
    );
    this.maybe(0.1, vcb, 'freeMap cache', 'ptr64', '0x55D4C0A812A0');
    const clusters = this.rarely(0.25) && {
      start: this.field(vcb, 'dataStart'),
      first: 2,
      blocks: this.field(vcb, 'blocksPerCluster', 'i32', random.pick([1, 2, 4])),
    };
    return {
      header: this.rarely(0.5) ? random.pick([0, 1024]) : 'course',
      record: 'VCB',
      at: this.rarely(0.2) ? 512 : undefined,
      blockSize: this.maybe(0.92, vcb, 'blockSize block_size sizeOfBlock'),
      blockCount: this.field(vcb, 'totalBlocks numBlocks block_count'),
      magic: {
        field: this.field(vcb, 'signature magic magicNumber', type),
        equals: `0x1${digits.slice(1)}`,
      },
      label: this.maybe(0.2, vcb, 'volumeName label', 'char[32]', 'Sample'),
      clusters: clusters || undefined,
    };
  }

  region(starts, lengths) {
    const start = this.maybe(this.isExotic ? 1 : 0.9, this.vcb, starts) ?? 1;
    return { start, blocks: this.maybe(0.5, this.vcb, lengths) };
  }

  extent() {
    const type = this.random.pick(['i32', 'u32']);
    if (!this.structs.records.Extent) {
      this.structs.add('Extent', [
        [
          ['start', type],
          ['count', type],
        ],
      ]);
      this.unused = this.random.pick([{ field: 'start', equals: -1 }, undefined]);
    }
    return { record: 'Extent', start: 'start', length: 'count', unused: this.unused };
  }

  mapping(kind) {
    const { random, node } = this;
    const start = () => this.field(node, 'location startBlock first_block loc');
    const count = (chance) => this.maybe(chance, node, 'blockCount numBlocks blocks_used', 'i32');
    const none = random.pick([0, -1]);
    if (kind === 'contiguous') return { kind, start: start(), count: count(0.3), none };
    if (kind === 'fat') return { kind, start: start(), count: count(0.1), none };
    if (kind === 'linked') {
      const binary = { at: -4, type: 'i32', end: random.pick([0, -1, 'self']) };
      const link = random.pick([binary, { at: 0, type: 'char[5]', end: 0 }]);
      return { kind, start: start(), count: count(0.3), link, none };
    }
    if (kind === 'table') {
      const table = this.field(node, 'extentBlock extentLocation', 'i32');
      return { kind: 'extents', table, extent: this.extent(), start: start(), none: -1 };
    }
    if (kind === 'extents') {
      const extent = this.extent();
      const list = this.field(node, 'extents runs', `Extent[${random.pick([4, 8, 16, 28])}]`);
      return { kind, list, extent, count: this.maybe(0.4, node, 'extentCount', 'i32') };
    }
    if (this.hasInodes || this.rarely(0.5)) {
      node.push([
        ['direct', `u32[${random.between(3, 12)}]`],
        ['indirect', 'u32'],
        ['twice', 'u32'],
      ]);
      return {
        kind,
        list: 'direct',
        indirect: ['indirect', 'twice'],
        none,
        holes: random.chance(0.5),
      };
    }
    return {
      kind,
      list: this.field(node, 'blocks data', `i32[${random.pick([64, 100, 182])}]`),
      count: count(1),
    };
  }

  fat() {
    const { random, vcb } = this;
    const region = this.region('fatStart freeSpaceLocation fat_block', 'fatBlocks fatSize');
    const end = this.weighted({ '0xFFFFFFFF': 5, '0xFFFFFFFE': 4, '0xFFFFFFFD': 2 });
    const reserved = end !== '0xFFFFFFFF' && random.chance(0.5) ? '0xFFFFFFFF' : undefined;
    const fat = { ...region, type: 'u32', end, reserved };
    const kind = this.weighted({ chain: 8, zero: 4, minusOne: 1, flag: 1 });
    if (kind === 'chain') {
      const head = this.field(vcb, 'firstFree freeHead first_free_block');
      return { fat, free: { kind, head, tail: this.maybe(0.2, vcb, 'lastFree') } };
    }
    if (kind === 'zero') return { fat, free: { kind: 'fat', free: 0 } };
    if (kind === 'minusOne') {
      return { fat: { ...region, type: 'i32', end: -2 }, free: { kind: 'fat', free: -1 } };
    }
    this.structs.add('FatEntry', [
      [
        ['used', 'i32'],
        ['next', 'i32'],
      ],
    ]);
    return {
      fat: { ...region, type: 'FatEntry', next: 'next', end: -1 },
      free: { kind: 'fat', field: 'used', free: 0 },
    };
  }

  free(mapping) {
    if (mapping.kind === 'linked' && this.rarely(0.5)) {
      this.isAllLinked = true;
      return { kind: 'chain', head: this.field(this.vcb, 'firstFree') };
    }
    const region = this.region('freeSpaceStart bitmapLocation free_map', 'mapBlocks freeSpaceSize');
    const kind = this.weighted({ bitmap: 22, extents: 3, bytemap: 2 });
    if (this.rarely(0.2)) {
      this.structs.add('Run', [[['first', 'u32']], [['length', 'u32']], [['taken', 'u8']]]);
      const extent = { record: 'Run', start: 'first', length: 'length' };
      const used = this.random.pick([{ field: 'taken', equals: 1 }, undefined]);
      return {
        kind: 'extents',
        start: region.start,
        blocks: 4,
        extent,
        used,
        count: this.field(this.vcb, 'runCount'),
      };
    }
    if (this.rarely(0.15)) return { kind: 'bytemap', ...region, type: 'i32', free: -1 };
    if (kind === 'extents') return { kind, ...region, extent: this.extent() };
    if (kind === 'bytemap') {
      return {
        kind,
        ...region,
        ...this.random.pick([
          { free: 0, used: 1 },
          { free: 'O', used: 'X' },
        ]),
      };
    }
    const [order, wordSize] = this.weighted({ 'lsb 1': 15, 'msb 1': 6, 'msb 4': 1 }).split(' ');
    return {
      kind,
      ...region,
      order,
      wordSize: Number(wordSize),
      used: this.random.chance(3 / 22) ? 0 : 1,
    };
  }

  entry(mapping) {
    const { random, node } = this;
    const size = this.field(
      node,
      'size fileSize file_size',
      random.pick([this.word, 'u64', 'i32']),
    );
    const mark = this.weighted({ one: 28, zero: 5, letter: 5, bit: 4 });
    const types = { letter: ['char'], bit: ['u8', 'u32'] }[mark] ?? ['i32', 'i32', 'u8', 'i16'];
    const field = this.field(node, 'isDir type fileType is_directory', random.pick(types));
    const [directory, file] = {
      one: [1, 0],
      zero: [0, 1],
      letter: random.pick(['df', 'DF', 'TF']),
      bit: [0x10, 0],
    }[mark];
    const mask = mark === 'bit' ? 0x10 : undefined;
    const roles = {
      size,
      directory: { field, mask, equals: directory },
      file: { field, mask, equals: file },
    };
    const time = this.weighted({ time64: 31, none: 5, time32: 2 });
    for (const role of time === 'none'
      ? []
      : ['created', 'modified', 'accessed'].slice(0, random.between(1, 3))) {
      roles[role] = this.field(node, `${role} ${role}Time`, time);
    }
    this.maybe(0.15, node, 'owner author', 'char[16]', 'student');
    this.maybe(0.15, node, 'permissions mode', 'u32', 0o777);
    const type = `char[${random.pick([20, 25, 28, 32, 32, 50, 64, 100, 128, 255, 256])}]`;
    if (this.hasInodes) {
      this.structs.add('DirEntry', [[['inode', 'u32']], [['name', type]]]);
      const empty = { field: 'inode', equals: 0 };
      return { node: roles, entry: { record: 'DirEntry', name: 'name', inode: 'inode', empty } };
    }
    const name = this.field(node, 'name fileName filename', type);
    return {
      node: roles,
      entry: { record: 'DirEntry', name, empty: this.empty(name, mark, field, mapping) },
    };
  }

  empty(name, mark, type, { start, kind: mapped }) {
    const { random } = this;
    const kind = this.weighted({ name: 19, flag: 10, type: 5, location: 4, special: 2, none: 2 });
    if (kind === 'flag' && mark === 'bit') return { field: type, mask: 0x80, equals: 0 };
    if (kind === 'flag') {
      const field = this.field(this.node, 'inUse used status', random.pick(['i32', 'u8']));
      return { field, equals: random.chance(0.85) ? 0 : 1 };
    }
    if (kind === 'type' && mark !== 'bit')
      return { field: type, equals: mark === 'letter' ? 'E' : -1 };
    if (kind === 'location' && start && mapped !== 'extents') return { field: start, equals: -2 };
    if (kind === 'special') return { field: name, equals: random.pick(['-1', ' ']) };
    return kind === 'none' ? undefined : { field: name, equals: '' };
  }

  directories(mapping, entry, node) {
    const { random, vcb } = this;
    const directories = {
      root: this.hasInodes ? 1 : this.field(vcb, 'rootDir rootLocation root_start'),
    };
    if (mapping.table || (mapping.kind === 'linked' && !this.isAllLinked)) {
      directories.mapping = { kind: 'contiguous', start: mapping.start, none: mapping.none };
    }
    const entries = random.pick(
      mapping.kind === 'pointers' ? [8, 12, 16] : [10, 16, 20, 32, 50, 50, 64],
    );
    const kind = entry.empty ? this.weighted({ bytes: 18, constant: 4, count: 2 }) : 'bytes';
    const grows = this.hasInodes || random.chance(0.3);
    if (!entry.empty) directories.length = { unit: 'bytes', field: node.size };
    else if (kind === 'bytes') {
      directories.length = {
        unit: 'bytes',
        field: node.size,
        [grows ? 'initial' : 'fixed']: entries,
      };
    } else if (kind === 'constant') directories.length = { unit: 'entries', fixed: entries };
    else {
      const field = this.field(this.node, 'numEntries entry_count', 'i32');
      directories.length = { unit: 'entries', field, initial: entries };
    }
    if (!this.hasInodes && random.chance(3 / 24)) {
      this.structs.add('DirHeader', [
        [['dirName', 'char[32]']],
        [['self', this.word]],
        [['live', 'i32']],
      ]);
      directories.header = { record: 'DirHeader', self: 'self', name: 'dirName' };
      directories.live = { field: 'live' };
    } else if (kind !== 'bytes' && this.rarely(0.5)) directories.aligned = true;
    if (random.chance(2 / 24)) Object.assign(directories, { dots: 'anywhere', packed: true });
    else if (kind === 'constant' && !mapping.list && this.rarely(0.5)) directories.dots = 'none';
    return directories;
  }

  inodes() {
    const { random, vcb } = this;
    const links = this.field(this.node, 'nlink', 'i16');
    return {
      record: 'Inode',
      start: this.field(vcb, 'inodeStart'),
      count: this.field(vcb, 'inodeCount', 'i32', 200),
      first: random.below(2),
      aligned: random.chance(0.5),
      free: { field: random.chance(0.5) ? links : this.field(this.node, 'valid', 'u8'), equals: 0 },
      bitmap: random.chance(0.5) ? { start: this.field(vcb, 'inodeMap') } : undefined,
      links: { field: links, emptyDirectory: random.between(1, 2) },
    };
  }
}

/**
 * A layout, and the C declarations that it stands for. `exotic` adds what other courses do:
 * i-nodes, indirect blocks, clusters, big-endian integers and volumes with no partition header.
 */
export function randomDesign(seed, { exotic = false } = {}) {
  const designer = new Designer(seed, exotic);
  const layout = designer.layout();
  const { DirEntry, DirHeader } = layout.records;
  const { length } = layout.directories;
  // Only now is it known how many bytes those entries take.
  for (const key of length.unit === 'bytes' ? ['fixed', 'initial'] : []) {
    if (length[key]) length[key] = length[key] * DirEntry.size + (DirHeader?.size ?? 0);
  }
  if (DirEntry.size > 500) delete layout.directories.aligned;
  return { layout, source: designer.structs.source };
}
