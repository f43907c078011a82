/* Designs like those that student teams invent. Most weights are counts from a survey of 42. */
import { Structs } from './structs.js';

const MAPPINGS = { contiguous: 15, fat: 14, extents: 5, table: 2, pointers: 2, linked: 2 };

class Designer {
  vcb = [];
  node = [];

  constructor(random, isExotic) {
    this.random = random;
    this.structs = new Structs(this.random);
    this.isExotic = isExotic;
    this.word = this.anyWord();
    this.mixesWords = random.chance(0.5);
    this.blockSize = Number(this.weighted({ 512: 10, 1024: 1, 4096: 1 }));
    this.hasInodes = this.rarely(0.35);
  }

  weighted(weights) {
    return this.random.pick(Object.entries(weights).flatMap(([key, n]) => Array(n).fill(key)));
  }

  anyWord() {
    return this.weighted({ i32: 20, u32: 8, u64: 10, i64: 4 });
  }

  /** For choices that other courses make, and no team of the survey did. */
  rarely(probability) {
    return this.isExotic && this.random.chance(probability);
  }

  field(list, names, type = this.mixesWords ? this.anyWord() : this.word, value = undefined) {
    const name = this.random.pick(names.split(' '));
    list.push([[name, type, value]]);
    return name;
  }

  maybe(probability, ...field) {
    return this.random.chance(probability) ? this.field(...field) : undefined;
  }

