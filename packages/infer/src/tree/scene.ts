import { type Column, overlaps } from '../base/column.js';
import type { Grid } from '../base/grid.js';
import type { Directories, Directory, Slot } from './directories.js';
import type { Frame } from './frame.js';

/** What is believed so far. Each question is asked against it, once in every round. */
export interface Scene {
  readonly grid: Grid;
  readonly frame: Frame;
  readonly all: Directories;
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

export function isNamed({ look }: Slot): boolean {
  return look === 'named';
}

/** A one-byte flag with leftovers in the padding after it can pass for a 32-bit time. */
export function isInTime({ times }: Scene, column: Column): boolean {
  const mayBeFlag = (time: Column): boolean =>
    time.size === 4 && time.at === column.at && column.size === 1;
  return times.some((time) => overlaps(time, column) && !mayBeFlag(time));
}

/** The slots that lead to no directory. It needs no directory mark, so it serves to find one. */
export function filesAmong({ frame }: Pick<Scene, 'frame'>, slots: readonly Slot[]): Slot[] {
  return slots.filter(({ target }) => !frame.starts.has(target));
}

export function dotsOf({ slots }: Pick<Scene, 'slots'>): Slot[] {
  return slots.filter(({ look }) => look === 'dot');
}

/** Whether a slot leads to a directory that knows it as its parent. */
export function leadsToChild({ all }: Pick<Scene, 'all'>, { target, home }: Slot): boolean {
  const child = target === home ? undefined : all.at(target);
  return (
    child !== undefined &&
    (child.parent === home || !all.frame.starts.has(child.parent ?? -1) || child.parent === target)
  );
}
