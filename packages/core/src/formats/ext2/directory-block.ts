import {
  type AnyRecord,
  type Disk,
  type NodeId,
  asChoice,
  asNode,
  asSize,
  decodeName,
  encodeNameInto,
  field,
  record,
  roundUp,
  text,
  u16,
  u32,
  u8,
} from '../../parts/index.js';
import { TYPES, TYPE_CODES } from './inode.js';
import { LARGEST_BLOCK } from './superblock.js';

/*
 * A directory block is a chain of slots. Each slot's rec_len leads to the next, and the last one's
 * to the block's end, so free room is the slack of the slot before it.
 */

export const LONGEST_NAME = 255;
const ALIGNMENT = 4;

const TYPE_NAMES = Object.fromEntries(TYPES.map((type) => [TYPE_CODES[type].entry, type]));

const HEAD_FIELDS = {
  inode: field(u32, 'The i-node; 0 in an empty slot', asNode(0)),
  rec_len: field(u16, 'Bytes from this entry to the next', asSize),
  name_len: field(u8, 'Bytes in the name'),
  file_type: field(
    u8,
    "The i-node's type, with the filetype feature",
    asChoice({ 0: 'not given', ...TYPE_NAMES }),
  ),
};

export const ENTRY_HEAD = record('ext2_dir_entry_2', HEAD_FIELDS);
export const ENTRY = ENTRY_HEAD.fields;
const SLOT_LENGTH = ENTRY.rec_len.offset;
export const NAME_LENGTH = ENTRY.name_len.offset;

const recordsByNameLength: AnyRecord[] = [];

export function entryRecord(nameLength: number): AnyRecord {
  if (nameLength === 0) return ENTRY_HEAD;
  return (recordsByNameLength[nameLength] ??= record(ENTRY_HEAD.name, {
    ...HEAD_FIELDS,
    name: field(text(nameLength), 'The name: name_len bytes, with no NUL'),
  }));
}

export function slotSizeFor(nameLength: number): number {
  return roundUp(ENTRY_HEAD.size + nameLength, ALIGNMENT);
}

export const SMALLEST_SLOT = slotSizeFor(1);

/** A slot that fills a 64 KiB block does not fit rec_len, and is stored as this, or as 0. */
const WHOLE_BLOCK = 0xffff;

export function lengthOfSlot(block: Uint8Array, at: number): number {
  const stored = u16.get(block, at + SLOT_LENGTH);
  const isWhole = block.length > WHOLE_BLOCK && (stored === WHOLE_BLOCK || stored === 0);
  return isWhole ? block.length : stored;
}

export function setSlotLength(disk: Disk, offset: number, length: number): void {
  ENTRY.rec_len.write(disk, offset, Math.min(length, WHOLE_BLOCK));
}

export function nameBytesAt(block: Uint8Array, at: number): Uint8Array {
  const start = at + ENTRY_HEAD.size;
  return block.subarray(start, start + ENTRY.name_len.get(block, at));
}

export function nameAt(block: Uint8Array, at: number): string {
  const start = at + ENTRY_HEAD.size;
  return decodeName(block, start, start + ENTRY.name_len.get(block, at));
}

export interface Slot {
  readonly name: string;
  readonly node: NodeId;
  /** For `file_type`. */
  readonly code: number;
}

export const EMPTY_SLOT: Slot = { name: '', node: 0, code: 0 };

/** Where slots are put together. It holds the largest block. */
const scratch = new Uint8Array(LARGEST_BLOCK);

/** Puts a slot at `at` in `scratch`, with no room to spare, and gives its length. */
function encodeSlot(at: number, name: string, node: NodeId, code: number): number {
  const nameLength = encodeNameInto(name, scratch, at + ENTRY_HEAD.size);
  const length = slotSizeFor(nameLength);
  for (let index = ENTRY_HEAD.size + nameLength; index < length; index++) scratch[at + index] = 0;
  u32.set(scratch, at + ENTRY.inode.offset, node);
  u16.set(scratch, at + SLOT_LENGTH, length);
  scratch[at + NAME_LENGTH] = nameLength;
  scratch[at + ENTRY.file_type.offset] = code;
  return length;
}

