/* Undo files: the change logs of a repair, kept so that it can be taken back later. */
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { FsError } from '@fs/core/base';
import { type Change, type Device, type Source, overlay, viewAfter } from '@fs/core/parts';
import { HostFile, type SyncOption, flushFolder } from '../file.js';
import {
  type ChangeLog,
  type LogKind,
  appendLog,
  checksumOf,
  hasHad,
  readLog,
  startsWithMagic,
} from './change-log.js';

function undoKind(path: string): LogKind {
  return {
    magic: 'FSTKUNDO',
    refuse: (problem) =>
      new FsError('EJOURNAL', `this undo file ${problem}; nothing was changed`, { path }),
  };
}

/** An undo is safe only if nothing at all has changed since, so its witness is the whole image. */
function witnessOf(image: Source): number {
  return checksumOf(image, 0, image.size);
}

function requireWritable(device: Device): (change: Change) => void {
  if (!device.commit) throw new FsError('EROFS', 'the image is open for reading only');
  return device.commit.bind(device);
}

/**
 * A device that saves what each change overwrites, durably, before it passes the change on. The
 * file appears with the first change. It replaces an older undo file, and no other kind of file.
 */
export function recordingUndo(device: Device, undoPath: string, options: SyncOption = {}): Device {
  const commit = requireWritable(device);
  const kind = undoKind(undoPath);
  refuseOtherFile(undoPath, kind);
  let saved = 0;
  return {
    get size() {
      return device.size;
    },
    read: (offset, into) => device.read(offset, into),
    commit(change) {
      const isFirst = saved === 0;
      const file = HostFile.open(undoPath, isFirst ? 'w+' : 'r+', options);
      try {
        // Past this lies only the log of a change that failed.
        file.resize(saved);
        const log = appendLog(file, kind, device, change, () => (isFirst ? witnessOf(device) : 0));
        if (isFirst) flushFolder(dirname(undoPath), options);
        commit(clipped(log.after));
        saved = log.end;
      } finally {
        file.close();
      }
    },
  };
}

function refuseOtherFile(path: string, kind: LogKind): void {
  if (!existsSync(path)) return;
  const file = HostFile.open(path, 'r');
  try {
    if (file.size === 0 || startsWithMagic(file, kind)) return;
  } finally {
    file.close();
  }
  throw new FsError('EEXIST', 'exists and is not an undo file; choose another name', { path });
}

/** A log's extents reach to the larger of its two sizes. */
function clipped({ size, patches }: Change): Change {
  const inside = patches
    .filter(({ offset }) => offset < size)
    .map((patch) => ({ ...patch, length: Math.min(patch.length, size - patch.offset) }));
  return { size, patches: inside };
}

/** Restores the image's exact bytes and length, as one atomic change. */
export function applyUndo(device: Device, undoPath: string): void {
  const commit = requireWritable(device);
  const kind = undoKind(undoPath);
  const file = HostFile.open(undoPath, 'r');
  try {
    if (!startsWithMagic(file, kind)) throw kind.refuse('was not written by fs-fsck --undo');
    commit(changeBack(device, logsIn(file, kind), kind));
  } finally {
    file.close();
  }
}

function logsIn(file: Source, kind: LogKind): ChangeLog[] {
  const logs: ChangeLog[] = [];
  for (let log = readLog(file, kind, 0); log; log = readLog(file, kind, log.end)) logs.push(log);
  return logs;
}

function changeBack(image: Source, logs: readonly ChangeLog[], kind: LogKind): Change {
  const [first, last] = [logs[0], logs.at(-1)];
  if (!first || !last) throw kind.refuse('is damaged');
  if (hasHad(image, first.before) && witnessOf(image) === first.witness) {
    throw kind.refuse('has been applied already');
  }
  const stale = kind.refuse('belongs to another image, or the image has changed since');
  // A log is saved before its change, so the last change may never have happened.
  const happened = hasHad(image, last.after) ? logs : logs.slice(0, -1);
  let back: Change = { size: image.size, patches: [] };
  for (const { before, after } of happened.toReversed()) {
    if (!hasHad(viewAfter(image, back), after)) throw stale;
    back = clipped({ size: before.size, patches: overlay(back.patches, before.patches) });
  }
  if (back.size !== first.before.size) throw stale;
  if (witnessOf(viewAfter(image, back)) !== first.witness) throw stale;
  return back;
}
