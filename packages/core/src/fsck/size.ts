import { type Range, rangeOf } from '../base/extents.js';
import { plural } from '../base/text.js';
import type { Evidence, Report } from '../findings/finding.js';
import { blocksHolding } from '../parts/content.js';
import type { FileSystem } from '../parts/file-system.js';
import { offsetOf } from '../parts/geometry.js';
import type { Storage } from '../parts/mapping/storage.js';
import type { NodeId } from '../parts/node.js';
import type { Claim } from './claims.js';

/** Holds a node's size against its claims, which are those of `claims` from index `from` on. */
export function checkSize(
  fs: FileSystem,
  node: NodeId,
  claims: readonly Claim[],
  from: number,
  report: Report,
): void {
  const storage = fs.nodes.storageOf(node);
  if (storage.holes !== 'none' && storage.surplus === 'allowed') return;
  const size = fs.nodes.sizeOf(node);
  const needed = blocksHolding(storage, size);
  let end = 0;
  let firstHole = Infinity;
  for (let index = from; index < claims.length; index++) {
    const claim = claims[index];
    if (claim?.role !== 'data') continue;
    if (claim.logical > end) firstHole = Math.min(firstHole, end);
    end = claim.logical + claim.count;
  }
  const isShort = storage.holes !== 'made' && Math.min(end, firstHole) < needed;
  const usual = storage.blocksFor(size);
  const isUsual =
    storage.surplus === 'allowed' || end === usual || (end < usual && storage.holes === 'made');
  if (!isShort && isUsual) return;

  const subject = new Subject(fs, node, storage, claims.slice(from));
  const has = `its size of ${plural(size, 'byte')} takes ${plural(isShort ? needed : usual, fs.geometry.unit)}`;
  if (isShort && (firstHole < needed || (end === 0 && storage.headerSize > 0))) {
    const hole = Math.min(firstHole, end);
    report('block-missing', `${has}, but number ${hole} of them is not mapped`, {
      ...subject.evidence(0),
      fix: () => subject.fillHoles(hole, Math.max(1, Math.min(end, needed))),
    });
  } else if (isShort) {
    report('size-mismatch', `${has}, but it has ${end}`, {
      ...subject.evidence(0),
      ...(storage.holes === 'read'
        ? {
            repair: 'Add blocks of zeros, as it reads now',
            fix: () => subject.fillHoles(end, needed),
          }
        : { repair: 'Cut the size to what its blocks hold', fix: () => subject.sizeTo(end) }),
    });
  } else if (storage.surplus !== 'allowed') {
    const grows = storage.keepsSurplus && end > usual;
    report(
      storage.surplus === 'error' ? 'size-mismatch' : 'block-surplus',
      `${has}, but it has ${end}`,
      {
        ...subject.evidence(end > usual ? usual : 0),
        severity: storage.surplus,
        repair: grows
          ? 'Raise the size to cover its blocks'
          : 'Give it the blocks that its size takes',
        fix: () => {
          if (grows) subject.sizeTo(end);
          else if (end > usual) storage.map.truncate(node, usual);
          else subject.fillHoles(end, usual);
        },
      },
    );
  }
}

/** A node whose size and blocks disagree. */
class Subject {
  constructor(
    private readonly fs: FileSystem,
    private readonly node: NodeId,
    private readonly storage: Storage,
    private readonly claims: readonly Claim[],
  ) {}

  /** Points at the node's size, and at its blocks from logical block `from` on. */
  evidence(from: number): Evidence {
    const blocks = this.claims.flatMap((claim): Range[] => {
      if (claim.role !== 'data') return [];
      const skipped = Math.max(0, from - claim.logical);
      return skipped < claim.count ? [rangeOf(claim.start + skipped, claim.count - skipped)] : [];
    });
    const [own] = this.fs.nodes.areasOf(this.node);
    const fields = own?.shape?.is === 'record' ? own.shape.record.list : [];
    const at = fields.find(({ meaning }) => meaning?.is === 'size')?.offset ?? 0;
    return { blocks, offset: own && own.offset + (at < own.length ? at : 0) };
  }

  sizeTo(blocks: number): void {
    const { headerSize, payloadSize } = this.storage;
    this.fs.nodes.setSize(this.node, Math.max(0, blocks * payloadSize - headerSize));
  }

  fillHoles(from: number, to: number): void {
    const { disk, geometry, space } = this.fs;
    const { map, payloadOffset, payloadSize } = this.storage;
    const mapped = this.claims.reduce((sum, claim) => sum + claim.count, 0);
    // Holes that the volume could never have held come from a wrong size and a stray pointer.
    if (to > 1 && to - mapped > space.countFree()) {
      this.sizeTo(from);
      return;
    }
    map.reserve(this.node, from, to, (start, count) => {
      for (let block = start; block < start + count; block++) {
        disk.fill(offsetOf(geometry, block) + payloadOffset, payloadSize, 0);
      }
    });
  }
}
