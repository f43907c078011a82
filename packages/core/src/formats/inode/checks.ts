import {
  type NodeId,
  type Place,
  type Range,
  type Report,
  expectField,
  formatRanges,
  isData,
  isZero,
  mergeRanges,
  pathProblem,
  plural,
  rangeOf,
  skipByte,
} from '../../parts/index.js';
import type { InodeDirectories } from './directories.js';
import {
  DirectoryEntry,
  FREE_INODE,
  HEADER_ROLES,
  HEADER_SIZE,
  HEADER_SLOTS,
  IMAGE_SIZE,
  MAP_LENGTH,
  MAP_OFFSET,
  MapByte,
  NodeKind,
  ROOT,
} from './records.js';
import type { InodeTable } from './table.js';

/** The checks that only this format needs. */
export class InodeChecks {
  private readonly directoryStarts = new Set<number>();

  constructor(
    private readonly table: InodeTable,
    private readonly directories: InodeDirectories,
  ) {}

  checkNode(node: NodeId, { parent, entry, above }: Place, report: Report): void {
    const { table } = this;
    const { isFree, size, name } = table.Inode.fields;
    const at = { store: table.disk, base: table.offsetOf(node) };
    const isDirectory = table.typeOf(node) === 'dir';
    const kind = isDirectory ? NodeKind.dir : NodeKind.file;
    expectField(
      report,
      'type-invalid',
      { ...at, field: isFree },
      kind,
      `its size and the map make it a ${isDirectory ? 'directory, 2' : 'file, 0'}`,
      { stage: 'mapping' },
    );
    const stored = size.read(at.store, at.base);
    const whole = isDirectory
      ? Math.max(HEADER_SIZE, stored - (stored % DirectoryEntry.size))
      : stored < HEADER_SIZE
        ? table.largestSizeFor(node)
        : stored;
    const rule =
      stored < HEADER_SIZE ? 'the header alone has 32 bytes' : 'entries have 16 bytes each';
    expectField(report, 'size-mismatch', { ...at, field: size }, whole, rule, { stage: 'mapping' });
    if (node === ROOT)
      expectField(report, 'name-mismatch', { ...at, field: name }, '/', 'the root is "/"');
    else if (entry && entry.flaw === undefined && pathProblem(entry.name) === undefined) {
      expectField(
        report,
        'name-mismatch',
        { ...at, field: name },
        entry.name,
        `its entry says "${entry.name}"`,
      );
    }
    if (isDirectory) this.directoryStarts.add(table.firstBlockOf(node));
    if (parent !== undefined)
      this.checkHeader(node, parent, parent === ROOT ? ROOT : above?.parent, report);
  }

  checkVolume(report: Report): void {
    const { disk } = this.table;
    this.checkMap(report);
    this.checkFreeNodes(report);
    if (disk.size > IMAGE_SIZE) {
      const message = `the image has ${plural(disk.size - IMAGE_SIZE, 'byte')} after the volume's 16 MiB`;
      report('geometry-unusual', message, { offset: IMAGE_SIZE, severity: 'warning' });
    }
  }

  private checkHeader(
    node: NodeId,
    parent: NodeId,
    grandparent: NodeId | undefined,
    report: Report,
  ): void {
    if (!isData(this.table.grid, this.table.firstBlockOf(node))) return;
    const slots = this.table.slotsOf(node, HEADER_SLOTS);
    const header = this.directories.headerOf(node, parent, grandparent ?? ROOT);
    // Below an orphan, nothing says who the grandparent is.
    for (const [slot, expected] of header.slice(0, grandparent === undefined ? 1 : 2).entries()) {
      const stored = slots.read(slot);
      if (stored.iNodeNo === expected.iNodeNo && stored.fileName === expected.fileName) continue;
      const [says, should] = [stored, expected].map(
        ({ iNodeNo, fileName }) => `i-node ${iNodeNo} "${fileName}"`,
      );
      report(
        'dot-entry',
        `its header gives the ${HEADER_ROLES[slot] ?? ''} as ${says ?? ''}, not ${should ?? ''}`,
        {
          offset: slots.offsetOf(slot),
          blocks: [rangeOf(this.table.firstBlockOf(node))],
          // The reference program climbs by slot 0's number, and only prints the rest.
          severity: slot === 0 && stored.iNodeNo !== expected.iNodeNo ? 'error' : 'warning',
          fix: () => slots.write(slot, expected),
        },
      );
    }
  }

  private checkMap(report: Report): void {
    const { table, directoryStarts } = this;
    const { end } = table.grid;
    const map = table.disk.view(MAP_OFFSET, MAP_LENGTH);
    const markOf = (block: number): number =>
      directoryStarts.has(block) ? MapByte.directory : MapByte.used;
    const invalid: Range[] = [];
    const swapped: Range[] = [];
    const nextUsed = (from: number): number =>
      map[from] === MapByte.free ? skipByte(map, MapByte.free, from, end) : from;
    for (let block = nextUsed(0); block < end; block = nextUsed(block + 1)) {
      const byte = map[block] ?? 0;
      if (byte !== markOf(block)) {
        (byte > MapByte.directory ? invalid : swapped).push(rangeOf(block));
      }
    }
    const reportAll = (
      code: 'map-invalid' | 'map-untidy',
      blocks: Range[],
      problem: string,
    ): void => {
      if (!blocks[0]) return;
      report(code, `the map ${problem}, for block ${formatRanges(mergeRanges(blocks))}`, {
        blocks,
        offset: MAP_OFFSET + blocks[0][0],
        fix: () => blocks.forEach(([block]) => table.setMapByte(block, markOf(block))),
      });
    };
    reportAll('map-invalid', invalid, 'holds a byte above 2');
    reportAll('map-untidy', swapped, "mixes up 0 and 2, the mark of a directory's first block");
    if (!isZero(map, end)) {
      report('map-untidy', `the map is not zero past the last block, ${end - 1}`, {
        offset: MAP_OFFSET + end,
        fix: () => table.disk.fill(MAP_OFFSET + end, MAP_LENGTH - end, 0),
      });
    }
  }

  private checkFreeNodes(report: Report): void {
    const { table } = this;
    const { size, isFree, directAdd } = table.Inode.fields;
    const length = table.Inode.size;
    const all = table.disk.view(table.offsetOf(0), table.nodeMap.end * length);
    for (let node = 0, at = 0; at < all.length; node++, at += length) {
      if (all[at + isFree.offset] !== NodeKind.free) continue;
      const hasPointers = skipByte(all, 0xff, at + directAdd.offset, at + length) < at + length;
      if (!hasPointers && size.get(all, at) === 0) continue;
      report('leftover-data', `i-node ${node} is free, but has a size or pointers`, {
        offset: table.offsetOf(node),
        severity: 'warning',
        repair: 'Clear the i-node',
        fix: () => table.write(node, FREE_INODE),
      });
    }
  }
}
