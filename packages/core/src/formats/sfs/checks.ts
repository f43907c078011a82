import {
  type NodeId,
  type Range,
  type Report,
  expectField,
  extentsOf,
  formatRanges,
  ignoreFaults,
  isZero,
  mergeRanges,
  offsetOf,
  outsideData,
  rangeOf,
} from '../../parts/index.js';
import { GEOMETRY, type SfsNodes } from './nodes.js';
import {
  BLOCK_SIZE,
  IMAGE_SIZE,
  Inode,
  Mode,
  NODE_COUNT,
  NOMINAL_BLOCKS,
  NONE,
  ROOT,
  Superblock,
  inodeOffset,
} from './records.js';

/** Blocks are taken lowest first, so after this many blank free ones in a row no more were used. */
const BLANK_STREAK = 256;

export function checkNode(nodes: SfsNodes, node: NodeId, report: Report): void {
  const { st_mode, numFileLinks } = Inode.fields;
  const isDirectory = nodes.typeOf(node) === 'dir';
  const mode = (nodes.get(node, st_mode) & ~Mode.type) | (isDirectory ? Mode.dir : Mode.file);
  const because = 'that is neither a file nor a directory';
  expectField(report, 'type-invalid', nodes.placeOf(node, st_mode), mode >>> 0, because, {
    stage: 'mapping',
  });
  const rule = isDirectory ? 'a directory has 2' : 'a file has 1';
  expectField(report, 'link-count', nodes.placeOf(node, numFileLinks), isDirectory ? 2 : 1, rule, {
    severity: 'warning',
  });
  checkNameRecord(nodes, node, report);
}

function checkNameRecord(nodes: SfsNodes, node: NodeId, report: Report): void {
  const block = nodes.recordBlockOf(node);
  const name = nodes.nameOf(node);
  const owner = name?.values.ino ?? NONE;
  if (!name || (owner !== node && nodes.typeOf(owner) && nodes.recordBlockOf(owner) === block)) {
    const problem = name ? `that of i-node ${owner}` : outsideData(GEOMETRY);
    report(
      name ? 'node-invalid' : 'block-out-of-range',
      `its name record is block ${block}, ${problem}`,
      {
        offset: inodeOffset(node) + Inode.fields.blockLinks.offset,
        blocks: [rangeOf(block)],
        stage: 'unshare',
        repair: 'Give it a new name record',
        fix: () => nodes.giveRecord(node, node === ROOT ? '/' : `#${node}`),
      },
    );
    return;
  }
  const expected = {
    ino: node,
    ...(node === ROOT && { entryName: '/', sibling: NONE }),
    ...(nodes.typeOf(node) === 'file' && { child: NONE }),
  };
  for (const key of Object.keys(expected) as (keyof typeof expected)[]) {
    if (name.values[key] === expected[key]) continue;
    const [stored, wanted] = [name.values[key], expected[key]].map((value) =>
      JSON.stringify(value),
    );
    report('node-invalid', `${key} in its name record is ${stored ?? ''}, not ${wanted ?? ''}`, {
      offset: name.offset + name.record.fields[key].offset,
      blocks: [rangeOf(block)],
      fix: () => nodes.writeName(node, { [key]: expected[key] }),
    });
  }
}

export function checkVolume(nodes: SfsNodes, report: Report): void {
  const { disk, maps } = nodes;
  for (let node = 0; node < NODE_COUNT; node++) {
    const at = nodes.placeOf(node, Inode.fields.id);
    expectField(report, 'node-invalid', at, node, `this is i-node ${node}`);
  }
  const live = nodes.live();
  const extents: Range[] = [];
  for (const node of live)
    nodes
      .storageOf()
      .map.walk(node, (start, count) => extents.push(rangeOf(start, count)), ignoreFaults);
  const owned = mergeRanges(extents);
  const used = owned.reduce((sum, [first, last]) => sum + last - first + 1, 0);
  const { numFreeBlocks, numFreeINodes } = Superblock.fields;
  for (const [field, total, taken] of [
    [numFreeBlocks, NOMINAL_BLOCKS, used],
    [numFreeINodes, NODE_COUNT, live.length],
  ] as const) {
    expectField(
      report,
      'free-count',
      { store: disk, base: 0, field },
      total - taken,
      `${total} less the ${taken} in use is ${total - taken}`,
    );
  }
  maps.checkSpareWords(report);
  checkFreeBlocks(nodes, owned, report);
  if (disk.size > IMAGE_SIZE) {
    report('geometry-unusual', `the image has ${disk.size} bytes, more than the volume's 16 MiB`, {
      offset: IMAGE_SIZE,
      severity: 'warning',
    });
  }
}

function checkFreeBlocks({ disk, maps }: SfsNodes, owned: readonly Range[], report: Report): void {
  // A block that is wrongly marked free has a finding of its own, and must not be zeroed.
  const isOwned = (block: number): boolean =>
    owned.some(([first, last]) => block >= first && block <= last);
  const written: Range[] = [];
  for (const { start, count } of extentsOf(maps.blocks, false)) {
    for (let block = start, streak = 0; block < start + count && streak < BLANK_STREAK; block++) {
      streak = isZero(disk.view(offsetOf(GEOMETRY, block), BLOCK_SIZE)) ? streak + 1 : 0;
      if (streak === 0 && !isOwned(block)) written.push(rangeOf(block));
    }
  }
  if (!written[0]) return;
  report(
    'leftover-data',
    `free blocks are not zero, and may hold a lost name record or content: ${formatRanges(mergeRanges(written))}`,
    {
      offset: offsetOf(GEOMETRY, written[0][0]),
      blocks: written,
      severity: 'warning',
      repair: 'Zero the blocks',
      fix: () => written.forEach(([block]) => disk.fill(offsetOf(GEOMETRY, block), BLOCK_SIZE, 0)),
    },
  );
}
