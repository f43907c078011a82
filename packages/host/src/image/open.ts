/*
 * Image files as devices. An open image holds a lock (lock.ts), and changes through a journal
 * (journal.ts), so that a change happens whole or not at all. A new one (create.ts) is written under
 * another name. It assumes that the disk honours flushes, and that other writers take the lock too.
 */
import { fstatSync, statSync } from 'node:fs';
import { FsError, LIMITS } from '@fs/core/base';
import { type Device, type Source, readBytes } from '@fs/core/parts';
import { isGzip } from '../archive/gzip.js';
import { spoolFile } from '../archive/spool.js';
import { onHost } from '../errors.js';
import { HostFile, type RawFile, type SyncOption } from '../file.js';
import { STANDARD_STREAM, labelOf, realPathOf } from '../paths.js';
import {
  type JournalSlot,
  commitAtomically,
  journalBeside,
  recover,
  viewThrough,
} from './journal.js';
import { type LockOptions, lockImage } from './lock.js';

/** An image on the host. Other commands wait their turn until it is closed. */
export interface ImageFile extends Device {
  close(): void;
}

interface ImageFileOptions extends SyncOption, LockOptions {
  readonly write?: boolean;
}

/** Opens an image file or, for reading only, a gzip file, a block device, a pipe or `-`. */
export function openImageFile(path: string, options: ImageFileOptions = {}): ImageFile {
  const stats = path === STANDARD_STREAM ? undefined : onHost(path, () => statSync(path));
  if (stats?.isFile()) return openRegularFile(path, options);
  if (stats?.isDirectory()) throw new FsError('EISDIR', 'is a folder, not an image', { path });
  if (options.write) {
    const reason = 'only a regular file can be changed; copy the image to one first';
    throw new FsError('EROFS', reason, { path: labelOf(path) });
  }
  const image = stats?.isBlockDevice() ? HostFile.open(path, 'r') : unpack(path);
  return readOnly(image, () => image.close());
}

function unpack(path: string): ImageFile {
  return spoolFile(path, { limit: LIMITS.unpackedBytes, unpack: true });
}

function readOnly(source: Source, close: () => void): ImageFile {
  return {
    size: source.size,
    read: (offset, into) => source.read(offset, into),
    backing: () => source.backing?.(),
    close,
  };
}

function openRegularFile(path: string, options: ImageFileOptions): ImageFile {
  const { write = false, sync } = options;
  const realPath = onHost(path, () => realPathOf(path));
  const lock = lockImage(realPath, write ? 'write' : 'read', options);
  const opened: { close(): void }[] = [];
  const keep = <T extends { close(): void }>(file: T): T => {
    opened.push(file);
    return file;
  };
  const close = (): void => {
    try {
      for (const file of opened.splice(0)) file.close();
    } finally {
      lock.release();
    }
  };
  try {
    // Only now: whoever had the turn before us may have replaced the file.
    const file = keep(HostFile.open(realPath, write ? 'r+' : 'r', { label: path, sync }));
    if (isGzip(readBytes(file, 0, 3))) {
      if (!write) return readOnly(keep(unpack(path)), close);
      const reason = 'a gzip-compressed image can only be read; unpack it with gunzip to change it';
      throw new FsError('EROFS', reason, { path });
    }
    const slot = journalBeside(realPath, options);
    if (write) return writable(file, slot, close);
    const image = lock.isHeld ? file : watched(file, path);
    const journal = slot.open();
    const view = journal ? viewThrough(image, keep(journal), slot) : image;
    if (view !== image) {
      const advice = 'run fs-fsck -y before another program uses the file';
      options.onNotice?.(`${path}: read as it was before a change that was interrupted; ${advice}`);
    }
    return readOnly(view, close);
  } catch (error) {
    close();
    throw error;
  }
}

/** A file that changes atomically. */
export function writable(file: RawFile, slot: JournalSlot, close: () => void): ImageFile {
  // A commit that fails withdraws itself. If that fails too, it is tried again before any use.
  let isInDoubt = true;
  const settled = (): RawFile => {
    if (isInDoubt) recover(file, slot);
    isInDoubt = false;
    return file;
  };
  settled();
  return {
    get size() {
      return settled().size;
    },
    read: (offset, into) => settled().read(offset, into),
    commit(change) {
      try {
        commitAtomically(settled(), slot, change);
      } catch (error) {
        isInDoubt = true;
        throw error;
      }
    },
    close,
  };
}

/** For a reader with no lock: a read fails rather than mix the bytes of two states. */
function watched(file: HostFile, path: string): Source {
  const modified = (): number => onHost(path, () => fstatSync(file.fd).mtimeMs);
  const atStart = modified();
  return {
    size: file.size,
    read(offset, into) {
      file.read(offset, into);
      if (modified() === atStart) return;
      throw new FsError('EBUSY', 'changed while it was being read; try again', { path });
    },
  };
}
