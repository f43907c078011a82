import { declare, fill, put, struct } from './structs.js';

const NOW = 1_790_000_000;

export class Program {
  constructor(random, design, bugs) {
    Object.assign(this, { random, design, bugs });
    const { pick, chance } = random;
    const { blockSize, blockCount, mapping, wide, listLength, free, empty } = design;
    this.image = Buffer.alloc((blockCount + 1) * blockSize);
    this.used = new Uint8Array(blockCount);
    this.next = new Map();
    this.directoryBlocks = new Set();
    this.clock = NOW;
    const time = pick([8, 8, 8, 4]);
    const isListed = mapping === 'extents' || mapping === 'pointers';
    this.listed = mapping === 'pointers' ? 24 : listLength;
    this.entry = struct(
      random,
      [
        ['name', 1, pick([20, 24, 32, 32, 64, 100, 255, 256]), true],
        !isListed && ['location', wide],
        isListed && ['list', wide, mapping === 'extents' ? 2 * listLength : 24],
        mapping === 'table' && ['table', 4],
        ['size', pick([4, 8])],
        ['type', empty === 'bit' ? pick([1, 4]) : pick([1, 4, 4, 2])],
        empty === 'flag' && ['inUse', pick([1, 4])],
        (design.hasCount || design.length === 'blocks') && ['blocks', 4],
        design.length === 'entries' && ['entries', 4],
        ...['created', 'modified', 'accessed']
          .slice(0, pick([0, 1, 2, 3, 3, 3]))
          .map((name) => [name, time]),
        chance(0.15) && ['id', 4],
        chance(0.15) && ['mode', 4],
        chance(0.15) && ['owner', 1, 16, true],
        chance(0.1) && ['memory', 8],
      ],
      design.isPacked,
    );
    const word = () => pick([4, 4, 8]);
    this.vcb = struct(
      random,
      [
        ['signature', 8],
        ['blockCount', word()],
        chance(0.9) && ['blockSize', word()],
        chance(0.95) && ['root', word()],
        chance(0.8) && ['mapStart', word()],
        chance(0.4) && ['mapBlocks', word()],
        chance(0.3) && ['rootBlocks', word()],
        (free === 'chain' || chance(0.2)) && ['firstFree', word()],
        design.hasCounter && ['freeCount', word()],
        chance(0.2) && ['memory', 8],
        chance(0.2) && ['label', 1, 32, true],
      ],
      false,
    );
    this.itemSize = free === 'flag' ? 8 : design.fatSize;
    this.fatBlocks = mapping === 'fat' ? Math.ceil((blockCount * this.itemSize) / blockSize) : 0;
    const mapBytes = { bitmap: blockCount / 8, bytemap: blockCount, extents: 1 }[free] ?? 0;
    this.mapBlocks = Math.ceil(mapBytes / blockSize);
    this.used.fill(1, 0, 1 + this.fatBlocks + this.mapBlocks);
    const linkSize = mapping === 'linked' ? (design.link === 'digits' ? 5 : 4) : 0;
    this.payload = { at: design.link === 'last' ? 0 : linkSize, size: blockSize - linkSize };
    this.root = this.makeDirectory();
    this.formatted = Uint8Array.from(this.used);
  }

  /** What malloc hands out: old pointers, small numbers and pieces of text. */
  malloc(length) {
    const { below, pick } = this.random;
    const bytes = Buffer.alloc(length + 8);
    for (let at = 0; this.design.isDirty && at < length; at += 8) {
      const word = pick([
        0,
        0,
        0,
        0,
        below(4000),
        0x55d1c0de0000 + 16 * below(9999),
        0x7f11e0160000 + below(65536),
        'text',
      ]);
      if (word === 'text')
        bytes.write(pick(['/usr/lib', 'ine 0012', 'GLIBC_2.', 'xt\0\0\0\0\0\0']), at);
      else put(bytes, at, 8, word);
    }
    return bytes.subarray(0, length);
  }

  allocate(count, isOneRun) {
    const blocks = [];
    for (let block = 0; blocks.length < count; block++) {
      if (!this.used[block]) blocks.push(block);
      else if (isOneRun) blocks.length = 0;
    }
    blocks.forEach((block, index) => {
      this.used[block] = 1;
      this.next.set(block, blocks[index + 1]);
    });
    return blocks;
  }

