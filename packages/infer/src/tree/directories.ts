import { type Extent, bisect } from '@fs/core/base';
import type { Row } from '../base/column.js';
import { ascending, best, listBlocks } from '../base/lists.js';
import { type Links, type Payload, isMark } from '../blocks/chains.js';
import { type Dirent, type Look, locate, lookOf, nameAt } from './dirent.js';

export interface Slot extends Row {
  readonly index: number;
  /** The first block of its directory. */
  readonly home: number;
  readonly name: string;
  /** `filler`: a name that many slots of one directory share. */
  readonly look: Look | 'filler';
  /** The block that its location field leads to. */
  readonly target: number;
}

export function isNamed({ look }: Slot): boolean {
  return look === 'named';
}

/** Whether no live entry would be called as this slot is. */
export function isVacant({ look }: Slot): boolean {
  return look !== 'named' && look !== 'dot';
}

export interface Directory {
  readonly start: number;
  /** The blocks that it may have: its chain, or else all up to the next directory. */
  readonly room: readonly Extent[];
  readonly isChained: boolean;
  /** All that fit in its room, but for a long tail of unused ones. */
  readonly slots: readonly Slot[];
  readonly self: Slot | undefined;
  readonly parent: number | undefined;
}

const MAX_SLOTS = 1100;
/** Slots are filled from the front, so no entry comes after this many unused ones. */
const MAX_GAP = 150;
const MAX_SLOTS_IN_ALL = 60_000;
const MAX_BYTES_IN_ALL = 64 * 2 ** 20;

/** Reads directories by one shape of entry, before it is known how long each is or which live. */
export class DirectoryReader {
  readonly payload: Payload;
  /** Whether some were left out, to bound the work. */
  isCutShort = false;
  private readonly found = new Map<number, Directory>();
  private readonly starts: readonly number[];
  /** Some teams chain their files, and just mark each block of a directory as taken. */
  private readonly followsLinks: boolean;
  private slotsLeft: number;

  constructor(
    readonly dirent: Dirent,
    readonly links: Links | undefined,
  ) {
    const { volume, starts, recordSize } = dirent;
    this.payload = links?.payload ?? { at: 0, size: volume.size };
    this.starts = ascending(starts);
    const early = this.starts.slice(0, 24);
    const isSpaced = early.length > 1 && early.every((start) => !starts.has(start + 1));
    this.followsLinks = !isSpaced || early.some((start) => (links?.from(start).length ?? 0) > 1);
    this.slotsLeft = Math.min(MAX_SLOTS_IN_ALL, MAX_BYTES_IN_ALL / recordSize);
  }

  at(start: number): Directory | undefined {
    if (!this.found.has(start) && this.dirent.starts.has(start)) {
      if (this.slotsLeft > 0) this.found.set(start, this.read(start));
      else this.isCutShort = true;
    }
    return this.found.get(start);
  }

  /** The directories that `children` lead to from `root`, parents first. */
  reachedFrom(root: Directory, children: (directory: Directory) => readonly Slot[]): Directory[] {
    const reached = new Set([root]);
    for (const directory of reached) {
      for (const { target } of children(directory)) {
        const child = this.at(target);
        if (child) reached.add(child);
      }
    }
    return [...reached];
  }

  /** A root is its own parent, is named by the VCB and leads to the others. */
  findRoot(inVcb: readonly number[]): Directory | undefined {
    const candidates = this.starts.slice(0, 24).flatMap((start) => this.at(start) ?? []);
    const children = ({ start, slots }: Directory): Slot[] =>
      slots.filter((slot) => isNamed(slot) && this.found.get(slot.target)?.parent === start);
    return best(candidates, (directory) => {
      const { start, parent, self } = directory;
      const isOwnParent = parent === start || !this.dirent.starts.has(parent ?? -1);
      const marks = (isOwnParent ? 3 : 0) + (self?.target === start ? 2 : 0);
      return marks + (inVcb.includes(start) ? 3 : 0) + this.reachedFrom(directory, children).length;
    });
  }

  private read(start: number): Directory {
    const { dirent, payload } = this;
    const { recordSize, firstName, location, volume } = dirent;
    const max = Math.ceil((firstName + MAX_SLOTS * recordSize) / payload.size);
    const chain = this.followsLinks ? this.links?.from(start) : undefined;
    const isChained =
      chain !== undefined && (chain.length > 1 || (isMark(chain.end) && chain.end !== 0));
    const next = this.startFrom(start + 1) ?? volume.count;
    const room = isChained ? this.upToAnother(chain.extents) : [{ start, count: next - start }];
    const bytes = this.join(room, max);
    const nameRoom = Math.min(location.at > 0 ? location.at : recordSize, 256);
    const rows: Slot[] = [];
    let idle = 0;
    for (let at = firstName - payload.at; at < bytes.length && idle < MAX_GAP; at += recordSize) {
      const name = nameAt(bytes, at, nameRoom);
      const [look, target] = [lookOf(name), locate(dirent, { bytes, at })];
      rows.push({ bytes, at, index: rows.length, home: start, name, look, target });
      idle = dirent.dots === 'anywhere' || (look === 'named' && volume.has(target)) ? 0 : idle + 1;
    }
    const slots = markFillers(rows);
    this.slotsLeft -= slots.length;
    const [self, parent] = ['.', '..'].map((name, index) =>
      dirent.dots === 'first' ? slots[index] : slots.find((slot) => slot.name === name),
    );
    return { start, room, isChained, slots, self, parent: parent?.target };
  }

  /** Where the first directory at or after `block` starts. */
  private startFrom(block: number): number | undefined {
    const { starts } = this;
    return starts[bisect(starts.length, (at) => (starts[at] ?? 0) >= block)];
  }

  /** A chain that lacks its end mark runs on into the next directory. */
  private upToAnother(extents: readonly Extent[]): Extent[] {
    const kept: Extent[] = [];
    for (const { start, count } of extents.slice(0, 1024)) {
      const other = this.startFrom(kept.length === 0 ? start + 1 : start);
      const isCut = other !== undefined && other < start + count;
      kept.push({ start, count: isCut ? other - start : count });
      if (isCut) break;
    }
    return kept;
  }

  private join(extents: readonly Extent[], max: number): Uint8Array {
    const { dirent, payload } = this;
    const blocks = listBlocks(extents, max);
    const bytes = new Uint8Array(blocks.length * payload.size);
    blocks.forEach((block, index) => {
      const at = dirent.volume.offsetOf(block) + payload.at;
      bytes.set(dirent.volume.bytes.subarray(at, at + payload.size), index * payload.size);
    });
    return bytes;
  }
}

/** Some teams name their empty slots: "-1", " ", "entry". */
function markFillers(slots: readonly Slot[]): Slot[] {
  const counts = new Map<string, number>();
  for (const { name } of slots) counts.set(name, (counts.get(name) ?? 0) + 1);
  const isFiller = ({ name, look }: Slot): boolean =>
    look === 'named' && (counts.get(name) ?? 0) > 3;
  return slots.map((slot) => (isFiller(slot) ? { ...slot, look: 'filler' } : slot));
}
