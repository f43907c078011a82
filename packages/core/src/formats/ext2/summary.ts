import { overriding } from '../../base/overriding.js';
import { type Report, ignoreFaults } from '../../findings/finding.js';
import type { Directories, FileSystem, Nodes } from '../../parts/file-system.js';
import { NO_BLOCKS, type RunVisitor } from '../../parts/mapping/block-map.js';
import type { Entry, NodeId } from '../../parts/node.js';
import { type FreeMap, runsOf } from '../../parts/space/free-map.js';
import type { Digest } from './digest.js';
import { ENTRY, ENTRY_HEAD } from './directory-block.js';
import type { Ext2 } from './file-system.js';
import { TYPE_CODES } from './inode.js';

/** No i-node has this number, so it can stand for all the plain files. */
const PLAIN_FILES = 0;
const SLASH = 0x2f;
const DOT = 0x2e;

/**
 * The volume with its plain files folded into one owner, so that a check makes no object for any
 * of them. What the engine then cannot see is tallied here: each must have exactly one entry, of
 * the right type, under a valid name of its own, and be marked used.
 */
export function summarise(fs: Ext2, digest: Digest): FileSystem {
  const { nodes, directories, table } = fs;
  const tally = new Tally(fs, digest);
  const walk = (_node: NodeId, visit: RunVisitor): void => digest.walkAll(visit);
  const folded = nodes.mapping.storageOver({ ...NO_BLOCKS, walk });
  return overriding<FileSystem>(fs, {
    nodes: overriding<Nodes>(nodes, {
      typeOf: (node) => (digest.isPlain(node) ? undefined : nodes.typeOf(node)),
      sizeOf: (node) => (node === PLAIN_FILES ? 0 : nodes.sizeOf(node)),
      storageOf: (node) => (node === PLAIN_FILES ? folded : nodes.storageOf(node)),
    }),
    directories: overriding<Directories>(directories, {
      list: (directory, report) => tally.list(directory, report),
    }),
    table: {
      ...table,
      map: tally.withoutPlain(table.map),
      system: new Map([[PLAIN_FILES, 'plain files'], ...(table.system ?? [])]),
    },
    check(report) {
      fs.check(report);
      if (!tally.isEven()) report('link-count', 'the plain files need a closer look');
    },
  });
}

class Tally {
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
    this.isNamed = new Uint8Array(digest.end);
    this.fileCode = fs.geometry.has('filetype') ? TYPE_CODES.file.entry : 0;
  }

  /** The entries of everything but plain files. */
  list(directory: NodeId, report: Report): Entry[] {
    // Only orphans are listed without a report, and they are a fault already.
    if (report === ignoreFaults) return this.fs.directories.list(directory, report);
    this.hashCount = 0;
    const entries = this.fs.directories.list(directory, report, this.takes);
    const hashes = this.hashes.subarray(0, this.hashCount).sort();
    for (let index = 1; index < hashes.length; index++) {
      if (hashes[index] === hashes[index - 1]) this.isInDoubt = true;
    }
    return entries;
  }

  /** The i-node map with the plain files shown as free. */
  withoutPlain(map: FreeMap): FreeMap {
    const { digest } = this;
    const marks = new Uint8Array(digest.end);
    for (const { start, count } of runsOf(map, true)) marks.fill(1, start, start + count);
    for (let node = map.first; node < digest.end; node++) {
      if (!digest.isPlain(node)) continue;
      if (marks[node] === 0) this.isInDoubt = true;
      marks[node] = 0;
    }
    return overriding(map, {
      find(used, from, limit) {
        const found = marks.subarray(0, limit).indexOf(Number(used), from);
        return found >= 0 ? found : used ? limit : Math.min(limit, Math.max(from, marks.length));
      },
    });
  }

  isEven(): boolean {
    return !this.isInDoubt && this.named === this.digest.plainCount;
  }

  private readonly takes = (block: Uint8Array, at: number, node: NodeId): boolean => {
    const start = at + ENTRY_HEAD.size;
    const length = ENTRY.name_len.get(block, at);
    this.addName(block, start, start + length);
    if (!this.digest.isPlain(node)) return false;
    const code = ENTRY.file_type.get(block, at);
    const isDot = length <= 2 && block[start] === DOT && block[start + length - 1] === DOT;
    if (isDot || length === 0 || (code !== 0 && code !== this.fileCode) || this.isNamed[node]) {
      this.isInDoubt = true;
    }
    this.isNamed[node] = 1;
    this.named++;
    return true;
  };

  /** With 52 bits, two names that differ next to never cause doubt. */
  private addName(block: Uint8Array, start: number, end: number): void {
    let low = 0;
    let high = 0;
    for (let at = start; at < end; at++) {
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