  makeDirectory(parent) {
    const { design, entry } = this;
    const wanted = design.empty === 'gapless' ? Math.min(design.slots, 8) : design.slots;
    const most = design.mapping === 'pointers' ? 24 : Infinity;
    const count = Math.min(
      most,
      Math.ceil((design.header + wanted * entry.size) / design.blockSize),
    );
    const fit = Math.floor((count * design.blockSize - design.header) / entry.size);
    const slots =
      design.fillsBlocks || design.length === 'blocks' || design.length === 'constant'
        ? fit
        : Math.min(fit, wanted);
    const node = {
      isDirectory: true,
      blocks: this.allocate(
        design.empty === 'gapless' ? 1 + (((entry.size * 9) / design.blockSize) | 0) : count,
        true,
      ),
      time: this.clock,
      slots: Array(slots).fill(undefined),
    };
    if (design.empty === 'gapless') node.slots = [];
    node.parent = parent ?? node;
    for (const block of node.blocks) this.directoryBlocks.add(block);
    this.insert(node, '.', node);
    this.insert(node, !parent && this.bugs.secondDot ? '.' : '..', node.parent);
    return node;
  }

  insert(directory, name, node) {
    const { slots } = directory;
    const hash = this.design.isHashed
      ? [...name].reduce((sum, letter) => sum * 31 + letter.charCodeAt(0), 7) % 9973
      : 0;
    const free = slots
      .map((_, step) => (hash + step) % slots.length)
      .find((index) => !slots[index] || slots[index].isDeleted);
    slots[free ?? slots.length] = { name, node };
    this.clock += this.random.below(2);
  }

  find(path) {
    const names = path.split('/').slice(1);
    const name = names.pop();
    const slotOf = (directory, wanted) =>
      directory.slots.find((slot) => slot && !slot.isDeleted && slot.name === wanted);
    const directory = names.reduce((parent, each) => slotOf(parent, each).node, this.root);
    return { directory, name, slot: slotOf(directory, name) };
  }

  mkdir(path) {
    const { directory, name } = this.find(path);
    this.insert(directory, name, this.makeDirectory(directory));
  }

  write(path, size) {
    const { design, payload, bugs } = this;
    const { directory, name } = this.find(path);
    const isCounted = design.mapping !== 'contiguous' || design.hasCount;
    const needed =
      Math.ceil(size / payload.size) +
      (size > 0 && isCounted && design.mapping !== 'linked' ? design.spare : 0);
    const table = design.mapping === 'table' ? this.allocate(1)[0] : undefined;
    const reserve = design.mapping === 'linked' ? Math.min(1, design.reserve) : design.reserve;
    const isOneRun =
      design.mapping === 'contiguous' || (design.mapping === 'extents' && design.listLength < 8);
    const blocks = this.allocate(
      Math.max(bugs.neverGrows ? Math.min(needed, 2) : needed, reserve),
      isOneRun,
    );
    while (blocks.length < needed) blocks.push(blocks.at(-1) + 1);
    const text = Array.from(
      { length: size / 30 + 1 },
      (_, line) => `${name} line ${line} abcdefghijklmnopqrstuvwxyz\n`,
    )
      .join('')
      .slice(0, size);
    const buffer = this.malloc(payload.size);
    blocks.slice(0, Math.ceil(size / payload.size)).forEach((block, index) => {
      if (!design.isDirty) buffer.fill(0);
      buffer.write(text.slice(index * payload.size, (index + 1) * payload.size), 'latin1');
      if (bugs.scrambled && size > 2000 && index % 3 === 0) buffer.fill(0, 200, 400);
      const home = bugs.straightThrough ? blocks[0] + index : block;
      const isSafe = home === block || !this.directoryBlocks.has(home);
      if (!bugs.neverWritten && isSafe) this.image.set(buffer, this.offsetOf(home) + payload.at);
    });
    const isLost = bugs.sizesNeverSaved || (bugs.sizeLost && size > 1000 && size < 2000);
    const stated = bugs.sizesTooLarge
      ? Math.min(Math.ceil(size / 200) * 200, Math.ceil(size / payload.size) * payload.size)
      : size;
    if (bugs.noEndMark && size > 3000) this.next.set(blocks.at(-1), blocks.at(-1) + 1);
    this.insert(directory, name, {
      blocks,
      table,
      size: isLost ? 0 : stated,
      isLost: isLost && !bugs.neverWritten && size > 0 && blocks.length > Math.max(1, reserve),
      time: this.clock,
    });
    this.link(blocks);
  }

  link(blocks) {
    const { mapping, link, blockSize } = this.design;
    for (const [index, block] of mapping === 'linked' ? blocks.entries() : []) {
      const at = this.offsetOf(block);
      if (link === 'digits') this.image.write(String(blocks[index + 1] ?? 0).padStart(5, '0'), at);
      else
        put(
          this.image,
          link === 'first' ? at : at + blockSize - 4,
          4,
          blocks[index + 1] ?? this.design.listEnd,
        );
    }
  }

