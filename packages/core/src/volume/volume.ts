/*
 * Paths, file operations and mkfs, for every format. Each change runs in a transaction of its
 * `Mount`, and what a format cannot hold is refused before the format is called. So a format may
 * assume valid, new names and a volume that is safe to write to.
 */
import { FsError, withPath } from '../base/errors.js';
import { childPath } from '../base/names.js';
import { bytesSource, readBytes } from '../device/device.js';
import type { Finding } from '../findings/finding.js';
import type { RepairResult } from '../fsck/repair.js';
import { type Dentry, pathOf } from '../fsck/tree.js';
import { openContent, readLink } from '../parts/content.js';
import type { Attributes, Item } from '../parts/node.js';
import { Editor } from './editor.js';
import {
  type FileHandle,
  OpenFile,
  type OpenFlags,
  type OpenMode,
  parseFlags,
  toBytes,
} from './handle.js';
import type { Mount } from './mount.js';
import { Paths, isWithin, namesOf, splitPath } from './paths.js';
import { type Stats, type VolumeInfo, infoOf, listEntries, statsOf } from './stats.js';

/** Past this, a file is read through a handle: its size is only a field in the image. */
const MAX_WHOLE_READ = 2 ** 31 - 1;

/**
 * Files and directories by path, as in Node's synchronous `fs`. Paths take `/` or `\`. Each call
 * happens whole or not at all, and a refusal is an `FsError`.
 */
export class Volume {
  /** @internal */
  readonly mount: Mount;
  /** @internal */
  readonly paths: Paths;
  private readonly editor: Editor;
  private readonly onClose: (() => void) | undefined;

  /** @internal */
  constructor(mount: Mount, onClose?: () => void) {
    this.mount = mount;
    this.paths = new Paths(mount);
    this.editor = new Editor(mount, this.paths);
    this.onClose = onClose;
  }

  get type(): string {
    return this.mount.fs.type;
  }

  info(): VolumeInfo {
    return infoOf(this.mount.fs);
  }

  check(): Finding[] {
    return this.mount.check();
  }

  repair(): RepairResult {
    return this.mount.repair();
  }

  /** Makes every change inside `action` one change. If it throws, the volume stays as it was. */
  transaction<T>(action: () => T): T {
    const { cwd } = this.paths;
    const pinned = [...this.editor.pins].map((pin) => ({ pin, names: pin.names }));
    const { fs } = this.mount;
    try {
      return this.mount.change(action);
    } catch (error) {
      // Renames that were taken back must not take the working directory or open files along.
      if (this.mount.fs !== fs) {
        this.paths.cwd = cwd;
        for (const { pin, names } of pinned) pin.names = names;
      }
      throw error;
    }
  }

  /** Releases the image file, if the volume has one. Every change is saved already. */
  close(): void {
    this.editor.pins.clear();
    this.onClose?.();
  }

  cwd(): string {
    return `/${this.paths.cwd.join('/')}`;
  }

  chdir(path: string): void {
    this.paths.cwd = this.at(path, () => namesOf(this.findDirectory(path)));
  }

  exists(path: string): boolean {
    try {
      return this.paths.locate(path).dentry !== undefined;
    } catch (error) {
      if (error instanceof FsError && (error.code === 'ENOENT' || error.code === 'ENOTDIR'))
        return false;
      throw error;
    }
  }

  stat(path: string): Stats {
    return this.at(path, () => this.statsOf(this.paths.find(path)));
  }

  /** Like `stat`, but a symbolic link is described itself. */
  lstat(path: string): Stats {
    return this.at(path, () => this.statsOf(this.paths.find(path, false)));
  }

  /** The names in a directory, in stored order. */
  readdir(path = '.'): string[] {
    return this.list(path).map(({ name }) => name);
  }

  /** What a directory holds, in stored order. With `recursive`, each directory's contents follow it. */
  list(path = '.', { recursive = false } = {}): Stats[] {
    return this.at(path, () => listEntries(this.mount.fs, this.findDirectory(path), recursive));
  }

  readFile(path: string): Uint8Array {
    return this.at(path, () => {
      const content = openContent(this.mount.fs, this.findFile(path).node);
      if (content.size > MAX_WHOLE_READ)
        throw new FsError('EFBIG', 'too large to read at once; use open()');
      return readBytes(content, 0, content.size);
    });
  }

  readlink(path: string): string {
    return this.at(path, () => {
      const { type, node } = this.paths.find(path, false);
      if (type !== 'symlink') throw new FsError('EINVAL', 'not a symbolic link');
      return readLink(this.mount.fs, node);
    });
  }

  /** Creates a file, or replaces its content. */
  writeFile(path: string, data: Uint8Array | string): void {
    this.changeAt(path, () => {
      const lookup = this.paths.locate(path, true);
      if (lookup.dentry) {
        this.withFile(path, 'w', (file) => file.write(data));
        return;
      }
      // A copy, because inside a transaction the bytes are not read until its end.
      const content = bytesSource(Uint8Array.from(toBytes(data)));
      this.editor.put(lookup, { name: lookup.name, type: 'file', content }, false);
    });
  }

  appendFile(path: string, data: Uint8Array | string): void {
    this.changeAt(path, () => this.withFile(path, 'a', (file) => file.write(data)));
  }

  truncate(path: string, size = 0): void {
    this.changeAt(path, () => this.withFile(path, 'r+', (file) => file.truncate(size)));
  }

