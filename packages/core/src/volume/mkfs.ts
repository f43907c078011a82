import { type Environment, hashText, liveEnvironment } from '../base/environment.js';
import { FsError } from '../base/errors.js';
import { mergeRanges, rangeOf } from '../base/extents.js';
import { formatSize, listOf } from '../base/text.js';
import { type Device, type Patch, ZEROS } from '../device/device.js';
import { overlay, zerosPatch } from '../device/patches.js';
import { Transaction } from '../device/transaction.js';
import { ignoreFaults } from '../findings/finding.js';
import { reverseMapOf } from '../fsck/reverse-map.js';
import { rootOf } from '../fsck/tree.js';
import { DISK_OPTIONS, type NewDisk, newDiskOf } from '../partitions/new-disk.js';
import { finishChange } from '../parts/edits.js';
import type { FileSystem } from '../parts/file-system.js';
import type { Format, MakeRequest, Maker } from '../parts/format.js';
import { offsetOf } from '../parts/geometry.js';
import type { Item } from '../parts/node.js';
import { Importer } from './importer.js';
import { preflight, refusalOf } from './preflight.js';
import { type Headroom, type Sizing, findSizing, measureContent } from './sizing.js';
import { childrenOf } from './stats.js';

export interface MakeOptions {
  readonly format: Format;
  /** The name by which it was chosen, where that is one of its aliases. */
  readonly type?: string;
  /** `auto` finds a tight size and i-node count for `content`. */
  readonly size?: number | 'auto';
  readonly headroom?: Headroom;
  readonly blockSize?: number;
  readonly nodeCount?: number;
  readonly label?: string;
  readonly options?: Readonly<Record<string, string>>;
  /** A directory whose items the new root gets. */
  readonly content?: Item;
  readonly environment?: Environment;
  /** Where the device starts in its disk. */
  readonly offset?: number;
  /** The size where none is given and the format has a choice: that of the partition. */
  readonly room?: number;
  /** The device that it will be saved to, which may then start on the content early. */
  readonly destination?: Device;
}

/** A whole new volume, held in memory but for its files' content. */
export interface NewVolume {
  readonly fs: FileSystem;
  /** Bytes that it takes, with the partition table around it if it has one. */
  readonly size: number;
  readonly newDisk: NewDisk | undefined;
  /** Commits it as one change. What the device held before no longer shows. */
  saveTo(device: Device): void;
}

const SETTINGS = {
  size: 'size',
  blockSize: 'block size',
  nodeCount: 'i-node count',
  label: 'label',
} as const;

/** Lays out a new volume with its content, or says everything that stands in the way. */
export function buildVolume(options: MakeOptions): NewVolume {
  const builder = new VolumeBuilder(options);
  const { size = builder.defaultSize, nodeCount } = options;
  const sizing = size === 'auto' ? builder.fit(nodeCount, options.headroom) : { size, nodeCount };
  const problems: FsError[] = [];
  try {
    const volume = builder.build(sizing, problems, options.destination);
    if (problems.length === 0) return volume;
  } catch (error) {
    if (!(error instanceof FsError) || error.code !== 'ENOSPC') throw error;
    problems.push(builder.withAdvice(error, sizing));
  }
  throw refusalOf(problems);
}

class VolumeBuilder {
  private readonly format: Format;
  private readonly maker: Maker;
  private readonly environment: Environment;
  private readonly items: readonly Item[];
  private readonly request: MakeRequest;
  private readonly newDisk: NewDisk | undefined;

  constructor(private readonly options: MakeOptions) {
    const { format, type = format.name, blockSize, label, offset = 0 } = options;
    const { maker } = format;
    if (!maker) throw new FsError('ENOTSUP', `${type} volumes can be read, but not made`);
    this.format = format;
    this.maker = maker;
    this.environment = options.environment ?? liveEnvironment;
    this.items = options.content?.children ?? [];
    const seed = JSON.stringify([
      type,
      options.size,
      blockSize,
      label,
      offset,
      digestOf(this.items),
    ]);
    this.newDisk = newDiskOf(options.options ?? {}, this.environment, seed);
    const rootNames = this.items.map(({ name }) => name);
    this.request = {
      type,
      blockSize,
      label,
      offset: this.newDisk?.offset ?? offset,
      seed,
      rootNames,
      options: options.options ?? {},
    };
    this.requireKnownSettings();
  }

  get defaultSize(): number | undefined {
    return this.maker.takes.includes('size') ? this.options.room : undefined;
  }

  /** What the format cannot hold is left out, and added to `problems`. */
  build(sizing: Sizing, problems: FsError[] = [], destination?: Device): NewVolume {
    const { format, environment, newDisk } = this;
    let target: Device | undefined;
    const disk = new Transaction({
      size: 0,
      read: (offset, into) => ZEROS.read(offset, into),
      // A partition table moves every patch.
      foresee: newDisk ? undefined : (patch) => destination?.foresee?.(patch),
      commit: (change) => {
        if (!target) return;
        const isFresh = target.size === 0;
        const patches = isFresh ? change.patches : overOld(fs, change.patches);
        target.commit?.({
          size: Math.max(size, target.size),
          patches: enclose?.(patches, isFresh) ?? patches,
        });
      },
    });
    const room = newDisk && sizing.size !== undefined ? newDisk.roomIn(sizing.size) : sizing.size;
    this.maker.make(disk, { ...this.request, ...sizing, size: room }, environment);
    const fs = format.open(disk, environment, ignoreFaults);
    if (this.options.content) this.fill(fs, this.options.content, problems);
    const size = newDisk ? Math.max(sizing.size ?? 0, newDisk.around(disk.size)) : disk.size;
    const enclose = newDisk?.enclose(size, fs.traits);
    return {
      fs,
      size,
      newDisk,
      saveTo(device) {
        if (!device.commit) throw new FsError('EROFS', 'the image is open for reading only');
        target = device;
        disk.save();
      },
    };
  }

