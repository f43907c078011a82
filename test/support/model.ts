import { FsError, formatVolume } from '@fs/core';
import { Volume, mountDevice } from '@fs/core/engine';
import { expect } from 'vitest';
import { MemoryDevice } from '../../packages/core/src/device/memory.js';
import { seeded } from './random.js';
import { byPath, complaintsOf, sha256, treeOf } from './tree.js';

const TIME = 1_700_000_000;
/** The model knows no capacities, so any step may end in one of these. */
const OUT_OF_ROOM = ['ENOSPC', 'EFBIG'];

const parentOf = (path) => path.slice(0, path.lastIndexOf('/')) || '/';
const isBelow = (path, top) => path === top || path.startsWith(`${top}/`);

function spliced(bytes, position, data) {
  const result = new Uint8Array(Math.max(bytes.length, position + data.length));
  result.set(bytes);
  result.set(data, position);
  return result;
}

/**
 * Runs random operations on a volume and on a plain map of paths, and then `fills` the volume. After
 * each, the two must agree and fsck must be clean; a refusal must write nothing.
 * `judge(bytes, tree)` lets an outside tool look, half way and at the end.
 */
export function runModel(geometry, seed, { steps = 120, fills = true, judge = undefined } = {}) {
  const model = new Model(geometry, seed);
  for (let step = 0; step < steps; step++) model.attempt(model.randomStep());
  model.compareAll(judge);
  if (fills) model.fill();
  for (let step = 0; step < steps / 4; step++) model.attempt(model.randomStep());
  model.compareAll(judge);
  model.empty();
}

class Model {
  /** From path to `{ type, bytes, target }`. Hard links share one object. */
  nodes = new Map([['/', { type: 'dir' }]]);
  handles = [];
  commits = 0;
  serial = 0;

  constructor(geometry, seed) {
    this.options = { type: geometry.type, format: geometry.format, time: TIME };
    this.random = seeded(seed);
    this.image = new MemoryDevice(formatVolume({ ...geometry, time: TIME }).bytes);
    const commit = this.image.commit.bind(this.image);
    this.image.commit = (change) => {
      this.commits++;
      commit(change);
    };
    this.volume = this.open();
    this.traits = this.volume.mount.fs.traits;
    this.fresh = this.volume.info();
    this.original = this.volume.readdir('/').map((name) => `/${name}`);
    for (const path of this.original) this.nodes.set(path, { type: 'dir' });
  }

  open() {
    return new Volume(mountDevice(this.image, this.options));
  }

  /** A step is `{ label, refusal, run, apply }`. Returns whether it went through. */
  attempt({ label, refusal, run, apply }) {
    const before = this.commits;
    let code;
    try {
      run();
    } catch (error) {
      if (!(error instanceof FsError)) throw error;
      code = error.code;
      expect([refusal, ...OUT_OF_ROOM], `${label}: ${error.message}`).toContain(code);
      expect(this.commits, `${label} was refused, yet wrote`).toBe(before);
      return false;
    }
    expect(refusal, `${label} should be refused`).toBeUndefined();
    apply();
    expect(complaintsOf(this.volume.check()), `after ${label}`).toEqual([]);
    const paths = this.volume.list('/', { recursive: true }).map(({ path }) => path);
    expect(['/', ...paths].sort(), `after ${label}`).toEqual([...this.nodes.keys()].sort());
    return true;
  }

  compareAll(judge) {
    const expected = [...this.nodes]
      .filter(([path]) => path !== '/')
      .map(([path, { type, bytes, target }]) =>
        type === 'file'
          ? { path, type, size: bytes.length, sha256: sha256(bytes) }
          : { path, type, ...(target && { target }) },
      )
      .sort(byPath);
    expect(treeOf(this.open())).toEqual(expected);
    judge?.(this.image.bytes, expected);
  }

  /** Writes ever smaller files until not even an empty one fits. */
  fill() {
    for (let size = Math.min(this.traits.maxFileSize, this.fresh.freeBytes >> 2); ;) {
      if (this.attempt(this.writeFile(this.newPath(), size))) continue;
      if (size === 0) return;
      size >>= 2;
    }
  }