  design() {
    const { random, vcb } = this;
    const kind = this.weighted(MAPPINGS);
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
      files: { mapping, minBlocks: Number(this.weighted({ 0: 4, 1: 4, 5: 1 })) },
      directories: this.directories(mapping, entry, node),
      ...space,
      inodes: this.hasInodes ? this.inodes() : undefined,
      counters: {
        freeBlocks: this.maybe(0.5, vcb, 'freeBlocks numFree free_block_count'),
        usedBlocks: this.rarely(0.3) ? this.field(vcb, 'usedBlocks') : undefined,
        firstFree: this.rarely(0.3) ? this.field(vcb, 'lowestFree') : undefined,
      },
    };
    const habits = {
      blockSize: this.blockSize,
      rootBlocks: this.maybe(0.3, vcb, 'rootBlocks rootSize'),
      nextFree: layout.free.kind === 'chain' ? undefined : this.maybe(0.2, vcb, 'nextFree'),
      forgetsRoot: !this.hasInodes && random.chance(0.05),
      isHashed: layout.directories.dots === 'anywhere' && !layout.directories.packed,
      spareBlocks: Number(random.chance(0.3)),
      keepsDeleted: random.chance(0.65),
      hasTouch: random.chance(0.6),
      litter: this.weighted({ none: 10, buffers: 6, padding: 4 }),
    };
    this.structs.add(this.hasInodes ? 'Inode' : 'DirEntry', this.node, {
      isPacked: random.chance(0.07),
      first: random.chance(0.4) && entry.name,
    });
    this.structs.add('VCB', vcb);
    this.measure(layout.directories);
    return { layout: JSON.parse(JSON.stringify(layout)), habits, source: this.structs.source };
  }

  /** A length is drawn in entries. Only the finished records tell how many bytes those take. */
  measure(directories) {
    const { DirEntry, DirHeader } = this.structs.records;
    if (DirEntry.size > 500) delete directories.aligned;
    const { length, aligned } = directories;
    const key = length.fixed ? 'fixed' : 'initial';
    if (!length[key] || aligned) return;
    const header = DirHeader?.size ?? 0;
    const blocks = Math.ceil((header + length[key] * DirEntry.size) / this.blockSize);
    const fillsBlocks = !this.hasInodes && this.random.chance(0.4);
    const entries = fillsBlocks
      ? Math.floor((blocks * this.blockSize - header) / DirEntry.size)
      : length[key];
    length[key] = { entries, blocks, bytes: header + entries * DirEntry.size }[length.unit];
  }

  volume() {
    const { random, vcb } = this;
    const type = random.pick(['u64', 'i64', 'u32']);
    const digits = Buffer.from(random.bytes(random.between(3, type === 'u32' ? 4 : 8)));
    this.maybe(0.15, vcb, 'freeMap cache', 'ptr64', '0x55D4C0A812A0');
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
        equals: `0x1${digits.toString('hex').slice(1)}`,
      },
      label: this.maybe(0.2, vcb, 'volumeName label', 'char[32]', 'Sample'),
      clusters: clusters || undefined,
    };
  }

  region(starts, lengths, isFirst = !this.isExotic) {
    const start = this.maybe(isFirst ? 0.85 : 1, this.vcb, starts) ?? 1;
    return { start, blocks: this.maybe(0.5, this.vcb, lengths) };
  }

  extent() {
    if (!this.structs.records.Extent) {
      const type = this.random.pick(['i32', 'u32', 'i64']);
      const row = ['start', 'count'].map((name) => [name, type]);
      this.structs.add('Extent', [row]);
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
    if (kind === 'fat') return { kind, start: start(), count: count(0.2), none };
    if (kind === 'linked') {
      const binary = (at) => ({ at, type: 'i32', end: random.pick([0, -1, 'self']) });
      const link = random.pick([binary(0), binary(-4), { at: 0, type: 'char[5]', end: 0 }]);
      return { kind, start: start(), count: count(0.3), link, none };
    }
    if (kind === 'table') {
      const table = this.field(node, 'extentBlock extentLocation', 'i32');
      return { kind: 'extents', table, extent: this.extent(), start: start(), none: -1 };
    }
    if (kind === 'extents') {
      const extent = this.extent();
      const list = this.field(node, 'extents runs', `Extent[${random.pick([3, 4, 8, 16, 28])}]`);
      return { kind, list, extent, count: this.maybe(0.4, node, 'extentCount', 'i32') };
    }
    if (this.hasInodes || this.rarely(0.5)) {
      node.push([
        ['direct', `u32[${random.between(3, 12)}]`],
        ['indirect', 'u32'],
        ['twice', 'u32'],
      ]);
      const indirect = ['indirect', 'twice'];
      return { kind, list: 'direct', indirect, none, holes: random.chance(0.5) };
    }
    const type = random.pick(['i32[24]', 'i64[32]', 'i32[64]', 'i32[100]', 'i32[182]']);
    return { kind, list: this.field(node, 'blocks data', type), count: count(0.6), none };
  }

  fat() {
    const { random, vcb } = this;
    const region = this.region('fatStart freeSpaceLocation fat_block', 'fatBlocks fatSize');
    const type = this.weighted({ u32: 6, i32: 6, u16: 1, i64: 1 });
    const end = Number(this.weighted({ '-1': 5, '-2': 4, '-3': 2, '0xFFF8': 1 }));
    const reserved = end !== -1 && random.chance(0.3) ? -1 : undefined;
    const fat = { ...region, type, end, reserved };
    const kind = this.weighted({ chain: 8, zero: 4, minusOne: 1, flag: 1, bitmap: 1 });
    if (kind === 'bitmap')
      return { fat, free: this.bitmap(this.region('mapStart', 'mapBlocks', false)) };
    if (kind === 'chain') {
      const head = this.field(vcb, 'firstFree freeHead first_free_block');
      return { fat, free: { kind, head, tail: this.maybe(0.2, vcb, 'lastFree') } };
    }
    if (kind === 'zero') return { fat, free: { kind: 'fat', free: 0 } };
    if (kind === 'minusOne') {
      return { fat: { ...region, type, end: -2 }, free: { kind: 'fat', free: -1 } };
    }
    this.structs.add('FatEntry', [['used', 'next'].map((name) => [name, 'i32'])]);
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
      const count = this.field(this.vcb, 'runCount');
      return { kind: 'extents', start: region.start, blocks: 4, extent, used, count };
    }
    if (this.rarely(0.15)) return { kind: 'bytemap', ...region, type: 'i32', free: -1 };
    if (kind === 'extents') return { kind, ...region, extent: this.extent() };
    if (kind === 'bitmap') return this.bitmap(region);
    const [free, used] = this.random.pick([[0, 1], [1, 0], 'OX']);
    return { kind, ...region, free, used };
  }

  bitmap(region) {
    const [order, wordSize] = this.weighted({ 'lsb 1': 15, 'msb 1': 6, 'msb 4': 1 }).split(' ');
    const used = this.random.chance(3 / 22) ? 0 : 1;
    return { kind: 'bitmap', ...region, order, wordSize: Number(wordSize), used };
  }

  entry(mapping) {
    const { random, node } = this;
    const size = this.field(node, 'size fileSize file_size', this.anyWord());
    const mark = this.weighted({ one: 28, zero: 5, letter: 5, bit: 4 });
    const types = { letter: ['char', 'char', 'i32'], bit: ['u8', 'u32'] }[mark] ?? [
      'i32',
      'i32',
      'u8',
      'i16',
    ];
    const field = this.field(node, 'isDir type fileType is_directory', random.pick(types));
    const [directory, file] = {
      one: [1, 0],
      zero: [0, 1],
      letter: random.pick(['df', 'DF', 'TF']),
      bit: [random.pick([0x01, 0x10]), 0],
    }[mark];
    const mask = mark === 'bit' ? directory : undefined;
    const roles = {
      size,
      directory: { field, mask, equals: directory },
      file: { field, mask, equals: file },
    };
    const time = this.weighted({ time64: 28, none: 5, time32: 5 });
    const times = time === 'none' ? 0 : random.pick([1, 2, 3, 3]);
    for (const role of ['created', 'modified', 'accessed'].slice(0, times)) {
      roles[role] = this.field(node, `${role} ${role}Time`, time);
    }
    this.maybe(0.15, node, 'owner author', 'char[16]', 'student');
    this.maybe(0.15, node, 'mode', 'u32');
    this.maybe(0.15, node, 'id', 'i32');
    this.maybe(0.1, node, 'buffer', 'ptr64');
    const type = `char[${random.pick([20, 24, 25, 28, 32, 32, 50, 64, 100, 128, 255, 256])}]`;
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

  empty(name, mark, type, { start, none }) {
    const { random } = this;
    const kind = this.weighted({ name: 19, flag: 10, type: 5, location: 4, special: 2, none: 2 });
    if (kind === 'flag' && mark === 'bit')
      return { field: type, mask: random.pick([0x40, 0x80]), equals: 0 };
    if (kind === 'flag') {
      const field = this.field(this.node, 'inUse used status', random.pick(['i32', 'u8']));
      return { field, equals: random.chance(0.75) ? 0 : 1 };
    }
    if (kind === 'type' && mark !== 'bit')
      return { field: type, equals: random.pick([-1, 2, 'E', 'a']) };
    if (kind === 'location' && start) return { field: start, equals: random.pick([-2, -1 - none]) };
    if (kind === 'special') return { field: name, equals: random.pick(['-1', ' ', 'empty']) };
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
      mapping.kind === 'pointers' ? [8, 12, 16] : [10, 16, 20, 32, 50, 50, 50, 64, 100],
    );
    const kind = entry.empty
      ? this.weighted({ bytes: 18, constant: 4, entries: 2, blocks: 1 })
      : 'bytes';
    const grows = this.hasInodes || random.chance(0.3);
    if (!entry.empty) directories.length = { unit: 'bytes', field: node.size };
    else if (kind === 'bytes') {
      directories.length = { unit: kind, field: node.size, [grows ? 'initial' : 'fixed']: entries };
    } else if (kind === 'constant') directories.length = { unit: 'entries', fixed: entries };
    else {
      const field = this.field(
        this.node,
        kind === 'blocks' ? 'dirBlocks' : 'numEntries entry_count',
        'i32',
      );
      directories.length = { unit: kind, field, initial: entries };
    }
    if (!this.hasInodes && random.chance(3 / 24)) {
      this.structs.add('DirHeader', [
        [['dirName', `char[${random.pick([12, 32, 32, 256])}]`]],
        [['self', this.word]],
        [['live', 'i32']],
      ]);
      directories.header = { record: 'DirHeader', self: 'self', name: 'dirName' };
      directories.live = { field: 'live' };
    } else if (directories.length.unit === 'entries' && this.rarely(0.5))
      directories.aligned = true;
    if (random.chance(2 / 24)) Object.assign(directories, { dots: 'anywhere', packed: true });
    else if (entry.empty && random.chance(0.06)) directories.dots = 'anywhere';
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
 * A layout, the C declarations that it stands for, and the habits of its program, which a layout
 * does not describe. `isExotic` adds what other courses do: i-nodes, indirect blocks, clusters,
 * big-endian integers and volumes with no partition header.
 */
export function drawDesign(random, isExotic) {
  return new Designer(random, isExotic).design();
}
