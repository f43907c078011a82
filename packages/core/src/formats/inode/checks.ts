import {
  type Range,
  type Report,
  formatRanges,
  isZero,
  mergeRanges,
  plural,
  rangeOf,
  skipByte,
} from '../../parts/index.js';
import { InodeNodes, setMapByte } from './nodes.js';
import { IMAGE_SIZE, MAP_LENGTH, MAP_OFFSET, MapByte, NodeKind } from './records.js';

/** `directoryStarts`: the first block of each directory. */
export function checkVolume(
  nodes: InodeNodes,
  directoryStarts: ReadonlySet<number>,
  report: Report,
): void {
  const { disk } = nodes;
  checkMap(nodes, directoryStarts, report);
  checkFreeNodes(nodes, report);
  if (disk.size > IMAGE_SIZE) {
    const message = `the image has ${plural(disk.size - IMAGE_SIZE, 'byte')} after the volume's 16 MiB`;
    report('geometry-unusual', message, { offset: IMAGE_SIZE, severity: 'warning' });
  }
}

function checkMap(
  { disk, geometry }: InodeNodes,
  directoryStarts: ReadonlySet<number>,
  report: Report,
): void {
  const { end } = geometry;
  const map = disk.view(MAP_OFFSET, MAP_LENGTH);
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
      fix: () => blocks.forEach(([block]) => setMapByte(disk, block, markOf(block))),
    });
  };
  reportAll('map-invalid', invalid, 'holds a byte above 2');
  reportAll('map-untidy', swapped, "mixes up 0 and 2, the mark of a directory's first block");
  if (!isZero(map, end)) {
    report('map-untidy', `the map is not zero past the last block, ${end - 1}`, {
      offset: MAP_OFFSET + end,
      fix: () => disk.fill(MAP_OFFSET + end, MAP_LENGTH - end, 0),
    });
  }
}

function checkFreeNodes(nodes: InodeNodes, report: Report): void {
  const { size, isFree, directAdd } = nodes.Inode.fields;
  const length = nodes.Inode.size;
  const all = nodes.disk.view(nodes.baseOf(0), nodes.map.end * length);
  for (let node = 0, at = 0; at < all.length; node++, at += length) {
    if (all[at + isFree.offset] !== NodeKind.free) continue;
    const hasPointers = skipByte(all, 0xff, at + directAdd.offset, at + length) < at + length;
    if (!hasPointers && size.get(all, at) === 0) continue;
    report('leftover-data', `i-node ${node} is free, but has a size or pointers`, {
      offset: nodes.baseOf(node),
      severity: 'warning',
      repair: 'Clear the i-node',
      fix: () => nodes.clear(node),
    });
  }
}
