import { type Entry, type NodeId, u32 } from '../../parts/index.js';
import type { Digest } from './digest.js';
import { DOTS } from './directories.js';
import { ENTRY, ENTRY_HEAD, NAME_LENGTH, nameAt, soundLengthOf } from './directory-block.js';
import type { Ext2 } from './file-system.js';

const SLASH = 0x2f;
const DOT = 0x2e;
const NAME = ENTRY_HEAD.size;
const CODE = ENTRY.file_type.offset;

/**
 * Reads directories for a summary, all in one buffer. It keeps the plain files to itself, and sees
 * that each has exactly one entry. Any fault in a directory's blocks leaves it in doubt.
 */
export class Tally {
  /** Where each node was found, which must be noted before it is listed. */
  readonly parents = new Map<NodeId, NodeId | undefined>();
  private readonly block: Uint8Array;
  private readonly isNamed: Uint8Array;
  private readonly fileCode: number;
  private named = 0;
  private isInDoubt = false;
  /** The hashes of one directory's names. */
  private hashes = new Float64Array(1024);
  private hashCount = 0;

  constructor(
    private readonly fs: Ext2,
    private readonly digest: Digest,
  ) {
    this.block = new Uint8Array(fs.geometry.blockSize);
    this.isNamed = new Uint8Array(digest.end);
    this.fileCode = fs.directories.codeOf('file');
  }

  /** The entries of everything but plain files. */
  list(directory: NodeId): Entry[] {
    const entries: Entry[] = [];
    this.hashCount = 0;
    const starts = this.blocksOf(directory);
    for (let index = 0; index < starts.length && !this.isInDoubt; index++) {
      const start = starts[index] ?? 0;
      this.fs.disk.readOnce(start, this.block);
      this.takeBlock(start, index === 0 ? this.takeDots(directory) : 0, entries);
    }
    const hashes = this.hashes.subarray(0, this.hashCount).sort();
    for (let index = 1; index < hashes.length; index++) {
      if (hashes[index] === hashes[index - 1]) this.isInDoubt = true;
    }
    return entries;
  }

  isEven(): boolean {
    const files = this.digest.files.reduce((sum, { count }) => sum + count, 0);
    return !this.isInDoubt && this.named === files;
  }

  private blocksOf(directory: NodeId): number[] {
    const { digest, fs } = this;
    if (!digest.isPlainDirectory(directory))
      return [...new Set(fs.nodes.mapping.offsetsOf(directory))];
    const { start, count } = digest.runOf(directory);
    const offsets: number[] = [];
    for (let block = start; block < start + count; block++) offsets.push(block * this.block.length);
    return offsets;
  }

  /** Checks the first two slots, and gives where the next one starts. */
  private takeDots(directory: NodeId): number {
    const { block } = this;
    let at = 0;
    for (let length = 1; length <= DOTS.length; length++) {
      const node = length === 1 ? directory : this.parents.get(directory);
      const slotLength = at < block.length ? soundLengthOf(block, at) : 0;
      const isNamedSo = block[at + NAME_LENGTH] === length && this.isDots(at, length);
      const isRight = isNamedSo && block[at + NAME + length] === 0 && u32.get(block, at) === node;
      if (slotLength === 0 || !isRight || !this.hasCode(at, this.fs.directories.codeOf('dir')))
        this.isInDoubt = true;
      at += slotLength;
    }
    return at;
  }

  private takeBlock(start: number, from: number, entries: Entry[]): void {
    const { block, digest, isNamed } = this;
    for (let at = from, length: number; at < block.length; at += length) {
      length = soundLengthOf(block, at);
      if (length === 0) {
        this.isInDoubt = true;
        return;
      }
      const node = u32.get(block, at);
      if (node === 0) continue;
      this.takeName(at);
      if (digest.isPlainFile(node)) {
        if (isNamed[node] === 1 || !this.hasCode(at, this.fileCode)) this.isInDoubt = true;
        isNamed[node] = 1;
        this.named++;
      } else this.takeOther(start, at, node, entries);
    }
  }

  private takeOther(start: number, at: number, node: NodeId, entries: Entry[]): void {
    const { directories, nodes } = this.fs;
    if (!this.hasCode(at, directories.codeOf(nodes.typeOf(node)))) this.isInDoubt = true;
    entries.push({ name: nameAt(this.block, at), node, offset: start + at });
  }

  /** 0 is always allowed: it says to look in the i-node. */
  private hasCode(at: number, code: number): boolean {
    const stored = this.block[at + CODE];
    return stored === code || stored === 0;
  }

  private isDots(at: number, length: number): boolean {
    const { block } = this;
    return length <= 2 && block[at + NAME] === DOT && block[at + NAME + length - 1] === DOT;
  }

  /** With 52 bits of hash, two names that differ next to never cause doubt. */
  private takeName(slot: number): void {
    const { block } = this;
    const length = block[slot + NAME_LENGTH] ?? 0;
    if (length === 0 || this.isDots(slot, length)) this.isInDoubt = true;
    let low = 0;
    let high = 0;
    for (let at = slot + NAME, end = at + length; at < end; at++) {
      const byte = block[at] ?? 0;
      if (byte === 0 || byte === SLASH) this.isInDoubt = true;
      low = Math.imul(low ^ byte, 0x01000193);
      high = Math.imul(high ^ byte, 0x5bd1e995) ^ (high >>> 15);
    }
    if (this.hashCount === this.hashes.length) {
      const longer = new Float64Array(2 * this.hashCount);
      longer.set(this.hashes);
      this.hashes = longer;
    }
    this.hashes[this.hashCount++] = (high >> 12) * 2 ** 32 + low;
  }
}