  remove(path) {
    const { bugs, design } = this;
    const { directory, slot } = this.find(path);
    const { node } = slot;
    if (node.isDirectory) this.writeDirectory(node);
    const owned = [...node.blocks, ...(node.table ? [node.table] : [])];
    const released =
      node.isDirectory && bugs.leakDirectory
        ? []
        : !node.isDirectory && bugs.leakFile
          ? owned.slice(0, -1)
          : owned;
    for (const block of released) this.used[block] = 0;
    if (bugs.freeTooMany && !node.isDirectory && design.mapping !== 'fat' && !this.hasOverfreed) {
      this.hasOverfreed = this.root.blocks.at(-1) + 1;
    }
    if (design.empty === 'gapless') {
      directory.stale = directory.slots.at(-1);
      directory.slots.splice(directory.slots.indexOf(slot), 1);
    } else slot.isDeleted = true;
  }

  offsetOf(block) {
    return (block + 1) * this.design.blockSize;
  }

  extentsOf(blocks) {
    const runs = [];
    for (const block of blocks) {
      if (runs.at(-1)?.[0] + runs.at(-1)?.[1] === block) runs.at(-1)[1]++;
      else runs.push([block, 1]);
    }
    return runs;
  }

  listOf(blocks, rows) {
    const { mapping, listEnd } = this.design;
    const items = mapping === 'pointers' ? blocks : this.extentsOf(blocks).flat();
    return [
      ...items,
      ...Array(Math.max(0, rows * (mapping === 'pointers' ? 1 : 2) - items.length)).fill(listEnd),
    ];
  }

  valuesOf({ name, node }) {
    const { design, entry } = this;
    const { isDirectory, blocks, time } = node;
    const live = node.slots?.filter((slot) => slot && !slot.isDeleted).length;
    const bytes =
      design.header + (design.length === 'bytes' ? node.slots?.length : live) * entry.size;
    const isCopy = isDirectory && name !== '.' && design.parentCopyIsZero;
    const none =
      design.empty === 'location' && design.emptyLocation === design.listEnd
        ? -1 - design.listEnd
        : design.listEnd;
    const list = this.listOf(blocks, this.listed);
    list[0] = blocks[0] ?? (design.mapping === 'extents' ? design.listEnd : none);
    return {
      name,
      location: blocks[0] ?? none,
      list,
      table: node.table ?? -1,
      size: isDirectory ? (isCopy ? 0 : bytes) : node.size,
      type: design.empty === 'bit' ? 0x40 | Number(isDirectory) : design.kinds[isDirectory ? 0 : 1],
      inUse: design.inUse,
      blocks: blocks.length,
      entries: node.slots?.length ?? 0,
      created: time,
      modified: time,
      accessed: time + 1,
      id: (node.id ??= this.random.below(1000)),
      mode: isDirectory ? 0o755 : 0o644,
      owner: 'student',
      memory: 0x55d1c0de0000 + 64 * (blocks[0] ?? 0),
    };
  }

  /** What marks a slot as empty; the rest of it stays as it was. */
  emptyValues(slot) {
    const { empty, emptyType, emptyLocation, filler, inUse, mapping } = this.design;
    const kind = mapping === 'extents' && empty === 'location' ? 'name' : empty;
    return {
      name: { name: '' },
      filler: { name: filler },
      flag: { inUse: 1 - inUse },
      bit: { type: Number(slot?.node.isDirectory ?? 0) },
      type: { type: emptyType },
      location: { location: emptyLocation, list: [emptyLocation] },
    }[kind];
  }

  writeDirectory(node) {
    const { design, entry } = this;
    const bytes = this.malloc(node.blocks.length * design.blockSize);
    if (design.header > 0) bytes.fill(0, 0, design.header).write('dir');
    [...node.slots, ...(node.stale ? [node.stale] : [])].forEach((slot, index) => {
      const base = design.header + index * entry.size;
      if (slot && (!slot.isDeleted || design.keepsDeleted))
        fill(bytes, base, entry, this.valuesOf(slot));
      else if (slot) bytes.fill(0, base, base + entry.size);
      else if (design.fillsBlocks || design.keepsDeleted) fill(bytes, base, entry, { name: '' });
      if (!slot || slot.isDeleted)
        fill(bytes, base, entry, this.emptyValues(design.keepsDeleted ? slot : undefined));
      else if (slot.node.table) {
        this.listOf(slot.node.blocks, design.blockSize / 8).forEach((item, at) =>
          put(this.image, this.offsetOf(slot.node.table) + 4 * at, 4, item),
        );
      }
    });
    this.image.set(bytes, this.offsetOf(node.blocks[0]));
  }