  fit(nodeCount: number | undefined, headroom?: Headroom): Sizing {
    return findSizing(this.maker, measureContent(this.items), nodeCount, headroom, (sizing) => {
      const { geometry, space } = this.build(sizing).fs;
      return space.countFree() * geometry.blockSize;
    });
  }

  /** Adds to a lack of space the size and i-node count that would do. */
  withAdvice(error: FsError, asked: Sizing): FsError {
    const attempt = (nodeCount: number | undefined): Sizing | undefined => {
      try {
        const sizing = this.fit(nodeCount);
        this.build(sizing);
        return sizing;
      } catch (failure) {
        if (failure instanceof FsError) return undefined;
        throw failure;
      }
    };
    const { size, nodeCount } =
      (asked.nodeCount === undefined ? undefined : attempt(asked.nodeCount)) ??
      attempt(undefined) ??
      {};
    const flags = [
      ...(size === undefined ? [] : [`-s ${size / 1024}k (${formatSize(size)})`]),
      ...(nodeCount === undefined || nodeCount === asked.nodeCount ? [] : [`-N ${nodeCount}`]),
    ];
    if (flags.length === 0) return error;
    return new FsError(
      error.code,
      `${error.reason}; ${flags.join(' with ')} would do, or -s auto`,
      error,
    );
  }

  private fill(fs: FileSystem, content: Item, problems: FsError[]): void {
    const unfit = preflight(fs, this.items, '/', 0);
    for (const problem of unfit.values()) problems.push(problem);
    const importer = new Importer(fs, this.environment, unfit);
    // A format may start with a directory, such as lost+found, that the content has too.
    const present = new Map(childrenOf(fs, rootOf(fs)).map((dentry) => [dentry.name, dentry]));
    fs.change?.begin?.();
    const fresh: Item[] = [];
    for (const item of this.items) {
      const existing = present.get(item.name);
      if (!existing) fresh.push(item);
      else if (item.children) {
        importer.addAll(fs.root, '/', fresh.splice(0));
        importer.addAll(existing.node, `/${item.name}`, item.children);
      } else {
        const reason = `${fs.type} keeps this name for a directory`;
        problems.push(new FsError('EEXIST', reason, { path: `/${item.name}` }));
      }
    }
    importer.addAll(fs.root, '/', fresh);
    const { uid, gid } = content;
    fs.nodes.setAttributes(fs.root, { uid, gid });
    finishChange(fs);
  }

  private requireKnownSettings(): void {
    const { maker, options, request } = this;
    for (const [key, name] of Object.entries(SETTINGS) as [keyof typeof SETTINGS, string][]) {
      const isGiven = options[key] !== undefined && !(key === 'size' && options.size === 'auto');
      if (isGiven && key === 'size' && maker.fixedSize !== undefined) {
        if (options.size === maker.fixedSize) continue;
        throw new FsError(
          'EOPTION',
          `the size of ${request.type} is always ${formatSize(maker.fixedSize)}`,
        );
      }
      if (isGiven && !maker.takes.includes(key)) {
        throw new FsError('EOPTION', `the ${request.type} format has no choice of ${name}`);
      }
    }
    const known = Object.keys({ ...maker.options, ...(this.newDisk && DISK_OPTIONS) });
    const unknown = Object.keys(request.options).find((key) => !known.includes(key));
    if (unknown === undefined) return;
    const choices = known.length > 0 ? `it has ${listOf(known, 'and')}` : 'it has none';
    throw new FsError('EOPTION', `${request.type} has no option "${unknown}"; ${choices}`);
  }
}

function digestOf(items: readonly Item[], from = 0): number {
  let digest = from;
  for (const { name, content, children } of items) {
    digest = hashText(name, digest + (content?.size ?? 0));
    if (children) digest = digestOf(children, digest);
  }
  return digest;
}

/** Old superblocks and the whole of a small volume lie within this, so it is always wiped. */
const WIPED_HEAD = 32 << 20;

/** Over an old volume, whatever the new one takes for zeros has to be written, and all journaled. */
function overOld(fs: FileSystem, patches: readonly Patch[]): Patch[] {
  const { disk, geometry } = fs;
  const wiped = mergeRanges([
    rangeOf(0, Math.min(disk.size, WIPED_HEAD)),
    ...fs.areas().map(({ offset, length }) => rangeOf(offset, length)),
    ...reverseMapOf(fs).claims.list.map(({ start, count }) =>
      rangeOf(offsetOf(geometry, start), count * geometry.blockSize),
    ),
  ]);
  const zeros = wiped.map(([first, last]) => zerosPatch(first, last - first + 1));
  return overlay(
    zeros,
    patches.map((patch) => ({ ...patch, unused: false })),
  );
}
