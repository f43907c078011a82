import { FsError, withPath } from '../base/errors.js';
import { encodeName } from '../base/names.js';
import type { Source } from '../device/device.js';
import { type Dentry, pathOf } from '../fsck/tree.js';
import { openContent, resizeContent, writeContent } from '../parts/content.js';
import type { Editor, Pin } from './editor.js';
import type { Mount } from './mount.js';
import { type Paths, namesOf } from './paths.js';
import { sizeError } from './preflight.js';
import { type Stats, statsOf } from './stats.js';

export interface OpenFlags {
  readonly read?: boolean;
  readonly write?: boolean;
  readonly create?: boolean;
  readonly truncate?: boolean;
  /** Every write goes to the end. */
  readonly append?: boolean;
  /** With `create`: fail if the file exists. */
  readonly exclusive?: boolean;
}

/** As in Node's `fs.open`. */
export type OpenMode = 'r' | 'r+' | 'w' | 'w+' | 'wx' | 'wx+' | 'a' | 'a+' | 'ax' | 'ax+';

export function parseFlags(flags: OpenMode | OpenFlags): OpenFlags {
  if (typeof flags !== 'string') return { ...flags, write: flags.write ?? flags.append };
  if (!/^(r|[wa]x?)\+?$/.test(flags)) throw new FsError('EINVAL', `unknown open mode "${flags}"`);
  const has = (letter: string): boolean => flags.includes(letter);
  return {
    read: has('r') || has('+'),
    write: !has('r') || has('+'),
    create: !has('r'),
    truncate: has('w'),
    append: has('a'),
    exclusive: has('x'),
  };
}

/** An open file. Each write is a change of its own, unless it runs inside `Volume.transaction`. */
export interface FileHandle {
  /** Where the next read or write starts. */
  readonly position: number;
  /** Returns how many bytes it read. With a `position`, the handle's own does not move. */
  read(into: Uint8Array, position?: number): number;
  /** Writes all of the data or none. With a `position`, the handle's own does not move. */
  write(data: Uint8Array | string, position?: number): number;
  /** Returns the new position, which may lie past the end. */
  seek(offset: number, whence?: 'start' | 'current' | 'end'): number;
  truncate(size?: number): void;
  stat(): Stats;
  close(): void;
}

export function toBytes(data: Uint8Array | string): Uint8Array {
  return typeof data === 'string' ? encodeName(data) : data;
}

export class OpenFile implements FileHandle, Pin {
  position = 0;
  names: readonly string[];
  private cached: { version: number; content: Source } | undefined;

  constructor(
    private readonly mount: Mount,
    private readonly paths: Paths,
    private readonly editor: Editor,
    dentry: Dentry,
    private readonly flags: OpenFlags,
  ) {
    this.names = namesOf(dentry);
    editor.pins.add(this);
  }

  read(into: Uint8Array, position?: number): number {
    return this.use('read', ({ node }) => {
      const start = requireOffset(position ?? this.position);
      if (this.cached?.version !== this.mount.version) {
        this.cached = { content: openContent(this.mount.fs, node), version: this.mount.version };
      }
      const { content } = this.cached;
      const length = Math.max(0, Math.min(into.length, content.size - start));
      content.read(start, into.subarray(0, length));
      if (position === undefined) this.position += length;
      return length;
    });
  }

  write(data: Uint8Array | string, position?: number): number {
    const bytes = toBytes(data);
    return this.use('write', (dentry) => {
      const start = this.flags.append
        ? this.sizeOf(dentry)
        : requireOffset(position ?? this.position);
      if (bytes.length === 0) return 0;
      this.change(dentry, start + bytes.length, () =>
        writeContent(this.mount.fs, dentry.node, start, bytes),
      );
      if (position === undefined) this.position = start + bytes.length;
      return bytes.length;
    });
  }

  seek(offset: number, whence: 'start' | 'current' | 'end' = 'start'): number {
    return this.use(undefined, (dentry) => {
      const base = { start: 0, current: this.position, end: this.sizeOf(dentry) }[whence];
      return (this.position = requireOffset(base + offset));
    });
  }

  truncate(size = 0): void {
    this.use('write', (dentry) => {
      this.change(dentry, requireOffset(size), () =>
        resizeContent(this.mount.fs, dentry.node, size),
      );
    });
  }

  stat(): Stats {
    return this.use(undefined, (dentry) => statsOf(this.mount.fs, dentry, pathOf(dentry)));
  }

  close(): void {
    this.editor.pins.delete(this);
  }

  private sizeOf({ node }: Dentry): number {
    return this.mount.fs.nodes.sizeOf(node);
  }

  private change(dentry: Dentry, size: number, action: () => void): void {
    const error = sizeError(this.mount.fs, size);
    if (error) throw error;
    this.mount.change(() => {
      action();
      this.editor.touch(dentry);
    });
  }

  /** Looks the file up anew each time, since a node's id may change while it is open. */
  private use<T>(access: 'read' | 'write' | undefined, action: (dentry: Dentry) => T): T {
    try {
      if (!this.editor.pins.has(this)) throw new FsError('EBADF', 'the file is closed');
      if (access && !this.flags[access]) throw new FsError('EBADF', `not opened to ${access}`);
      const { dentry } = this.paths.resolve(this.names);
      if (dentry?.type !== 'file') throw new FsError('EBADF', 'the file is gone');
      return action(dentry);
    } catch (error) {
      throw withPath(error, `/${this.names.join('/')}`);
    }
  }
}

function requireOffset(offset: number): number {
  if (Number.isSafeInteger(offset) && offset >= 0) return offset;
  throw new FsError('EINVAL', `${offset} is not a position in a file`);
}
