/* The block layer of a team's program: allocation, block maps, the free map and the VCB. */
import { parseType, store } from './structs.js';

const COURSE_TITLE = 'CSC-415 - Operating Systems File System Partition Header\n\n';

/** Some blocks as `{ start, count }`. */
function extentsOf(blocks) {
  const extents = [];
  for (const block of blocks) {
    const last = extents.at(-1);
    if (last?.start + last?.count === block) last.count++;
    else extents.push({ start: block, count: 1 });
  }
  return extents;
}

const padded = (items, length, filler) => Array.from({ length }, (_, at) => items[at] ?? filler);

/** Where a layout has clusters, a "block" that is allocated is a cluster. */
export class Disk {
  /** Each allocated block's successor. */
  next = new Map();
  /** What the VCB's fields hold, by name. */
  vcb = {};

  constructor(random, { layout, habits }, bugs, blockCount) {
    Object.assign(this, { random, layout, habits, bugs, blockCount });
    const { volume, records, fat, free, inodes } = layout;
    const { blockSize } = habits;
    this.origin = volume.header === 'course' ? blockSize : volume.header;
    this.image = Buffer.alloc(this.origin + blockCount * blockSize);
    let end = Math.ceil(((volume.at ?? 0) + records.VCB.size) / blockSize);
    const place = (table, bytes) => {
      const blocks = Number(table.blocks) || Math.ceil(bytes / blockSize);
      Object.assign(this.vcb, { [table.start]: end, [table.blocks]: blocks });
      return this.image.subarray(
        this.origin + end * blockSize,
        this.origin + (end += blocks) * blockSize,
      );
    };
    if (fat) this.fat = place(fat, blockCount * this.sizeOf(fat.type));
    const itemSize = { bitmap: 1 / 8, bytemap: this.sizeOf(free.type ?? 'u8') }[free.kind];
    if (free.start) this.map = place(free, itemSize ? blockCount * itemSize : 1);
    if (inodes?.bitmap) this.inodeMap = place(inodes.bitmap, 1);
    if (inodes)
      this.inodeTable = place(inodes, this.inodeAt(records.VCB.fields[inodes.count].value));

    const { start, first = 0, blocks } = volume.clusters ?? {};
    const perCluster = records.VCB.fields[blocks]?.value ?? 1;
    this.vcb[start] = end;
    this.unit = blockSize * perCluster;
    this.first = first;
    this.base = this.origin + (start ? end * blockSize - first * this.unit : 0);
    this.used = new Uint8Array(
      start ? first + Math.floor((blockCount - end) / perCluster) : blockCount,
    );
    this.used.fill(1, 0, (this.reserved = start ? first : end));
  }

  sizeOf(type) {
    const { size, count = 1 } = parseType(type, this.layout.records);
    return size * count;
  }

  store(bytes, at, type, value) {
    store(this.layout, bytes, at, type, value);
  }

  offsetOf(block) {
    return this.base + block * this.unit;
  }

  /** The part of each block that holds content. */
  payloadOf({ link }) {
    const size = link ? this.sizeOf(link.type) : 0;
    return { at: link?.at === 0 ? size : 0, size: this.unit - size };
  }

  contentOf({ mapping, blocks }) {
    const { at, size } = this.payloadOf(mapping);
    return Buffer.concat(
      blocks.map((block) => this.image.subarray(this.offsetOf(block) + at).subarray(0, size)),
    );
  }

  /** What malloc hands out: old pointers, small numbers and pieces of text. */
  malloc(length) {
    const { below, pick } = this.random;
    const bytes = Buffer.alloc(length + 8);
    for (let at = 0; this.habits.litter === 'buffers' && at < length; at += 8) {
      const words = [below(4000), 0x55d1c0de0000 + 16 * below(9999), 0x7f11e0160000 + below(65536)];
      const word = pick([0, 0, 0, 0, ...words, 'text']);
      if (word === 'text') bytes.write(pick(['/usr/lib', 'ine 0012', 'GLIBC_2.', 'xt']), at);
      else bytes.writeBigUInt64LE(BigInt(word), at);
    }
    return bytes.subarray(0, length);
  }

