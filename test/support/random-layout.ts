// Volumes like those that student teams hand in: a random design, used, untidy and often damaged.
import { Mount } from '@fs/core/engine';
import { layoutFormat } from '@fs/core/layout';
import { MemoryDevice } from '../../packages/core/src/device/memory.js';
import { formatVolume, openVolume } from '../../packages/core/src/volume/open.js';
import { randomDesign } from './random-design.js';
import { seeded } from './random.js';
import { byPath, sha256 } from './tree.js';

const TIME = 1_710_000_000;
const WORDS = 'the a file block of system reads writes each volume and disk free'.split(' ');

/**
 * One seeded volume.
 * - `damage`: true, false or a key of `DAMAGE`; by default, four volumes in ten are damaged.
 * - `fresh`: formatted and never used.
 * - `exotic`: see `randomDesign`.
 *
 * It returns `image`, `layout`, C `source`, the true `tree` (sorted `{path, type, size, sha256}`)
 * and `defects`: the codes that a check must report as errors; none for a sound volume.
 */
export function randomVolume(seed, { damage, fresh = false, exotic = false, blocks = 19531 } = {}) {
  const { layout, source } = randomDesign(seed, { exotic });
  const random = seeded(seed ^ 0x5eed);
  const workshop = new Workshop(layout, random, blocks);
  if (!fresh) workshop.runScript();
  workshop.litter();
  const wanted = damage ?? (!fresh && random.chance(0.4));
  const kinds = Object.keys(DAMAGE).filter(
    (kind) => !DAMAGE[kind].fits || DAMAGE[kind].fits(layout),
  );
  const kind = wanted === true ? random.pick(kinds) : kinds.find((each) => each === wanted);
  if (kind) DAMAGE[kind].apply(workshop);
  const defects = kind ? [DAMAGE[kind].code] : [];
  return { image: workshop.image, layout, source, tree: workshop.tree(), defects, damage: kind };
}

/** The bugs that the survey's volumes had, as far as metadata shows them. */
export const DAMAGE = {
  leak: {
    code: 'block-leaked',
    apply: (shop) => shop.change(({ space }) => space.take(shop.random.between(1, 9))),
  },
  markedFree: {
    code: 'block-marked-free',
    fits: ({ fat, free }) => !fat && free.kind !== 'chain',
    apply: (shop) =>
      shop.change((fs) => fs.space.release(shop.firstBlockOf('/docs/big.txt', fs), 1)),
  },
  counter: {
    code: 'free-count',
    fits: ({ counters }) => counters.freeBlocks !== undefined,
    apply(shop) {
      const { at, type } = shop.layout.records.VCB.fields[shop.layout.counters.freeBlocks];
      const { offset } = shop
        .mount()
        .fs.areas()
        .find(({ kind }) => kind === 'vcb');
      shop.image.fill(0, offset + at, offset + at + sizeOf(type));
    },
  },
  shared: {
    code: 'block-shared',
    fits: ({ files, inodes }) => !inodes && files.mapping.start && !files.mapping.table,
    apply(shop) {
      const { at, type } = shop.layout.records.DirEntry.fields[shop.layout.files.mapping.start];
      const entry = shop.slotOf('/small.txt');
      const bytes = entry.read();
      bytes.set(
        shop
          .slotOf('/docs/big.txt')
          .read()
          .subarray(at, at + sizeOf(type)),
        at,
      );
      entry.write(bytes);
      shop.files.set('/small.txt', shop.files.get('/docs/big.txt').subarray(0, 90));
    },
  },
  sizeLost: {
    code: 'size-mismatch',
    fits: ({ files, volume }) =>
      files.minBlocks < 2 &&
      !volume.clusters &&
      (files.mapping.kind !== 'contiguous' || files.mapping.count),
    apply(shop) {
      shop.change((fs) => fs.nodes.setSize(shop.nodeOf('/docs/sub/mid.txt', fs), 0));
      shop.files.set('/docs/sub/mid.txt', new Uint8Array(0));
    },
  },
  ghost: {
    code: 'block-shared',
    fits: ({ inodes, directories }) => !inodes && directories.dots !== 'none',
    apply(shop) {
      shop.volume().writeFile('/ghost', '');
      shop.change((fs) => {
        const node = shop.nodeOf('/ghost', fs);
        fs.nodes.storageOf(node).map.truncate(node, 0);
      });
      const bytes = shop.slotOf('/docs/sub').read();
      bytes.set(
        Buffer.from('ghost\0'),
        shop.layout.records.DirEntry.fields[shop.layout.entry.name].at,
      );
      shop.slotOf('/ghost').write(bytes);
      shop.files.set('/ghost', undefined);
    },
  },
};

function sizeOf(type) {
  const [, base, count = 1] = /^(\w+)(?:\[(\d+)\])?$/.exec(type);
  return count * (base === 'Extent' ? 8 : Number(base.replace(/\D/g, '') || 8) / 8);
}

class Workshop {
  /** Each path's content; undefined for a directory. */
  files = new Map();

  constructor(layout, random, blocks) {
    this.layout = layout;
    this.random = random;
    this.format = layoutFormat(layout);
    this.image = formatVolume({ format: this.format, size: blocks * 512, time: TIME }).bytes;
  }

  /** Raw writes go behind a volume's back, so it is opened anew each time. */
  volume() {
    return openVolume(this.image, { format: this.format, time: TIME + this.random.below(60) });
  }

