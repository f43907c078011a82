import { type Range, rangeOf } from '../base/extents.js';
import { plural } from '../base/text.js';
import type { Evidence, Report } from '../findings/finding.js';
import { blocksHolding } from '../parts/content.js';
import type { FileSystem } from '../parts/file-system.js';
import { offsetOf } from '../parts/geometry.js';
import { type MappedExtent, type Storage, ownedExtents } from '../parts/mapping/block-map.js';
import type { NodeId } from '../parts/node.js';

/**
 * Holds a node's size against its map. `end` is one past its last logical block, and `firstHole` the
 * first before that which is not mapped.
 */
export function checkSize(
  fs: FileSystem,
  node: NodeId,
  storage: Storage,
  end: number,
  firstHole: number,
  report: Report,
): void {
  const { holes, surplus } = storage;
  if (holes === 'made' && surplus === 'allowed') return;
  const size = fs.nodes.sizeOf(node);
  const needed = blocksHolding(storage, size);
  const isShort = holes !== 'made' && Math.min(end, firstHole) < needed;
  const usual = storage.blocksFor(size);
  const isUsual = surplus === 'allowed' || end === usual || (end < usual && holes === 'made');
  if (isShort || !isUsual) new Misfit(fs, node, storage).report(isShort, end, firstHole, report);
}

/** A node whose size and blocks disagree. */
class Misfit {
  private readonly extents: readonly MappedExtent[];

  constructor(
    private readonly fs: FileSystem,
    private readonly node: NodeId,
    private readonly storage: Storage,
  ) {
    this.extents = ownedExtents(storage.map, node);
  }

  report(isShort: boolean, end: number, firstHole: number, report: Report): void {
    const { fs, node, storage } = this;
    const { holes, surplus } = storage;
    const size = fs.nodes.sizeOf(node);
    const [needed, usual] = [blocksHolding(storage, size), storage.blocksFor(size)];
    const has = `its size of ${plural(size, 'byte')} takes ${plural(isShort ? needed : usual, fs.geometry.unit)}`;
    if (isShort && (firstHole < needed || (end === 0 && storage.headerSize > 0))) {
      const hole = Math.min(firstHole, end);
      report('block-missing', `${has}, but number ${hole} of them is not mapped`, {
        ...this.evidence(0),
        fix: () => this.fillHoles(hole, Math.max(1, Math.min(end, needed))),
      });
    } else if (isShort) {
      report('size-mismatch', `${has}, but it has ${end}`, {
        ...this.evidence(0),
        ...(holes === 'read'
          ? {
              repair: 'Add blocks of zeros, as it reads now',
              fix: () => this.fillHoles(end, needed),
            }
          : { repair: 'Cut the size to what its blocks hold', fix: () => this.sizeTo(end) }),
      });
    } else if (surplus !== 'allowed') {
      report(surplus === 'error' ? 'size-mismatch' : 'block-surplus', `${has}, but it has ${end}`, {
        ...this.evidence(end > usual ? usual : 0),
        severity: surplus,
        repair: 'Give it the blocks that its size takes',
        fix: () => (end > usual ? storage.map.truncate(node, usual) : this.fillHoles(end, usual)),
      });
    }
  }

  /** Points at the node's size, and at its blocks from logical block `from` on. */
  private evidence(from: number): Evidence {
    const blocks = this.extents.flatMap(({ start, count, logical, role }): Range[] => {
      const skipped = Math.max(0, from - logical);
      return role === 'data' && skipped < count ? [rangeOf(start + skipped, count - skipped)] : [];
    });
    const [own] = this.fs.nodes.areasOf(this.node);
    const fields = own?.shape?.is === 'record' ? own.shape.record.list : [];
    const at = fields.find(({ meaning }) => meaning?.is === 'size')?.offset ?? 0;
    return { blocks, offset: own && own.offset + (at < own.length ? at : 0) };
  }

  private sizeTo(blocks: number): void {
    const { headerSize, payloadSize } = this.storage;
    this.fs.nodes.setSize(this.node, Math.max(0, blocks * payloadSize - headerSize));
  }

  private fillHoles(from: number, to: number): void {
    const { disk, geometry, space } = this.fs;
    const { map, payloadOffset, payloadSize } = this.storage;
    const mapped = this.extents.reduce((sum, { count }) => sum + count, 0);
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