  open(path: string, mode: OpenMode | OpenFlags = 'r'): FileHandle {
    return this.at(path, () => {
      const flags = parseFlags(mode);
      if (flags.create && (flags.exclusive || !this.paths.locate(path, true).dentry)) {
        this.create(path, { type: 'file' }, !flags.exclusive);
      }
      const file = new OpenFile(this.mount, this.paths, this.editor, this.findFile(path), flags);
      try {
        if (flags.truncate) file.truncate();
      } catch (error) {
        file.close();
        throw error;
      }
      return file;
    });
  }

  mkdir(path: string, { recursive = false } = {}): void {
    if (!recursive) {
      this.create(path, { type: 'dir' });
      return;
    }
    this.changeAt(path, () => {
      let partial = /^[/\\]/.test(path) ? '/' : '.';
      for (const name of splitPath(path)) {
        partial = childPath(partial, name);
        if (this.exists(partial)) this.findDirectory(partial);
        else this.create(partial, { type: 'dir' });
      }
    });
  }

  symlink(target: string, path: string): void {
    if (target === '' || target.includes('\0'))
      throw new FsError('EINVAL', 'not a valid link target', { path });
    this.create(path, { type: 'symlink', target });
  }

  /** Gives a file a second name. */
  link(existing: string, path: string): void {
    const dentry = this.at(existing, () => this.paths.find(existing, false));
    this.changeAt(path, () => this.editor.link(this.paths.locate(path), dentry));
  }

  rmdir(path: string): void {
    this.changeAt(path, () => this.editor.remove(this.findDirectory(path, false), false));
  }

  /** Removes a file or link. A file that is open cannot be removed. */
  unlink(path: string): void {
    this.rm(path);
  }

  rm(path: string, { recursive = false } = {}): void {
    this.changeAt(path, () => {
      if (/(^|[/\\])\.\.?[/\\]*$/.test(path))
        throw new FsError('EINVAL', 'name the directory itself, not "." or ".."');
      const dentry = this.paths.find(path, false);
      if (dentry.type === 'dir' && !recursive) throw new FsError('EISDIR', 'is a directory');
      this.editor.remove(dentry, recursive);
    });
  }

  /** Moves a file or directory. It replaces a file, or an empty directory, at `to`. */
  rename(from: string, to: string): void {
    const source = this.at(from, () => this.paths.find(from, false));
    this.changeAt(to, () => {
      const lookup = this.paths.locate(to);
      // A change of case finds the source itself, under its old spelling.
      const name = lookup.dentry?.node === source.node ? splitPath(to).at(-1) : undefined;
      this.editor.move(source, {
        ...lookup,
        name: name && !/^\.\.?$/.test(name) ? name : lookup.name,
      });
    });
  }

  /** Makes `to` a copy of `from`. Without `force`, it replaces nothing. */
  cp(from: string, to: string, { recursive = false, force = true } = {}): void {
    const source = this.at(from, () =>
      recursive ? this.paths.find(from, false) : this.findFile(from),
    );
    this.changeAt(to, () => {
      const lookup = this.paths.locate(to);
      if (lookup.dentry?.node === source.node)
        throw new FsError('EINVAL', `is the same as ${from}`);
      if (isWithin(namesOf(lookup.parent), namesOf(source))) {
        throw new FsError('EINVAL', 'cannot copy a directory into itself');
      }
      this.editor.put(lookup, this.editor.itemOf(source), force);
    });
  }

  /** Sets times, mode, owner or flags. Those that the format lacks are ignored. */
  setAttributes(path: string, attributes: Attributes): void {
    this.changeAt(path, () =>
      this.mount.fs.nodes.setAttributes(this.paths.find(path).node, attributes),
    );
  }

  /**
   * Makes `path` a copy of an item. A directory merges into one that exists.
   * @internal
   */
  put(path: string, item: Item, replace: boolean): void {
    this.changeAt(path, () => this.editor.put(this.paths.locate(path), item, replace));
  }

  /** @internal */
  find(path: string, follow = true): Dentry {
    return this.at(path, () => this.paths.find(path, follow));
  }

  /** @internal */
  findFile(path: string): Dentry {
    const dentry = this.find(path);
    if (dentry.type === 'file') return dentry;
    throw dentry.type === 'dir'
      ? new FsError('EISDIR', 'is a directory', { path })
      : new FsError('EINVAL', `is a ${dentry.type}, not a file`, { path });
  }

  /** @internal */
  findDirectory(path: string, follow = true): Dentry {
    const dentry = this.find(path, follow);
    if (dentry.type !== 'dir') throw new FsError('ENOTDIR', 'not a directory', { path });
    return dentry;
  }

  private create(path: string, item: Omit<Item, 'name'>, follow = false): void {
    this.changeAt(path, () => {
      const lookup = this.paths.locate(path, follow);
      if (lookup.dentry) throw new FsError('EEXIST', 'already exists');
      this.editor.put(lookup, { ...item, name: lookup.name }, false);
    });
  }

  private withFile(path: string, mode: OpenMode, action: (file: FileHandle) => unknown): void {
    const file = this.open(path, mode);
    try {
      action(file);
    } finally {
      file.close();
    }
  }

  private statsOf(dentry: Dentry): Stats {
    return statsOf(this.mount.fs, dentry, pathOf(dentry));
  }

  private changeAt(path: string, action: () => void): void {
    this.transaction(() => this.at(path, action));
  }

  private at<T>(path: string, action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw withPath(error, path);
    }
  }
}
