/* A team's program: it keeps the tree in memory, and at the end writes every byte of the volume. */
import { createHash } from 'node:crypto';
import { Disk } from './disk.js';

const WORDS = 'the a file block of system reads writes each volume and disk free'.split(' ');

const isLive = (slot) => slot !== undefined && !slot.isDeleted;

export class Program {
  clock = 1_790_000_000;
  /** By number; 0 marks an empty slot. */
  inodes = [undefined];
  directoryBlocks = new Set();

  constructor(random, { layout, habits }, bugs, blockCount) {
    Object.assign(this, { random, layout, habits, bugs });
    this.disk = new Disk(random, { layout, habits }, bugs, blockCount);
    const { records, directories } = layout;
    this.entrySize = records.DirEntry.size;
    this.headerSize = records.DirHeader?.size ?? 0;
    this.directoryMapping = directories.mapping ?? layout.files.mapping;
    this.directoryRoom = this.disk.payloadOf(this.directoryMapping).size;
    this.root = this.makeDirectory();
    this.disk.noteFormatted();
  }

  /** The offset of a slot in its directory's content. */
  slotAt(index) {
    if (!this.layout.directories.aligned) return this.headerSize + index * this.entrySize;
    const perBlock = Math.floor(this.directoryRoom / this.entrySize);
    return Math.floor(index / perBlock) * this.directoryRoom + (index % perBlock) * this.entrySize;
  }

  bytesOf(slots) {
    return this.slotAt(slots - 1) + this.entrySize;
  }

  makeNode(mapping, count, rest) {
    const node = { mapping, ...this.disk.allocateFor(mapping, count), time: this.clock, ...rest };
    node.id = this.random.below(1000);
    node.number = this.inodes.includes(null) ? this.inodes.indexOf(null) : this.inodes.length;
    return (this.inodes[node.number] = node);
  }

  makeDirectory(parent, name = '/') {
    const { unit, fixed, initial = fixed } = this.layout.directories.length;
    const bytes = unit === 'blocks' ? initial * this.directoryRoom : initial;
    // With no empty mark, a directory is as long as its entries, and has room for a few more.
    const slots = !initial
      ? 0
      : unit === 'entries'
        ? initial
        : Math.floor((bytes - this.headerSize) / this.entrySize);
    const count =
      unit === 'blocks' ? initial : Math.ceil(this.bytesOf(slots || 9) / this.directoryRoom);
    const node = this.makeNode(this.directoryMapping, count, { name, slots: Array(slots).fill() });
    node.parent = parent ?? node;
    for (const block of node.blocks) this.directoryBlocks.add(block);
    if (this.layout.directories.dots === 'none') return node;
    this.insert(node, '.', node);
    this.insert(node, !parent && this.bugs.has('secondDot') ? '.' : '..', node.parent);
    return node;
  }