  /** Removing everything must give every i-node back. That no block stays is fsck's to see. */
  empty() {
    for (const { file } of this.handles.splice(0)) file.close();
    for (const path of this.paths((_, each) => each !== '/' && parentOf(each) === '/')) {
      if (!this.original.includes(path)) expect(this.attempt(this.remove(path, true))).toBe(true);
    }
    expect(this.volume.info().freeInodes).toBe(this.fresh.freeInodes);
  }

  paths(test) {
    return [...this.nodes]
      .filter(([path, node]) => !this.original.includes(path) && test(node, path))
      .map(([path]) => path);
  }

  pick(type) {
    return this.random.pick(this.paths((node, path) => (type ? node.type === type : path !== '/')));
  }

  newPath() {
    const { random, traits } = this;
    const longest = Math.min(traits.maxNameLength, 60);
    const stem = `${random.pick(['f', 'N', 'é', 'a b', 'x.y'])}${(this.serial++).toString(36)}`;
    const length = random.pick([0, 0, random.below(longest), longest]);
    const name = stem + '_'.repeat(Math.max(0, length - Buffer.byteLength(stem)));
    return `${this.pick('dir').replace(/\/$/, '')}/${name}`;
  }

  size() {
    const { random } = this;
    const blocks = random.pick([
      0,
      1,
      1,
      2,
      7,
      12,
      13,
      random.below(30),
      random.chance(0.3) ? 140 : 3,
    ]);
    return Math.max(
      0,
      blocks * this.fresh.blockSize + random.pick([0, 0, -1, 1, -32, random.below(500)]),
    );
  }

  isOpen(path) {
    return this.handles.some((handle) => isBelow(handle.path, path));
  }

  hasChildren(path) {
    return [...this.nodes.keys()].some((other) => other !== path && isBelow(other, path));
  }

  randomStep() {
    const { random } = this;
    const [file, any] = [this.pick('file'), this.pick()];
    const handle = random.pick(this.handles);
    const choices = [
      () => this.writeFile(this.newPath(), this.size()),
      () => this.writeFile(this.newPath(), random.below(100)),
      () => this.mkdir(this.newPath()),
      () => this.symlink(this.newPath()),
      () => this.abandonedTransaction(),
      any && (() => this.mkdir(any)),
      any && (() => this.remove(any, random.chance(0.4))),
      any && (() => this.rename(any, this.newPath())),
      any && (() => this.rename(any, this.pick(this.nodes.get(any).type))),
      any && (() => this.copy(any, this.newPath())),
      file && (() => this.writeFile(file, this.size())),
      file && (() => this.link(file, this.newPath())),
      file && (() => this.openFile(file)),
      file && (() => this.batch(file)),
      handle && (() => this.useHandle(handle)),
      handle && (() => this.useHandle(handle)),
      handle && (() => this.useHandle(handle)),
    ];
    return random.pick(choices.filter(Boolean))();
  }

  unless(type) {
    return this.traits.types.includes(type) ? undefined : 'ENOTSUP';
  }

  writeFile(path, size) {
    const bytes = this.random.bytes(size);
    return {
      label: `write ${size} bytes to ${path}`,
      run: () => this.volume.writeFile(path, bytes),
      apply: () =>
        this.nodes.set(path, Object.assign(this.nodes.get(path) ?? { type: 'file' }, { bytes })),
    };
  }

  mkdir(path) {
    return {
      label: `mkdir ${path}`,
      refusal: this.nodes.has(path) ? 'EEXIST' : this.unless('dir'),
      run: () => this.volume.mkdir(path),
      apply: () => this.nodes.set(path, { type: 'dir' }),
    };
  }

  symlink(path) {
    const target = 't'.repeat(this.random.pick([1, 59, 60, 100]));
    return {
      label: `symlink ${path}`,
      refusal: this.unless('symlink'),
      run: () => this.volume.symlink(target, path),
      apply: () => this.nodes.set(path, { type: 'symlink', target }),
    };
  }

  link(existing, path) {
    return {
      label: `link ${existing} ${path}`,
      refusal: this.traits.hardLinks ? undefined : 'ENOTSUP',
      run: () => this.volume.link(existing, path),
      apply: () => this.nodes.set(path, this.nodes.get(existing)),
    };
  }