export function writeSlot(disk: Disk, offset: number, length: number, slot: Slot): void {
  writeSlots(disk, offset, length, [slot], slot);
}

/**
 * Fills `length` bytes with slots for i-nodes that follow one another from `first`, and gives the
 * offset of the last slot.
 */
export function writeSlots(
  disk: Disk,
  offset: number,
  length: number,
  named: readonly { readonly name: string }[],
  first: Omit<Slot, 'name'>,
): number {
  let [last, used, node] = [0, 0, first.node];
  for (const { name } of named) {
    last = used;
    used += encodeSlot(used, name, node++, first.code);
  }
  ENTRY.rec_len.set(scratch, last, Math.min(length - last, WHOLE_BLOCK));
  disk.write(offset, scratch.subarray(0, used));
  return offset + last;
}

/** The bytes of a slot that its entry needs. The rest is room for others. */
export function usedOfSlot(block: Uint8Array, at: number): number {
  return ENTRY.inode.get(block, at) === 0 ? 0 : slotSizeFor(ENTRY.name_len.get(block, at));
}

/** The slot's length, if its two lengths fit each other and the block; else 0. */
export function soundLengthOf(block: Uint8Array, at: number): number {
  const length = lengthOfSlot(block, at);
  const rest = block.length - at - length;
  const isSound =
    length % ALIGNMENT === 0 &&
    length >= SMALLEST_SLOT &&
    length >= ENTRY_HEAD.size + (block[at + NAME_LENGTH] ?? 0) &&
    (rest === 0 || rest >= SMALLEST_SLOT);
  return isSound ? length : 0;
}

export function isSoundSlot(block: Uint8Array, at: number): boolean {
  return soundLengthOf(block, at) > 0;
}

/** Whether these bytes read as an entry, whatever their rec_len. */
function resemblesEntry(block: Uint8Array, at: number, nodeCount: number): boolean {
  const node = ENTRY.inode.get(block, at);
  const nameLength = ENTRY.name_len.get(block, at);
  return (
    node >= 1 &&
    node <= nodeCount &&
    nameLength > 0 &&
    at + slotSizeFor(nameLength) <= block.length &&
    ENTRY.file_type.get(block, at) <= TYPES.length &&
    nameBytesAt(block, at).every((byte) => byte >= 0x20 && byte !== 0x2f)
  );
}

export interface Chain {
  /** Where each slot starts in the block. */
  readonly slots: readonly number[];
  /** The first slot whose lengths make no sense. */
  readonly brokenAt: number | undefined;
}

/** Follows a block's chain. Past a break it goes on from the next bytes that read as an entry. */
export function chainOf(block: Uint8Array, nodeCount: number): Chain {
  const slots: number[] = [];
  let brokenAt: number | undefined;
  for (let at = 0; at < block.length;) {
    if (isSoundSlot(block, at)) {
      slots.push(at);
      at += lengthOfSlot(block, at);
      continue;
    }
    brokenAt ??= at;
    if (resemblesEntry(block, at, nodeCount)) slots.push(at);
    const last = slots.at(-1);
    at = last === undefined ? 0 : last + slotSizeFor(ENTRY.name_len.get(block, last));
    at = Math.max(at, (last ?? 0) + SMALLEST_SLOT);
    while (at < block.length && !resemblesEntry(block, at, nodeCount)) at += ALIGNMENT;
  }
  return { slots, brokenAt };
}

/** Links up whatever `chainOf` can find. No entry moves. */
export function mendChain(disk: Disk, offset: number, blockSize: number, nodeCount: number): void {
  const { slots } = chainOf(disk.view(offset, blockSize), nodeCount);
  if (slots[0] !== 0) writeSlot(disk, offset, slots[0] ?? blockSize, EMPTY_SLOT);
  slots.forEach((at, index) => {
    setSlotLength(disk, offset + at, (slots[index + 1] ?? blockSize) - at);
  });
}