  /** What a structure on the stack starts out with: an address and a piece of a path, over and over. */
  litter(bytes) {
    bytes.fill(Buffer.concat([this.random.bytes(4), Buffer.from('\xd4U\0\0ple/Volu', 'latin1')]));
  }

  allocate(count, isOneExtent) {
    const blocks = [];
    for (let block = 0; blocks.length < count; block++) {
      if (block === this.used.length) throw new Error('the volume is too small for the session');
      if (!this.used[block]) blocks.push(block);
      else if (isOneExtent) blocks.length = 0;
    }
    blocks.forEach((block, index) => {
      this.used[block] = 1;
      this.next.set(block, blocks[index + 1]);
    });
    return blocks;
  }

  /** A node's `blocks`, and in `tables` the block that lists them, if it needs one. */
  allocateFor({ kind, table, indirect, list }, count) {
    const needsTable = table ? count > 0 : indirect && count > this.lengthOf(list);
    const tables = this.allocate(needsTable ? 1 : 0);
    return { tables, blocks: this.allocate(count, kind === 'contiguous') };
  }

  release(blocks) {
    for (const block of blocks) this.used[block] = 0;
  }

  noteFormatted() {
    this.formatted = this.used.slice();
  }

  lengthOf(list) {
    const { records } = this.layout;
    return parseType((records.Inode ?? records.DirEntry).fields[list].type, records).count;
  }

  rowsOf(blocks, { unused }, length) {
    const mark = unused?.equals ?? 0;
    return padded(extentsOf(blocks), length, { start: mark, count: mark });
  }

  /** The fields by which a node finds its blocks. */
  fieldsOf({ blocks, tables, sharesWith }, { start, count, list, table, indirect, extent, none }) {
    const length = list && this.lengthOf(list);
    return {
      [start]: (sharesWith?.blocks ?? blocks)[0] ?? none,
      [count]: (extent ? extentsOf(blocks) : blocks).length,
      [list]:
        list &&
        (extent
          ? this.rowsOf(blocks, extent, length)
          : padded(blocks.slice(0, length), length, none)),
      [table ?? indirect?.[0]]: tables[0] ?? none,
      [indirect?.[1]]: none,
    };
  }

  /** Writes the part of a node's block map that lies outside the node and the FAT. */
  writeMap({ mapping, blocks, tables: [table] }) {
    if (mapping.link) blocks.forEach((block, index) => this.writeLink(block, blocks[index + 1]));
    if (table === undefined) return;
    const { extent, list, none } = mapping;
    const type = extent ? 'Extent' : 'u32';
    const length = this.unit / this.sizeOf(type);
    const items = extent
      ? this.rowsOf(blocks, extent, length)
      : padded(blocks.slice(this.lengthOf(list)), length, none);
    this.store(this.image, this.offsetOf(table), `${type}[${length}]`, items);
  }

  writeLink(block, next) {
    const { at, type, end } = this.layout.files.mapping.link;
    const link = next ?? (end === 'self' ? block : end);
    const value = type.startsWith('char') ? `${link}`.padStart(5, '0') : link;
    this.store(this.image, this.offsetOf(block) + (at < 0 ? this.unit + at : at), type, value);
  }

  inodeAt(index) {
    const { size } = this.layout.records.Inode;
    const { blockSize } = this.habits;
    const perBlock = Math.floor(blockSize / size);
    if (!this.layout.inodes.aligned) return index * size;
    return Math.floor(index / perBlock) * blockSize + (index % perBlock) * size;
  }

  /** Takes the fields of each i-node in use, by number. */
  writeInodes(inodes) {
    inodes.forEach((fields, number) => {
      const index = number - this.layout.inodes.first;
      if (fields) this.store(this.inodeTable, this.inodeAt(index), 'Inode', fields);
      if (this.inodeMap && index >= 0 && fields !== null)
        this.inodeMap[index >> 3] |= 1 << (index & 7);
    });
  }

