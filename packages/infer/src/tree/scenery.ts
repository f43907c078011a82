import { byteLength } from '@fs/core/base';
import { unique } from '../base/tally.js';
import type { Directories, Directory, Slot } from './directories.js';
import { type Emptiness, isEmpty } from './empty.js';
import { isPlainName } from './names.js';
import { type Scene, dotsOf, filesAmong, isNamed, leadsToChild } from './scene.js';
import { findTimes } from './times.js';

/** How to walk the tree, as far as that is known. */
export interface Walk {
  slotsOf(directory: Directory): readonly Slot[];
  isChild(slot: Slot): boolean;
  isDirectory?(slot: Slot): boolean;
}

export function sceneOf(all: Directories, root: Directory, walk: Walk): Scene {
  const { frame } = all;
  const { grid, location, recordSize } = frame;
  const leadsOn = (slot: Slot): boolean =>
    walk.isChild(slot) && (walk.isDirectory?.(slot) ?? leadsToChild({ all }, slot));
  const directories = all.reachedFrom(root, (directory) => walk.slotsOf(directory).filter(leadsOn));
  const slots = directories.flatMap((directory) => walk.slotsOf(directory));
  const entries = slots.filter((slot) => walk.isChild(slot));
  const placed = entries.filter((slot) => isNamed(slot) && grid.has(slot.target));
  const sound = placed.filter(({ target }) => grid.isWritten(target));
  const longest = [...sound, ...placed.filter(({ name }) => isPlainName(name))].reduce(
    (most, { name }) => Math.max(most, byteLength(name)),
    2,
  );
  const room = location.at > 0 ? location.at : recordSize + location.at;
  const name = {
    at: 0,
    size: frame.struct?.name.type.size ?? Math.min(longest + 1, room),
    prior: 0,
  };
  const times = findTimes(frame, [...dotsOf({ slots }).slice(0, 24), ...sound], [name, location]);
  return { grid, frame, all, directories, slots, entries, name, times };
}

/** Before any length is known, a directory is taken to end at the first block of a file. */
export function firstScene(all: Directories, root: Directory): Scene {
  const { recordSize, grid } = all.frame;
  const isChild = (slot: Slot): boolean => isNamed(slot) && grid.has(slot.target);
  const { entries } = sceneOf(all, root, { slotsOf: ({ slots }) => slots, isChild });
  const targets = unique(entries.slice(0, 2000).map(({ target }) => target));
  const slotsOf = ({ start, slots, isChained }: Directory): readonly Slot[] => {
    const next = Math.min(...targets.filter((target) => target > start && !isChained));
    return slots.slice(0, Math.ceil(((next - start) * grid.size) / recordSize));
  };
  return sceneOf(all, root, { slotsOf, isChild });
}

/** The entries to learn from: those that lead to something, and are not known to be deleted. */
export function examplesOf(
  { entries, grid, frame, isUsed }: Scene,
  empty: Emptiness | undefined,
): Slot[] {
  const placed = entries.filter(({ target }) => grid.has(target));
  const sound = placed.filter(
    ({ target }) => grid.isWritten(target) || grid.isWritten(target + 1) || isUsed?.(target),
  );
  const live = sound.filter((slot) => !(empty && isEmpty(slot, empty)));
  const hasFile = (slots: readonly Slot[]): boolean => filesAmong({ frame }, slots).length > 0;
  return [live, sound].find(hasFile) ?? (placed.length < 2 * sound.length + 8 ? placed : sound);
}
