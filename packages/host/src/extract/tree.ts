/*
 * Copying out of a volume, whose names and links may be hostile. It assumes that no other process
 * changes the target meanwhile.
 *
 * Nothing is written outside the target, because every path that we use is a folder which we made
 * or saw to be a real one, plus one plain name. Nothing at such a path is followed or written into:
 * it is made exclusively, or replaced by a rename, which cannot replace a folder.
 */
import {
  chmodSync,
  fchmodSync,
  futimesSync,
  linkSync,
  lstatSync,
  lutimesSync,
  mkdirSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { sep } from 'node:path';
import { FsError } from '@fs/core/base';
import { type Dentry, type Reporter, TreeWalk, childOf, pathOf, rootOf } from '@fs/core/engine';
import {
  type Attributes,
  type Entry,
  type FileSystem,
  type FindingCode,
  type NodeId,
  type SegmentStore,
  isCutShort,
  readLink,
  salvageContent,
  segmentsOf,
} from '@fs/core/parts';
import { attempt, errnoOf, hostError, onHost } from '../errors.js';
import { HostFile } from '../file.js';
import { interruptible, undoOnFailure } from '../interrupt.js';
import { isSameFile, native, temporaryBeside } from '../paths.js';
import { FOLDERS_WORTH_A_WORKER, jobs } from '../worker/jobs.js';
import { FileBatches, PERMISSIONS } from './batches.js';
import { copyToFile } from './file.js';

interface ExtractOptions {
  /** Told of each thing that is not copied whole, with its path in the volume. */
  readonly onProblem: (path: string, message: string) => void;
  /** Told of the bytes of files as they are done. */
  readonly onProgress?: (bytes: number) => void;
  /** A host file that is never replaced: the image itself. */
  readonly spare?: string;
}

/** Faults of a directory that can hide some of its entries. */
const HIDING: readonly FindingCode[] = [
  'block-missing',
  'block-out-of-range',
  'chain-broken',
  'chain-loop',
  'directory-invalid',
];

const NOT_ONE_NAME =
  process.platform === 'win32'
    ? /^$|[\0/\\:]|[. ]$|^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/i
    : /^\.{0,2}$|[\0/]/;

/**
 * Makes `folder` a copy of a directory, merging into what is there. It copies all that it can.
 * Given as a node, the directory counts as `/` in the paths of problems.
 */
export function extractTree(
  fs: FileSystem,
  directory: NodeId | Dentry,
  folder: string,
  options: ExtractOptions,
): void {
  const top = typeof directory === 'number' ? { ...rootOf(fs), node: directory } : directory;
  onHost(folder, () => {
    const old = statSync(folder, { throwIfNoEntry: false });
    if (!old) mkdirSync(folder, { recursive: true });
    else if (!old.isDirectory()) throw new FsError('ENOTDIR', 'is not a folder', { path: folder });
  });
  interruptible(() => new Extraction(fs, options).run(top, folder));
}

class Extraction {
  /** The host path of each directory that is being copied, with a separator at its end. */
  private readonly prefixes = new Map<Dentry, string>();
  private readonly madeFolders: { path: string; attributes: Attributes }[] = [];
  /** Entries whose name an earlier entry of the same directory has. */
  private readonly duplicates = new Set<Entry | undefined>();
  /** Where each file with several names went first. */
  private readonly linked = new Map<NodeId, string>();
  private readonly umask = currentUmask();
  private readonly batches: FileBatches<Dentry> | undefined;

  constructor(
    private readonly fs: FileSystem,
    private readonly options: ExtractOptions,
  ) {
    const image = fs.disk.backing?.();
    this.batches =
      image &&
      new FileBatches<Dentry>(image, this.umask, (bytes, failed) => {
        options.onProgress?.(bytes);
        for (const dentry of failed) this.visit(dentry, false);
      });
  }

  run(top: Dentry, folder: string): void {
    const reporter: Reporter =
      (about = top) =>
      (code, message) => {
        if (HIDING.includes(code)) this.complain(about, `some entries may be lost: ${message}`);
      };
    this.prefixes.set(top, folder.endsWith(sep) ? folder : folder + sep);
    const walk = new TreeWalk(this.fs, reporter, {
      entries: (directory, entries) => {
        this.fs.disk.releaseViews();
        this.checkEntries(directory, entries);
      },
      node: (dentry) => this.visit(dentry, true),
      repeat: (dentry, first) => this.complain(dentry, `is the same directory as ${pathOf(first)}`),
    });
    jobs.during(() => {
      walk.below(top);
      this.batches?.send();
    });
    // Last and deepest first: filling a folder changes its time, and its mode may forbid that.
    for (const { path, attributes } of this.madeFolders.toReversed()) {
      setTimes(attributes, (accessed, modified) => lutimesSync(native(path), accessed, modified));
      const { mode } = attributes;
      if (mode !== undefined) attempt(() => chmodSync(native(path), mode));
    }
  }

  private attributesOf(node: NodeId): Attributes {
    const { mode, accessed, modified } = this.fs.nodes.attributesOf(node);
    return { mode: mode === undefined ? undefined : mode & PERMISSIONS, accessed, modified };
  }

  private complain(about: Dentry, message: string): void {
    this.options.onProblem(pathOf(about), message);
  }

  private checkEntries(directory: Dentry, entries: readonly Entry[]): void {
    const { fs } = this;
    if (isCutShort(fs)) {
      const segments = segmentsOf(fs.geometry, fs.nodes.storageOf(directory.node), directory.node);
      if (segments.some(({ offset, length }) => offset + length > fs.disk.size)) {
        this.complain(directory, 'some entries may be lost: the image ends before its blocks do');
      }
    }
    const names = new Set<string>();
    for (const entry of entries) {
      if (fs.nodes.typeOf(entry.node) === undefined) {
        this.complain(childOf(directory, entry, 'file'), 'the entry leads nowhere');
      } else if (names.has(entry.name)) this.duplicates.add(entry);
      else names.add(entry.name);
    }
  }

  private visit(dentry: Dentry, mayBatch: boolean): void {
    const prefix = dentry.above && this.prefixes.get(dentry.above);
    // What a refused directory holds goes with it.
    if (prefix === undefined) return;
    const path = prefix + dentry.name;
    try {
      this.copy(dentry, path, mayBatch);
    } catch (thrown) {
      const error = hostError(thrown, path);
      // On a full disk everything after it would fail too.
      if (!(error instanceof FsError) || error.code === 'ENOSPC') throw error;
      this.complain(dentry, error.message);
    }
  }

  private copy(dentry: Dentry, path: string, mayBatch: boolean): void {
    const { type, node, name, entry } = dentry;
    if (NOT_ONE_NAME.test(name)) throw new FsError('EINVAL', 'the host cannot hold this name');
    if (this.duplicates.has(entry)) throw new FsError('EEXIST', 'an earlier entry has this name');
    if (type === 'dir') this.copyDirectory(dentry, path);
    else if (type === 'file') this.copyFile(dentry, path, mayBatch);
    else if (type === 'symlink') this.copyLink(node, path);
    else throw new FsError('ENOTSUP', `a ${type} cannot be made on the host`);
  }

  private copyDirectory(dentry: Dentry, path: string): void {
    try {
      mkdirSync(native(path));
      this.madeFolders.push({ path, attributes: this.attributesOf(dentry.node) });
    } catch (error) {
      if (errnoOf(error) !== 'EEXIST') throw error;
      if (!lstatSync(native(path)).isDirectory()) {
        throw new FsError('ENOTDIR', 'is in the way, and is not a folder', { path });
      }
    }
    this.prefixes.set(dentry, path + sep);
    if (this.prefixes.size === FOLDERS_WORTH_A_WORKER) jobs.startWorker();
  }

  private copyLink(node: NodeId, path: string): void {
    const target = readLink(this.fs, node);
    if (/^$|\0/.test(target)) throw new FsError('ECORRUPT', 'the link has no valid target');
    this.place(path, (at) => symlinkSync(native(target), native(at)));
    setTimes(this.attributesOf(node), (accessed, modified) =>
      lutimesSync(native(path), accessed, modified),
    );
  }

  private copyFile(dentry: Dentry, path: string, mayBatch: boolean): void {
    const { node } = dentry;
    if (mayBatch && this.batchIfPlain(dentry, path)) return;
    const hasOtherNames = (this.fs.table?.links?.get(node) ?? 1) > 1;
    if (hasOtherNames && this.linkToEarlier(node, path)) return;
    const { content, damage } = salvageContent(this.fs, node);
    const attributes = this.attributesOf(node);
    const isPlain = mayBatch && !damage && !hasOtherNames;
    if (isPlain && this.batches?.offer(dentry, path, content, attributes)) return;
    const write = (at: string): void => {
      // A part of a file is better than nothing, but not better than what the host has.
      if (damage && at !== path) throw damage;
      this.writeFile(at, path, content, attributes);
    };
    this.place(path, write);
    this.options.onProgress?.(content.size);
    if (damage) throw damage;
    if (hasOtherNames) this.linked.set(node, path);
  }

  private batchIfPlain(dentry: Dentry, path: string): boolean {
    const { batches, fs } = this;
    const file = batches && fs.bulk?.plainFileAt(dentry.node);
    if (!file || file.offset + file.length > fs.disk.size) return false;
    return batches.offer(dentry, path, { size: file.length, segments: [file] }, file);
  }

  /** False where the host has no hard links, too: the name then gets a copy. */
  private linkToEarlier(node: NodeId, path: string): boolean {
    const earlier = this.linked.get(node);
    // On a host that ignores case, a symbolic link may have taken the earlier file's place.
    if (earlier === undefined || !lstatSync(native(earlier)).isFile()) return false;
    return !attempt(() => this.place(path, (at) => linkSync(native(earlier), native(at))));
  }

  private writeFile(
    at: string,
    label: string,
    content: SegmentStore,
    attributes: Attributes,
  ): void {
    const { mode } = attributes;
    const file = HostFile.open(at, 'wx+', { mode, label });
    const fill = (): void => {
      copyToFile(content, file);
      if (mode !== undefined && mode & this.umask) attempt(() => fchmodSync(file.fd, mode));
      setTimes(attributes, (accessed, modified) => futimesSync(file.fd, accessed, modified));
    };
    try {
      undoOnFailure(fill, () => rmSync(native(at), { force: true }));
    } finally {
      file.close();
    }
  }

  /** Has `make` create something at `path`, or beside it and then over it if the name is taken. */
  private place(path: string, make: (at: string) => void): void {
    try {
      make(path);
      return;
    } catch (error) {
      if ((error as { code?: unknown }).code !== 'EEXIST') throw error;
    }
    const { spare } = this.options;
    if (spare !== undefined && isSameFile(path, spare)) {
      throw new FsError('EBUSY', 'is the image itself, so it was not replaced', { path });
    }
    const temporary = temporaryBeside(path);
    try {
      make(temporary);
      renameSync(native(temporary), native(path));
    } finally {
      rmSync(native(temporary), { force: true });
    }
  }
}

/** A time that the host will not take is no reason to give up a file. */
function setTimes(
  { modified, accessed = modified }: Attributes,
  set: (accessed: Date | number, modified: Date | number) => void,
): void {
  if (modified === undefined || accessed === undefined) return;
  // Node takes a negative number to mean now.
  const timeOf = (seconds: number): Date | number =>
    seconds < 0 ? new Date(Math.max(seconds, -(2 ** 31)) * 1000) : seconds;
  attempt(() => set(timeOf(accessed), timeOf(modified)));
}

/** The mask can only be read by setting it. */
function currentUmask(): number {
  const mask = process.umask(0o077);
  process.umask(mask);
  return mask;
}