  writeFreeMap(used, idle) {
    const { fat, free } = this.layout;
    const isPastEnd = this.bugs.has('freePastEnd');
    const after = new Map(
      idle.map((block, at) => [block, idle[at + 1] ?? (isPastEnd ? used.length : undefined)]),
    );
    const flip = free.order === 'msb' ? free.wordSize * 8 - 1 : 0;
    for (let block = this.first; block < used.length; block++) {
      const index = block - this.first;
      if (fat) {
        const end = (block < this.reserved && fat.reserved) || fat.end;
        const chain = used[block] ? this.next : free.kind === 'chain' && after;
        const next = chain ? (chain.get(block) ?? end) : (free.free ?? 0);
        const item = fat.next ? { next, used: used[block] } : next;
        if (item !== 0) this.store(this.fat, index * this.sizeOf(fat.type), fat.type, item);
      } else if (free.kind === 'chain' && !used[block]) this.writeLink(block, after.get(block));
      if (free.kind === 'bitmap' && used[block] === free.used)
        this.map[(index ^ flip) >> 3] |= 1 << ((index ^ flip) & 7);
      if (free.kind === 'bytemap') {
        const type = free.type ?? 'u8';
        this.store(
          this.map,
          index * this.sizeOf(type),
          type,
          used[block] ? (free.used ?? block) : free.free,
        );
      }
    }
    if (free.kind !== 'extents') return;
    const { record, start, length } = free.extent;
    const room = Math.floor(this.map.length / this.sizeOf(record));
    const rows = this.rowsOf(idle, free.extent, room);
    const count = (this.vcb[free.count] = extentsOf(idle).length);
    rows[count - 1].count += isPastEnd ? 2 : 0;
    this.store(
      this.map,
      0,
      `${record}[${room}]`,
      rows.map((row) => ({ [start]: row.start, [length]: row.count })),
    );
  }

  /** Writes the free map, the VCB and the header. Tells whether they are at odds with `nodes`. */
  finish(nodes, root, defaults) {
    const { bugs, habits, random, blockCount } = this;
    const { volume, directories, free, counters, records, inodes } = this.layout;
    const used = bugs.has('staleMap') ? this.formatted : this.used;
    const idle = [...used.keys()].filter((block) => !used[block]);
    this.writeFreeMap(used, idle);
    const atFormat = this.formatted.filter((mark) => !mark).length;
    const freeCount = bugs.has('zeroCounter')
      ? 0
      : bugs.has('staleCounter')
        ? atFormat
        : idle.length;
    const at = this.origin + (volume.at ?? 0);
    const block = this.image.subarray(
      at,
      at + habits.blockSize - ((volume.at ?? 0) % habits.blockSize),
    );
    block.set(this.malloc(block.length));
    if (habits.litter === 'padding')
      this.litter(block.subarray(records.VCB.size).subarray(0, random.between(0, 200)));
    this.store(block, 0, 'VCB', {
      ...defaults,
      ...this.vcb,
      [volume.magic.field]: volume.magic.equals,
      [volume.blockSize]: habits.blockSize,
      [volume.blockCount]: blockCount,
      [directories.root]: habits.forgetsRoot ? 0 : root.blocks[0],
      [habits.rootBlocks]: root.blocks.length,
      [counters.freeBlocks]: freeCount,
      [counters.usedBlocks]: used.length - this.first - idle.length,
      ...Object.fromEntries(
        [free.head, counters.firstFree, habits.nextFree].map((field) => [field, idle[0]]),
      ),
      [free.tail]: idle.at(-1),
    });
    if (habits.forgetsRoot && !inodes) directories.root = root.blocks[0];
    if (volume.header === 'course') this.writeCourseHeader();

    const owned = nodes.flatMap(({ blocks, tables }) => [...blocks, ...tables]);
    const isOwned = new Set(owned);
    return (
      isOwned.size < owned.length ||
      used.some((mark, at) => Boolean(mark) !== (at < this.reserved || isOwned.has(at))) ||
      freeCount !== idle.length ||
      bugs.has('freePastEnd') ||
      nodes.some(({ blocks }) => this.fat && this.next.get(blocks.at(-1)) !== undefined)
    );
  }

  writeCourseHeader() {
    const { image, blockCount } = this;
    const { blockSize } = this.habits;
    const geometry = [blockCount * blockSize, blockSize, blockCount, 0, 0];
    image.write(COURSE_TITLE);
    [0x526f626572742042n, ...geometry, 0x4220747265626f52n].forEach((value, index) =>
      image.writeBigUInt64LE(BigInt(value), 64 + 8 * index),
    );
    image.write('Untitled\n\n', 120);
  }
}