  mount() {
    return new Mount(new MemoryDevice(this.image), { format: this.format });
  }

  change(action) {
    const mount = this.mount();
    mount.change(() => action(mount.fs));
  }

  /** What the survey ran on every project: three directories, five files, then some removals. */
  runScript() {
    const volume = this.volume();
    volume.transaction(() => {
      for (const path of ['/docs', '/docs/sub', '/olddir']) {
        volume.mkdir(path);
        this.files.set(path, undefined);
      }
      const sizes = {
        '/temp.txt': 1400,
        '/small.txt': 90,
        '/gone.txt': 1100,
        '/docs/sub/mid.txt': 1300,
      };
      for (const [path, size] of Object.entries(sizes)) this.write(volume, path, size);
      if (this.random.chance(0.6)) this.write(volume, '/docs/empty.txt', 0);
    });
    this.remove('/temp.txt');
    this.write(this.volume(), '/docs/big.txt', 5000);
    this.remove('/gone.txt');
    this.remove('/olddir');
  }

  write(volume, path, size) {
    let text = '';
    while (text.length < size)
      text += this.random.pick(WORDS) + (this.random.chance(0.1) ? '\n' : ' ');
    this.files.set(path, Buffer.from(text.slice(0, size)));
    volume.writeFile(path, this.files.get(path));
  }

  /** Most teams only mark the slot, and leave the rest of the entry as it was. */
  remove(path) {
    const { entry, directories, records } = this.layout;
    const slot = this.slotOf(path);
    const old = slot.read();
    this.volume().rm(path, { recursive: true });
    this.files.delete(path);
    this.keepsStale ??= this.random.chance(0.6);
    if (!this.keepsStale || !entry.empty || directories.packed) return;
    const { field, mask, equals } = entry.empty;
    const { at, type } = records.DirEntry.fields[field];
    const length = field === entry.name ? equals.length + 1 : sizeOf(type);
    const marked = slot.read().subarray(at, at + length);
    old.set(mask ? old.subarray(at, at + length).map((byte) => byte & ~mask) : marked, at);
    slot.write(old);
  }

  /** Leaves old heap contents wherever a C program that never clears its buffers would. */
  litter() {
    const { random, layout, image } = this;
    const { fs } = this.mount();
    const junk = (bytes, from, to) => {
      const heap = Buffer.concat([
        random.bytes(4),
        Buffer.from([0xd4, 0x55, 0, 0]),
        Buffer.from('ple/Volu'),
      ]);
      for (let at = from; at < to; at++) bytes[at] = heap[at % 16];
    };
    const vcb = fs.areas().find(({ kind }) => kind === 'vcb');
    const vcbEnd = vcb.offset + layout.records.VCB.size;
    if (random.chance(0.3)) junk(image, vcbEnd, vcbEnd + random.between(8, 200));
    if (!random.chance(0.45)) return;
    const { size, fields } = layout.records.DirEntry;
    const covered = new Uint8Array(size);
    for (const { at, type } of Object.values(fields)) covered.fill(1, at, at + sizeOf(type));
    const name = fields[layout.entry.name];
    const directories = ['/', ...[...this.files.keys()].filter((path) => !this.files.get(path))];
    for (const slot of directories.flatMap((path) => this.slotsOf(fs, this.nodeOf(path, fs)))) {
      if (!random.chance(0.5)) continue;
      const bytes = slot.read();
      covered.forEach((isField, at) => isField || junk(bytes, at, at + 1));
      junk(bytes, bytes.indexOf(0, name.at) + 1, name.at + Math.min(40, sizeOf(name.type)));
      slot.write(bytes);
    }
  }

  slotsOf(fs, directory) {
    const slots = [];
    for (const area of fs.directories.areasOf(directory)) {
      if (area.kind === 'node-header') continue;
      if (area.skip) slots.at(-1).push(area);
      else slots.push([area]);
    }
    return slots.map((pieces) => ({
      offset: pieces[0].offset,
      read: () =>
        Buffer.concat(
          pieces.map(({ offset, length }) => this.image.subarray(offset, offset + length)),
        ),
      write: (bytes) =>
        pieces.forEach(({ offset, length, skip = 0 }) =>
          this.image.set(bytes.subarray(skip, skip + length), offset),
        ),
    }));
  }

  entryOf(path, fs) {
    let found = { node: fs.root };
    for (const name of path.split('/').filter(Boolean)) {
      const parent = found.node;
      found = { ...fs.directories.list(parent).find((entry) => entry.name === name), parent };
    }
    return found;
  }

  nodeOf(path, fs) {
    return this.entryOf(path, fs).node;
  }

  slotOf(path) {
    const { fs } = this.mount();
    const { parent, offset } = this.entryOf(path, fs);
    return this.slotsOf(fs, parent).find((slot) => slot.offset === offset);
  }

  firstBlockOf(path, fs) {
    const node = this.nodeOf(path, fs);
    const starts = [];
    fs.nodes.storageOf(node).map.walk(
      node,
      (start) => starts.push(start),
      () => {},
    );
    return starts[0];
  }

  tree() {
    const describe = ([path, content]) =>
      content
        ? {
            path,
            type: 'file',
            size: content.length,
            sha256: sha256(content),
          }
        : { path, type: 'dir' };
    return [...this.files].map(describe).sort(byPath);
  }
}