  insert({ slots }, name, node) {
    const hash = [...name].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 9973, 7);
    const first = this.habits.isHashed ? hash : 0;
    const order = slots.map((_, step) => (first + step) % slots.length);
    slots[order.find((index) => !isLive(slots[index])) ?? slots.length] = { name, node };
    this.clock += this.random.below(2);
  }

  find(path) {
    const names = path.split('/').slice(1);
    const name = names.pop();
    const slotOf = ({ slots }, wanted) =>
      slots.find((slot) => isLive(slot) && slot.name === wanted);
    const directory = names.reduce((parent, each) => slotOf(parent, each).node, this.root);
    return { directory, name, slot: slotOf(directory, name) };
  }

  mkdir(path) {
    const { directory, name } = this.find(path);
    this.insert(directory, name, this.makeDirectory(directory, name));
  }

  write(path, size) {
    const { bugs, disk } = this;
    const { mapping, minBlocks } = this.layout.files;
    const { directory, name } = this.find(path);
    const payload = disk.payloadOf(mapping);
    const filled = Math.ceil(size / payload.size);
    const mayHaveSpare =
      mapping.kind !== 'linked' && (mapping.kind !== 'contiguous' || mapping.count);
    const needed = filled + (size > 0 && mayHaveSpare ? this.habits.spareBlocks : 0);
    const count = Math.max(bugs.has('neverGrows') ? Math.min(needed, 2) : needed, minBlocks);
    const node = this.makeNode(mapping, count, { size });
    const { blocks } = node;
    while (blocks.length < needed) blocks.push(blocks.at(-1) + 1);
    this.writeContent(
      blocks.slice(0, bugs.has('neverWrites') ? 0 : filled),
      this.text(name, size),
      payload,
    );
    if (bugs.has('sizesRoundedUp'))
      node.size = Math.min(Math.ceil(size / 200) * 200, filled * payload.size);
    if (bugs.has('sizesNeverSaved') || (bugs.has('sizeLost') && size > 1000 && size < 2000)) {
      node.size = 0;
      node.isLost = !bugs.has('neverWrites') && size > 0 && blocks.length > Math.max(1, minBlocks);
    }
    if (bugs.has('noEndMark') && size > 3000) disk.next.set(blocks.at(-1), blocks.at(-1) + 1);
    this.insert(directory, name, node);
  }

  text(name, size) {
    const { chance, pick } = this.random;
    this.writesProse ??= chance(0.5);
    let text = '';
    for (let line = 0; text.length < size; line++) {
      text += this.writesProse
        ? pick(WORDS) + (chance(0.1) ? '\n' : ' ')
        : `${name} line ${line} abcdefghijklmnopqrstuvwxyz\n`;
    }
    return text.slice(0, size);
  }

  /** Through one buffer, so that the last block may end in a piece of the one before. */
  writeContent(blocks, text, { at, size }) {
    const { bugs, disk } = this;
    const buffer = disk.malloc(size);
    blocks.forEach((block, index) => {
      if (this.habits.litter !== 'buffers') buffer.fill(0);
      buffer.write(text.slice(index * size, (index + 1) * size), 'latin1');
      if (bugs.has('scrambles') && text.length > 2000 && index % 3 === 0) buffer.fill(0, 200, 400);
      const home = bugs.has('writesStraightOn') ? blocks[0] + index : block;
      if (home === block || !this.directoryBlocks.has(home))
        disk.image.set(buffer, disk.offsetOf(home) + at);
    });
  }

  remove(path) {
    const { directory, slot } = this.find(path);
    const { node } = slot;
    if (node.slots) this.writeDirectory(node);
    this.disk.writeMap(node);
    const kept = node.slots
      ? this.bugs.has('leaksDirectory') && node.blocks
      : this.bugs.has('leaksLastBlock') && node.blocks.slice(-1);
    this.disk.release(
      [...node.blocks, ...node.tables].filter((block) => !kept || !kept.includes(block)),
    );
    this.inodes[node.number] = null;
    const { slots } = directory;
    if (this.layout.entry.empty && !this.layout.directories.packed)
      return void (slot.isDeleted = true);
    if (this.layout.entry.empty) slots.push(undefined);
    else directory.staleSlot = slots.at(-1);
    slots.splice(slots.indexOf(slot), 1);
  }

  /** The bugs that strike once. */
  slipUp() {
    const [small, big, sub] = ['/small.txt', '/docs/big.txt', '/docs/sub'].map(
      (path) => this.find(path).slot.node,
    );
    if (this.bugs.has('freesTooMany')) this.disk.release([this.random.pick([big, sub]).blocks[0]]);
    if (this.bugs.has('sharesBlocks')) small.sharesWith = big;
    if (this.bugs.has('ghostDirectory')) this.insert(this.root, 'ghost', sub);
  }

  /** The fields of a node, whether they lie in its entry or in an i-node. */
  fieldsOf(node, isDot = true) {
    const { node: roles, entry, directories, inodes } = this.layout;
    const { slots, time } = node;
    const type = (slots ? roles.directory : roles.file).equals;
    const { field: flag, mask, equals } = inodes?.free ?? entry.empty ?? {};
    const { unit, field } = directories.length;
    const children = slots?.filter(
      (slot) => isLive(slot) && slot.name[0] !== '.' && slot.node.slots,
    );
    const bytes =
      slots && this.bytesOf(unit === 'bytes' ? slots.length : slots.filter(isLive).length);
    return {
      ...this.defaultsOf(inodes ? 'Inode' : 'DirEntry'),
      [flag]: 1 - equals,
      [field]: unit === 'blocks' ? node.blocks.length : (slots?.length ?? 0),
      ...this.disk.fieldsOf(node, this.layout.files.mapping),
      [roles.size]: slots ? (!isDot && this.bugs.has('sizeOnlyInDot') ? 0 : bytes) : node.size,
      [roles.directory.field]: mask ? type | mask : type,
      [roles.created]: time,
      [roles.modified]: time,
      [roles.accessed]: time + 1,
      [inodes?.links.field]: slots ? inodes?.links.emptyDirectory + children.length : 1,
      id: node.id,
      mode: slots ? 0o755 : 0o644,
      buffer: 0x55d1c0de0000 + 64 * (node.blocks[0] ?? 0),
    };
  }

  defaultsOf(record) {
    return Object.fromEntries(
      Object.entries(this.layout.records[record].fields).map(([name, { value }]) => [name, value]),
    );
  }

  /** Most teams only mark a slot as empty, and leave the rest of it as it was. */
  writeSlot(bytes, slot) {
    const { disk, habits, random } = this;
    const { entry, inodes, records } = this.layout;
    const store = (values) => disk.store(bytes, 0, 'DirEntry', values);
    if (habits.litter === 'padding' && random.chance(0.5)) {
      disk.litter(bytes);
      for (const [name, field] of Object.entries(records.DirEntry.fields)) {
        const kept = name === entry.name ? 40 : 0;
        bytes
          .subarray(field.at, field.at + disk.sizeOf(field.type))
          .subarray(kept)
          .fill(0);
      }
    }
    const isKept = slot && (isLive(slot) || habits.keepsDeleted);
    if (isKept) {
      const fields = inodes
        ? { inode: slot.node.number }
        : this.fieldsOf(slot.node, slot.name === '.');
      store({ ...fields, [entry.name]: slot.name });
    } else if (slot) bytes.fill(0);
    else if (habits.keepsDeleted || habits.litter === 'padding') store({ [entry.name]: '' });
    if (isLive(slot)) return;
    const { field, mask, equals } = entry.empty;
    store({ [field]: mask && isKept ? this.fieldsOf(slot.node)[field] & ~mask : equals });
  }

  writeDirectory(node) {
    const { disk, entrySize, headerSize, directoryRoom } = this;
    const bytes = disk.malloc(node.blocks.length * directoryRoom);
    if (headerSize > 0) {
      const live = node.slots.filter(isLive).length;
      disk.store(bytes.fill(0, 0, headerSize), 0, 'DirHeader', {
        dirName: node.name,
        self: node.blocks[0],
        live,
      });
    }
    [...node.slots, ...(node.staleSlot ? [node.staleSlot] : [])].forEach((slot, index) => {
      const place = bytes.subarray(this.slotAt(index)).subarray(0, entrySize);
      if (place.length === entrySize) this.writeSlot(place, slot);
    });
    const { at } = disk.payloadOf(node.mapping);
    node.blocks.forEach((block, index) =>
      bytes.copy(
        disk.image,
        disk.offsetOf(block) + at,
        index * directoryRoom,
        (index + 1) * directoryRoom,
      ),
    );
  }

  /** Where only its size says how many blocks a directory has, the spare ones are given back. */
  trim(node) {
    const { kind, count } = node.mapping;
    if (!node.slots || this.layout.entry.empty || kind !== 'contiguous' || count) return;
    this.disk.release(
      node.blocks.splice(Math.ceil(this.bytesOf(node.slots.length) / this.directoryRoom)),
    );
  }

  /** Every path below a directory, with its node. A ghost has no children of its own. */
  *walk(directory, path) {
    for (const { name, node } of directory.slots.filter(isLive)) {
      if (name[0] === '.') continue;
      yield { path: `${path}/${name}`, node };
      if (node.slots && node.parent === directory) yield* this.walk(node, `${path}/${name}`);
    }
  }

  finish() {
    const { disk, bugs, root } = this;
    const nodes = this.inodes.filter(Boolean);
    for (const node of nodes) this.trim(node);
    for (const node of nodes) {
      if (node.slots) this.writeDirectory(node);
      disk.writeMap(node);
    }
    if (this.layout.inodes)
      disk.writeInodes(this.inodes.map((node) => node && this.fieldsOf(node)));
    const isSpaceWrong = disk.finish(nodes, root, this.defaultsOf('VCB'));
    const items = [...this.walk(root, '')];
    const describe = ({ path, node }) => {
      if (node.slots) return { path, type: 'dir' };
      const content = disk.contentOf(node.sharesWith ?? node).subarray(0, node.size);
      return {
        path,
        type: 'file',
        size: node.size,
        sha256: createHash('sha256').update(content).digest('hex'),
      };
    };
    return {
      bytes: disk.image,
      tree: items.map(describe).sort((a, b) => (a.path < b.path ? -1 : 1)),
      isDamaged:
        isSpaceWrong ||
        bugs.has('secondDot') ||
        new Set(items.map(({ node }) => node)).size < items.length ||
        nodes.some(({ isLost, sharesWith }) => isLost || sharesWith),
    };
  }
}
