import { type NewFile, type NodeId, type Packer, areAlike } from '../../parts/index.js';
import { newEntry, setContent } from './attributes.js';
import type { FatDirectories } from './directories.js';
import { partsFor } from './long-name.js';
import { ATTR, SLOT_SIZE } from './records.js';
import type { FatVolume } from './volume.js';

/** Makes files whose entries are complete when they are written, so that none is read back. */
export class FatPacker implements Packer {
  constructor(
    private readonly volume: FatVolume,
    private readonly directories: FatDirectories,
  ) {}

  countFitting(parent: NodeId, files: readonly NewFile[], from: number): number {
    let room = this.directories.writerOf(parent).slots.roomAtEnd;
    let next = from;
    for (let file = files[next]; file; file = files[++next]) {
      room -= 1 + partsFor(file.name);
      if (room < 0) break;
    }
    return next - from;
  }

  create(parent: NodeId, files: readonly NewFile[], start: number): void {
    const { grid, table } = this.volume;
    const [blank, entry] = [new Uint8Array(SLOT_SIZE), new Uint8Array(SLOT_SIZE)];
    const writer = this.directories.writerOf(parent);
    let cluster = start;
    let model: NewFile | undefined;
    for (const file of files) {
      const { size } = file.content;
      const count = Math.ceil(size / grid.blockSize);
      if (!model || !areAlike(model, file)) blank.set(newEntry(ATTR.archive, (model = file)));
      entry.set(blank);
      setContent(entry, count > 0 ? cluster : 0, size);
      writer.add(file.name, entry);
      // A cluster that was just taken ends a chain already.
      if (count > 1) table.linkExtent(cluster, count - 1);
      cluster += count;
    }
  }
}
