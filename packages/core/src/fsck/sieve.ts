import { skipByte } from '../base/bytes.js';
import type { Sieve, Traits } from '../parts/file-system.js';
import { foldName, pathProblem } from '../parts/naming.js';
import type { Entry, NodeId } from '../parts/node.js';
import type { UsedBlocks } from './used-blocks.js';

const DOT = 0x2e;
const SLASH = 0x2f;
const LOWER_CASE = 0x20;
const FNV_PRIME = 0x01000193;

/** What the pass over the table found a node to be. 0 is for one that is free, or was met since. */
const OTHER = 1;
const PLAIN = 2;

/** What a scan remembers of each node of the i-node table. */
export class NodeStates {
  /** 1 for each node that was met. */
  readonly isLive: Uint8Array;
  private readonly unmet: Uint8Array;

  /** Unless it `isNoted`, any node may be in use. */
  constructor(end: number, isNoted: boolean) {
    this.isLive = new Uint8Array(end);
    this.unmet = new Uint8Array(end);
    if (!isNoted) this.unmet.fill(OTHER);
  }

  note(node: NodeId, isPlain: boolean): void {
    this.unmet[node] = isPlain ? PLAIN : OTHER;
  }

  /** Meets the node if it is a plain file that was not met before. */
  meetIfPlain(node: NodeId): boolean {
    if (this.unmet[node] !== PLAIN) return false;
    this.meet(node);
    return true;
  }

  meet(node: NodeId): void {
    this.isLive[node] = 1;
    this.unmet[node] = 0;
  }

  /** The first node from `from` on that may be in use, and was not met. */
  nextUnmet(from: NodeId): NodeId {
    return skipByte(this.unmet, 0, from);
  }
}

/** Keeps only a hash of each name. It never finds a fault: in doubt, the names are judged in full. */
export class FileSieve implements Sieve {
  /** How many entries of the directory at hand were left out. */
  leftOut = 0;
  private readonly hashes = new Set<number>();
  private mayHaveTwins = false;

  constructor(
    private readonly traits: Traits,
    private readonly states: NodeStates,
    private readonly used: UsedBlocks,
  ) {}

  noteNode(node: NodeId, start: number, count: number | undefined): void {
    this.states.note(node, count !== undefined);
    if (count) this.used.add(start, count);
  }

  noteName(codes: ArrayLike<number>, start: number, end: number): boolean {
    const { hashes, traits } = this;
    const folded = traits.foldName ? LOWER_CASE : 0;
    let isOrdinary = end - start > (codes[start] === DOT ? 2 : 0);
    let hash = 0;
    for (let at = start; at < end; at++) {
      let code = codes[at] ?? 0;
      if (code === 0 || code === SLASH) isOrdinary = false;
      else if (code >= 0x80 && folded)
        code = foldName(traits, String.fromCharCode(code)).charCodeAt(0);
      hash = Math.imul(hash ^ (code | folded), FNV_PRIME);
    }
    if (hashes.size === hashes.add(hash >> 1).size) this.mayHaveTwins = true;
    return isOrdinary;
  }

  takeNode(node: NodeId): boolean {
    if (!this.states.meetIfPlain(node)) return false;
    this.leftOut++;
    return true;
  }

  takeFile(start: number, count: number): void {
    if (count > 0) this.used.add(start, count);
    this.leftOut++;
  }

  /** Ends a directory, and tells whether the names that were left out have a bearing on the `rest`. */
  endDirectory(rest: readonly Entry[]): boolean {
    const isFlawed = ({ flaw, name }: Entry): boolean => (flaw ?? pathProblem(name)) !== undefined;
    const isInDoubt = this.leftOut > 0 && (this.mayHaveTwins || rest.some(isFlawed));
    this.hashes.clear();
    this.mayHaveTwins = false;
    this.leftOut = 0;
    return isInDoubt;
  }
}
