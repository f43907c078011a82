/*
 * Atomic changes through a rollback journal. A change has happened once its journal is gone. While
 * a sealed journal exists, the image counts as it was before. Going back takes no new disk space,
 * so a change that fills the host's disk can always be withdrawn.
 */
import { existsSync, statSync, unlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { FsError, type Range, mergeRanges } from '@fs/core/base';
import { type Change, type Patch, type Source, readBytes, viewAfter } from '@fs/core/parts';
import { type ChunkSink, HOST_BLOCK, areEqual, gather, isBlank } from '../chunks.js';
import { onHost } from '../errors.js';
import { HostFile, type RawFile, type SyncOption, flushFolder } from '../file.js';
import { undoOnFailure } from '../interrupt.js';
import { sideFile } from '../paths.js';
import {
  type ChangeLog,
  type LogKind,
  appendLog,
  bytesOf,
  checksumOf,
  readLog,
} from './change-log.js';

/** The place beside an image where its journal goes. Its changes are durable on return. */
export interface JournalSlot {
  readonly path: string;
  open(): RawFile | undefined;
  create(): RawFile;
  remove(): void;
}

/** Every format keeps its counters and maps near the start, so other programs leave traces there. */
const WITNESSED_HEAD = 2 ** 20;

/** Up to this, logging content costs less than a flush of its own, and leaves no trace if withdrawn. */
const MAX_LOGGED_CONTENT = 2 ** 18;

function journalKind({ path }: JournalSlot): LogKind {
  return {
    magic: 'FSTKJRNL',
    refuse: (problem) =>
      new FsError(
        'EJOURNAL',
        `this journal of an interrupted change ${problem}; to use the image as it is, delete the journal and run fs-fsck`,
        { path },
      ),
  };
}

/** Sums up the image's head and the host blocks around each extent, to recognise the image by. */
function witnessOf(image: Source, extents: readonly Patch[]): number {
  const around = extents.map(({ offset, length }): Range => [
    Math.floor(offset / HOST_BLOCK),
    Math.floor((offset + length - 1) / HOST_BLOCK),
  ]);
  return mergeRanges([[0, WITNESSED_HEAD / HOST_BLOCK - 1], ...around]).reduce(
    (sum, [first, last]) =>
      checksumOf(image, first * HOST_BLOCK, Math.min(image.size, (last + 1) * HOST_BLOCK), sum),
    0,
  );
}

/** Whether the image is somewhere between the log's two sides, and otherwise as it was. */
function belongsTo(image: Source, { before, after, witness }: ChangeLog): boolean {
  if (image.size < Math.min(before.size, after.size)) return false;
  if (image.size > Math.max(before.size, after.size)) return false;
  const isBetween = before.patches.every((patch, index) => {
    const current = readBytes(image, patch.offset, patch.length);
    const [old, fresh] = [bytesOf(patch), bytesOf(after.patches[index] ?? patch)];
    if (areEqual(current, old) || areEqual(current, fresh)) return true;
    return current.every((byte, at) => byte === old[at] || byte === fresh[at]);
  });
  return isBetween && witnessOf(viewAfter(image, before), before.patches) === witness;
}

function sealedLog(image: Source, journal: Source, slot: JournalSlot): ChangeLog | undefined {
  const kind = journalKind(slot);
  const log = readLog(journal, kind, 0);
  if (log && !belongsTo(image, log)) {
    throw kind.refuse('belongs to another image, or another program has changed the image since');
  }
  return log;
}

/** The image as a reader must see it, given the journal that lies beside it. */
export function viewThrough(image: Source, journal: Source, slot: JournalSlot): Source {
  const log = sealedLog(image, journal, slot);
  return log ? viewAfter(image, log.before) : image;
}

/** Withdraws an interrupted change, if there is one. It can be interrupted and run again. */
export function recover(image: RawFile, slot: JournalSlot): void {
  const journal = slot.open();
  if (!journal) return;
  try {
    const log = sealedLog(image, journal, slot);
    if (log) restore(image, log.before);
  } finally {
    journal.close();
  }
  slot.remove();
}

function restore(image: RawFile, { size, patches }: Change): void {
  image.resize(size);
  gather(patches, (offset, old) => {
    // Only what the change reached is written: the rest may be a hole, on a disk that is full.
    const current = readBytes(image, offset, old.length);
    if (areEqual(current, old)) return;
    const differs = (byte: number, at: number): boolean => byte !== current[at];
    const first = old.findIndex(differs);
    image.write(offset + first, old.subarray(first, old.findLastIndex(differs) + 1));
  });
  image.flush();
}

/** Applies the whole change or none of it, whatever happens meanwhile. */
export function commitAtomically(image: RawFile, slot: JournalSlot, change: Change): void {
  const isUnused = (patch: Patch): boolean =>
    patch.unused && patch.offset + patch.length <= image.size;
  const unused = change.patches.filter(isUnused);
  const isBulk = unused.reduce((sum, { length }) => sum + length, 0) > MAX_LOGGED_CONTENT;
  const patches = isBulk ? change.patches.filter((patch) => !isUnused(patch)) : change.patches;
  const logged = { ...change, patches };
  let journal: RawFile | undefined;
  undoOnFailure(
    () => {
      // The journal comes first, so that a folder which cannot take one leaves the image untouched.
      journal = slot.create();
      if (isBulk) writeUnused(image, { ...change, patches: unused });
      const witness = (extents: readonly Patch[]): number => witnessOf(image, extents);
      apply(image, appendLog(journal, journalKind(slot), image, logged, witness).after);
      journal.close();
      slot.remove();
    },
    () => {
      journal?.close();
      recover(image, slot);
    },
  );
}

function writeUnused(image: RawFile, { patches, onProgress }: Change): void {
  const write: ChunkSink = (offset, bytes) => {
    const staysBlank = isBlank(bytes) && isBlank(readBytes(image, offset, bytes.length));
    if (!staysBlank) image.write(offset, bytes);
  };
  gather(patches, write, onProgress);
  // The witness may cover these bytes, so they must be durable before the journal is.
  image.flush();
}

function apply(image: RawFile, { size, patches }: Change): void {
  if (size !== image.size) image.resize(size);
  gather(patches, (offset, bytes) => {
    if (offset < size) image.write(offset, bytes.subarray(0, size - offset));
  });
  image.flush();
}

/** Where the journal of the image at `realPath` lies on the host. */
export function journalBeside(realPath: string, { sync }: SyncOption): JournalSlot {
  const path = sideFile(realPath, 'journal');
  return {
    path,
    open: () => (existsSync(path) ? HostFile.open(path, 'r') : undefined),
    create() {
      // It holds parts of the image, so it is no more readable than the image.
      const mode = onHost(realPath, () => statSync(realPath).mode & 0o666);
      const file = HostFile.open(path, 'wx+', { mode, sync });
      flushFolder(dirname(path), { sync });
      return file;
    },
    remove() {
      onHost(path, () => unlinkSync(path));
      flushFolder(dirname(path), { sync });
    },
  };
}