  remove(path, recursive) {
    const isDirectory = this.nodes.get(path).type === 'dir';
    return {
      label: `remove ${path}`,
      refusal: this.isOpen(path)
        ? 'EBUSY'
        : !recursive && this.hasChildren(path)
          ? 'ENOTEMPTY'
          : undefined,
      run: () =>
        isDirectory && !recursive ? this.volume.rmdir(path) : this.volume.rm(path, { recursive }),
      apply: () =>
        [...this.nodes.keys()]
          .filter((each) => isBelow(each, path))
          .forEach((each) => this.nodes.delete(each)),
    };
  }

  rename(from, to) {
    const isNothing = this.nodes.get(from) === this.nodes.get(to);
    const inTheWay = this.isOpen(to) ? 'EBUSY' : this.hasChildren(to) ? 'ENOTEMPTY' : undefined;
    const moved = (path) => (isBelow(path, from) ? to + path.slice(from.length) : path);
    return {
      label: `rename ${from} ${to}`,
      refusal: isNothing
        ? undefined
        : isBelow(to, from)
          ? 'EINVAL'
          : to === '/'
            ? 'EBUSY'
            : inTheWay,
      run: () => this.volume.rename(from, to),
      apply: () => {
        if (isNothing) return;
        this.nodes.delete(to);
        this.nodes = new Map([...this.nodes].map(([path, node]) => [moved(path), node]));
        for (const handle of this.handles) handle.path = moved(handle.path);
      },
    };
  }

  copy(from, to) {
    return {
      label: `copy ${from} ${to}`,
      refusal: isBelow(to, from) ? 'EINVAL' : undefined,
      run: () => this.volume.cp(from, to, { recursive: true }),
      apply: () => {
        for (const [path, node] of [...this.nodes]) {
          if (isBelow(path, from)) this.nodes.set(to + path.slice(from.length), { ...node });
        }
      },
    };
  }

  /** Steps in one transaction that each read what the one before only noted. */
  batch(file) {
    const [made, copied] = [this.newPath(), this.newPath()];
    const [first, second] = [this.random.bytes(this.size()), this.random.bytes(this.size())];
    const { volume } = this;
    return {
      label: `batch on ${file}`,
      run: () =>
        volume.transaction(() => {
          volume.writeFile(made, first);
          volume.appendFile(made, second);
          volume.cp(file, copied);
          volume.writeFile(file, volume.readFile(made));
          volume.unlink(made);
        }),
      apply: () => {
        this.nodes.set(copied, { ...this.nodes.get(file) });
        this.nodes.get(file).bytes = spliced(first, first.length, second);
      },
    };
  }

  abandonedTransaction() {
    const { run } = this.writeFile(this.newPath(), this.size());
    return {
      label: 'a transaction that fails',
      refusal: 'ENOENT',
      run: () => this.volume.transaction(() => [run(), this.volume.unlink('/missing')]),
    };
  }

  openFile(path) {
    const mode = this.random.pick(['r+', 'r+', 'a+', 'w+']);
    let file;
    return {
      label: `open ${path} ${mode}`,
      run: () => (file = this.volume.open(path, mode)),
      apply: () => {
        if (mode === 'w+') this.nodes.get(path).bytes = new Uint8Array(0);
        if (this.handles.push({ path, file, mode }) > 2) this.handles.shift().file.close();
      },
    };
  }

  useHandle({ path, file, mode }) {
    const { random } = this;
    const node = this.nodes.get(path);
    const position = random.pick([
      0,
      node.bytes.length,
      random.below(node.bytes.length),
      this.size(),
    ]);
    const data = random.bytes(random.pick([1, 700, this.size() + 1]));
    const action = random.pick(['write', 'write', 'read', 'truncate']);
    const label = `${action} ${data.length} bytes of ${path} at ${position}`;
    file.seek(position);
    if (action === 'write') {
      const start = mode === 'a+' ? node.bytes.length : position;
      return {
        label,
        run: () => file.write(data),
        apply: () => (node.bytes = spliced(node.bytes, start, data)),
      };
    }
    if (action === 'truncate') {
      const bytes = spliced(node.bytes, position, []).subarray(0, position);
      return { label, run: () => file.truncate(position), apply: () => (node.bytes = bytes) };
    }
    const expected = node.bytes.subarray(position, position + data.length);
    return {
      label,
      run: () => expect(sha256(data.subarray(0, file.read(data))), label).toBe(sha256(expected)),
      apply: () => expect(file.position).toBe(position + expected.length),
    };
  }
}
