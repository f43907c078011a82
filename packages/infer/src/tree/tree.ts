/*
 * The directory tree, as far as it is believed. find-dirent.ts finds the shape of an entry, which
 * never changes afterwards, and directories.ts reads every directory of that shape. The other files
 * each settle one question against a `Tree`, and their answers make the next one.
 */
import { byteLength } from '@fs/core/base';
import { type Column, columnAt, isLetter, overlaps, valuesIn } from '../base/column.js';
import { top, unique } from '../base/lists.js';
import type { RawVolume } from '../base/raw-volume.js';
import { type Directory, type DirectoryReader, type Slot, isNamed } from './directories.js';
import { type Dirent, freeColumns, isPlainName } from './dirent.js';

/** What is believed so far. Each question is asked against it, once in every round. */
export interface Tree {
  readonly volume: RawVolume;
  readonly dirent: Dirent;
  readonly reader: DirectoryReader;
  /** The directories of the tree, the root first. */
  readonly directories: readonly Directory[];
  /** Their slots, within their lengths once those are known. */
  readonly slots: readonly Slot[];
  /** The slots that seem to be children. */
  readonly entries: readonly Slot[];
  /** The bytes that names are seen to take. */
  readonly name: Column;
  readonly times: readonly Column[];
  /** The free map, once there is one that agrees with most of the tree. */
  readonly isUsed?: ((block: number) => boolean) | undefined;
}

/** The "." entries of the first `count` directories. */
export function selvesOf({ directories }: Tree, count: number): Slot[] {
  return directories.slice(0, count).flatMap(({ self }) => self ?? []);
}

/** A one-byte flag with leftovers in the padding after it can pass for a 32-bit time. */
export function isInTime({ times }: Tree, column: Column): boolean {
  const mayBeFlag = (time: Column): boolean =>
    time.size === 4 && time.at === column.at && column.size === 1;
  return times.some((time) => overlaps(time, column) && !mayBeFlag(time));
}

/** The slots that lead to no directory. It needs no directory mark, so it serves to find one. */
export function filesAmong({ dirent }: Pick<Tree, 'dirent'>, slots: readonly Slot[]): Slot[] {
  return slots.filter(({ target }) => !dirent.starts.has(target));
}

export function dotsOf({ slots }: Pick<Tree, 'slots'>): Slot[] {
  return slots.filter(({ look }) => look === 'dot');
}

/** Whether a slot leads to a directory that knows it as its parent. */
export function leadsToChild({ reader }: Pick<Tree, 'reader'>, { target, home }: Slot): boolean {
  const child = target === home ? undefined : reader.at(target);
  if (!child) return false;
  const { parent = -1 } = child;
  return parent === home || parent === target || !reader.dirent.starts.has(parent);
}

/** How to walk the tree, as far as that is known. */
interface WalkRules {
  slotsOf(directory: Directory): readonly Slot[];
  isChild(slot: Slot): boolean;
  isDirectory?(slot: Slot): boolean;
}

export function walkTree(reader: DirectoryReader, root: Directory, walk: WalkRules): Tree {
  const { dirent } = reader;
  const { volume, location, recordSize } = dirent;
  const leadsOn = (slot: Slot): boolean =>
    walk.isChild(slot) && (walk.isDirectory?.(slot) ?? leadsToChild({ reader }, slot));
  const directories = reader.reachedFrom(root, (directory) =>
    walk.slotsOf(directory).filter(leadsOn),
  );
  const slots = directories.flatMap((directory) => walk.slotsOf(directory));
  const entries = slots.filter((slot) => walk.isChild(slot));
  const placed = entries.filter((slot) => isNamed(slot) && volume.has(slot.target));
  const sound = placed.filter(({ target }) => volume.isWritten(target));
  const names = [...sound, ...placed.filter(({ name }) => isPlainName(name))];
  const longest = names.reduce((max, { name }) => Math.max(max, byteLength(name)), 2);
  const room = location.at > 0 ? location.at : recordSize + location.at;
  const name = columnAt(0, dirent.struct?.name.type.size ?? Math.min(longest + 1, room));
  const times = findTimes(dirent, [...dotsOf({ slots }).slice(0, 24), ...sound], [name, location]);
  return { volume, dirent, reader, directories, slots, entries, name, times };
}

/** Before any length is known, a directory is taken to end at the first block of a file. */
export function firstTree(reader: DirectoryReader, root: Directory): Tree {
  const { recordSize, volume } = reader.dirent;
  const isChild = (slot: Slot): boolean => isNamed(slot) && volume.has(slot.target);
  const { entries } = walkTree(reader, root, { slotsOf: ({ slots }) => slots, isChild });
  const targets = unique(entries.slice(0, 2000).map(({ target }) => target));
  const slotsOf = ({ start, slots, isChained }: Directory): readonly Slot[] => {
    const next = Math.min(...targets.filter((target) => target > start && !isChained));
    return slots.slice(0, Math.ceil(((next - start) * volume.size) / recordSize));
  };
  return walkTree(reader, root, { slotsOf, isChild });
}

const YEAR = 365 * 86_400;
/** 2010 to 2038. */
const [EARLIEST, LATEST] = [40 * YEAR, 2 ** 31];

/** The fields that hold Unix times, which could otherwise pass for flags. */
function findTimes(dirent: Dirent, slots: readonly Slot[], taken: readonly Column[]): Column[] {
  const rows = slots.slice(0, 48);
  const hits = (column: Column): number => {
    const times = valuesIn(rows, column).filter(isTime);
    return Math.max(...times) - Math.min(...times) < YEAR ? times.length : 0;
  };
  const likely = freeColumns(dirent, [8, 4], taken)
    .filter(({ size, prior }) => size === 8 || (size === 4 && prior > -2))
    .filter((column) => hits(column) * 3 > rows.length);
  const times: Column[] = [];
  for (const column of top(likely, 64, (each) => hits(each) + each.prior + each.size / 8)) {
    if (!times.some((other) => overlaps(column, other))) times.push(column);
  }
  return times.sort((a, b) => a.at - b.at);
}

function isTime(value: number): boolean {
  if (value < EARLIEST || value >= LATEST || (value & 0xffff) === 0) return false;
  return ![0, 8, 16, 24].every((shift) => isLetter((value >> shift) & 0xff));
}