  writeSpace(used) {
    const { design, image, itemSize, bugs } = this;
    const { blockCount, blockSize, free, bits, marks } = design;
    const map = this.offsetOf(1 + this.fatBlocks);
    const idle = [...used.keys()].filter((block) => !used[block]);
    const end = design.end === -1 && free === 'minus' ? -2 : design.end;
    const after = new Map(
      idle.map((block, index) => [block, idle[index + 1] ?? (bugs.pastEnd ? blockCount : end)]),
    );
    for (let block = 0; block < blockCount; block++) {
      const item = this.offsetOf(1) + block * itemSize;
      const link = used[block]
        ? (this.next.get(block) ?? end)
        : free === 'chain'
          ? after.get(block)
          : free === 'minus'
            ? -1
            : 0;
      if (free === 'flag') put(image, item, 8, (BigInt(link) << 32n) + BigInt(used[block]));
      else if (this.fatBlocks > 0 && link !== 0) put(image, item, itemSize, link);
      if (free === 'bytemap') image[map + block] = marks[used[block]];
      if (free === 'bitmap' && used[block] === bits.used)
        image[map + ((block ^ bits.flip) >> 3)] |= 1 << ((block ^ bits.flip) & 7);
    }
    if (free === 'extents') {
      const runs = this.extentsOf(idle);
      runs.at(-1)[1] += bugs.pastEnd ? 2 : 0;
      image.fill(design.listEnd & 0xff, map, map + blockSize);
      runs.flat().forEach((item, at) => put(image, map + 4 * at, 4, item));
    }
    return idle;
  }

  finish() {
    const { design, image, bugs } = this;
    const { blockSize, blockCount } = design;
    const tree = [];
    let isShared = false;
    const owned = new Set([...this.formatted.keys()].filter((block) => this.formatted[block]));
    const visit = (directory, path) => {
      this.writeDirectory(directory);
      for (const { name, node, isDeleted } of directory.slots.filter(Boolean)) {
        if (isDeleted || name === '.' || name === '..') continue;
        isShared ||= node.blocks.some((block) => owned.has(block));
        for (const block of [...node.blocks, node.table ?? 0]) owned.add(block);
        tree.push({ path: `${path}/${name}`, node });
        if (node.isDirectory) visit(node, `${path}/${name}`);
      }
    };
    visit(this.root, '');
    const used = bugs.staleMap ? this.formatted : this.used;
    if (this.hasOverfreed) used[this.hasOverfreed] = 0;
    const idle = this.writeSpace(used);
    const freeCount = bugs.staleCounter
      ? this.formatted.filter((mark) => !mark).length
      : idle.length;
    image.set(this.malloc(blockSize), blockSize);
    fill(image, blockSize, this.vcb, {
      signature: BigInt(this.random.below(2 ** 31)) * 0x1000193n,
      blockCount,
      blockSize,
      root: this.root.blocks[0],
      mapStart: this.mapBlocks > 0 ? 1 + this.fatBlocks : 1,
      mapBlocks: this.mapBlocks || this.fatBlocks,
      rootBlocks: this.root.blocks.length,
      firstFree: idle[0],
      freeCount,
      memory: 0x55d1c0de1230,
      label: 'SampleVolume',
    });
    image.write('CSC-415 - Operating Systems File System Partition Header\n\n');
    [
      0x526f626572742042n,
      blockCount * blockSize,
      blockSize,
      blockCount,
      0,
      0,
      0x4220747265626f52n,
    ].forEach((value, index) => put(image, 64 + 8 * index, 8, value));
    image.write('Untitled\n\n', 120);
    const contentOf = ({ blocks, size }) =>
      Buffer.concat(
        blocks.map((block) =>
          image.subarray(this.offsetOf(block) + this.payload.at).subarray(0, this.payload.size),
        ),
      ).subarray(0, size);
    return {
      bytes: image,
      tree: tree.map(({ path, node }) =>
        node.isDirectory ? { path, type: 'dir' } : { path, type: 'file', content: contentOf(node) },
      ),
      isDamaged:
        used.some((mark, block) => Boolean(mark) !== owned.has(block)) ||
        (design.hasCounter && freeCount !== idle.length) ||
        bugs.pastEnd ||
        bugs.secondDot ||
        bugs.noEndMark ||
        isShared ||
        tree.some(({ node }) => node.isLost),
      source: declare('DirEntry', this.entry) + declare('VolumeControl', this.vcb),
    };
  }
}
