/* Making an image file, which appears under its name only when it is complete. */
import { type Stats, accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { FsError } from '@fs/core/base';
import { type Device, ZEROS } from '@fs/core/parts';
import { onHost } from '../errors.js';
import { HostFile, type SyncOption, flushFolder, namelessFile, replaceFile } from '../file.js';
import { interruptible } from '../interrupt.js';
import { STANDARD_STREAM, realPathOf, sideFile } from '../paths.js';
import { jobs } from '../worker/jobs.js';
import { Filler } from './fill.js';
import { type JournalSlot, commitAtomically, journalBeside, recover } from './journal.js';
import { type LockOptions, lockImage } from './lock.js';

interface NewImageOptions extends SyncOption, LockOptions {
  /** Replace a file that exists and is not empty. */
  readonly force?: boolean;
}

/** Has `build` fill an empty device. The sparse image appears at `path` only when complete. */
export function createImageFile(
  path: string,
  options: NewImageOptions,
  build: (device: Device) => void,
): void {
  replaceable(path, options);
  const realPath = onHost(path, () => realPathOf(path));
  interruptible(() => {
    const lock = lockImage(realPath, 'write', options);
    try {
      // Again, since another command may have made the file while we waited.
      const old = replaceable(path, options);
      const temporary = sideFile(realPath, 'new');
      replaceFile({ temporary, path: realPath, label: path, old, sync: options.sync }, (file) => {
        jobs.during(() => build(newDevice(file)));
        dropJournal(realPath, options);
      });
      flushFolder(dirname(realPath), options);
    } finally {
      lock.release();
    }
  });
}

/** The file that the new image would replace, if there is one. Throws if it may not. */
function replaceable(path: string, { force }: NewImageOptions): Stats | undefined {
  if (path === STANDARD_STREAM) {
    throw new FsError('EINVAL', 'an image cannot be made on standard output; name a file');
  }
  const old = onHost(path, () => statSync(path, { throwIfNoEntry: false }));
  if (!old) return undefined;
  if (old.isDirectory()) throw new FsError('EISDIR', 'is a folder; name a file', { path });
  if (!old.isFile()) {
    const reason = 'is not a regular file; make the image in one, then copy it here';
    throw new FsError('ENOTSUP', reason, { path });
  }
  if (old.size > 0 && !force) {
    throw new FsError('EEXIST', 'exists and is not empty; use -f to replace it', { path });
  }
  onHost(path, () => accessSync(path, constants.W_OK));
  return old;
}

/** The old image's journal must not outlive it, and the old image must be whole until it goes. */
function dropJournal(realPath: string, options: SyncOption): void {
  const slot = journalBeside(realPath, options);
  if (!existsSync(slot.path)) return;
  const old = existsSync(realPath) ? HostFile.open(realPath, 'r+', options) : undefined;
  try {
    if (old) recover(old, slot);
  } catch (error) {
    if (!(error instanceof FsError) || error.code !== 'EJOURNAL') throw error;
  } finally {
    old?.close();
  }
  if (existsSync(slot.path)) slot.remove();
}

/** A new image that fails is thrown away, so its journal only holds patches until all are fetched. */
const PASSING_JOURNAL: JournalSlot = {
  path: '',
  open: () => undefined,
  create: namelessFile,
  remove: () => undefined,
};

/** Nobody else sees the file yet, so its first change, which is most of it, needs no journal. */
function newDevice(file: HostFile): Device {
  // While the first change is written, its sources must still find the device empty.
  let size = 0;
  const filler = new Filler(file);
  return {
    get size() {
      return size;
    },
    read: (offset, into) => (size === 0 ? ZEROS : file).read(offset, into),
    foresee(patch) {
      if (size === 0) filler.foresee(patch);
    },
    commit(change) {
      if (size === 0) filler.fill(change);
      else commitAtomically(file, PASSING_JOURNAL, change);
      size = change.size;
    },
  };
}
