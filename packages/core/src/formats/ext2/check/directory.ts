import {
  LOST_AND_FOUND,
  type NodeId,
  type Place,
  type Report,
  expectField,
  freshName,
  ignoreFaults,
  plural,
  rangeOf,
  readBytes,
  u8,
} from '../../../parts/index.js';
import { DOTS } from '../directories.js';
import { ENTRY, ENTRY_HEAD, chainOf, nameAt } from '../directory-block.js';
import type { Ext2 } from '../file-system.js';
import { INDEX_ROOT_AT, indexFlaw } from '../htree.js';
import { INODE } from '../inode.js';
import type { Examined } from './node.js';
import { prefixed } from './prefixed.js';

export function checkDirectory(subject: Examined, { parent }: Place): void {
  const { fs, node, report } = subject;
  const { disk, geometry, directories } = fs;
  const blocks = fs.nodes.mapping.offsetsOf(node);
  checkLength(subject, blocks.length);
  const first = directories.firstBlockOf(node);
  if (first === undefined) return;
  checkDots(subject, first, parent);
  const isIndexed = directories.isIndexed(node) && geometry.has('dir_index');
  const flaw = isIndexed ? indexFlaw(disk, geometry, blocks) : undefined;
  if (flaw === undefined) return;
  report('index-invalid', `its hash index is damaged: ${flaw}`, {
    offset: first + INDEX_ROOT_AT,
    fix: () => directories.dropIndex(node),
  });
}

/** A directory has at least one block, no holes, and a size that counts its blocks. */
function checkLength(subject: Examined, count: number): void {
  const { fs, node, base, bytes, report } = subject;
  const { blockSize, superblock } = fs.geometry;
  const end = fs.nodes.mapping.endOf(node);
  if (count === 0 || count < end) {
    const holes = `${plural(end - count, 'hole')} among its ${end} blocks`;
    report('block-missing', `the directory has ${count === 0 ? 'no blocks' : holes}`, {
      offset: base + INODE.i_block.offset,
      repair: count === 0 ? 'Give it an empty block' : 'Close the holes',
      fix: () => closeHoles(fs, node),
    });
    return;
  }
  const ahead = end - INODE.i_size.get(bytes) / blockSize;
  if (!(Number.isInteger(ahead) && ahead >= 0 && ahead <= superblock.s_prealloc_dir_blocks)) {
    const because = `the directory has ${plural(end, 'block')}`;
    subject.expect(INODE.i_size, end * blockSize, because, 'size-mismatch');
  }
  subject.expect(INODE.i_size_high, 0, 'only a file uses it', 'size-mismatch');
}

/** Filling the holes would not do: one stray pointer can leave millions of them. */
function closeHoles({ disk, geometry, nodes, directories, space }: Ext2, node: NodeId): void {
  const { mapping } = nodes;
  const contents = mapping.offsetsOf(node).map((at) => readBytes(disk, at, geometry.blockSize));
  mapping.tree.truncate(node, 0);
  space.settle();
  nodes.setSize(node, 0);
  directories.dropIndex(node);
  for (const content of contents) disk.write(directories.extend(node), content);
  if (contents.length === 0) directories.extend(node);
}

/** An orphan has no `parent`; its ".." is set when it is reattached. */
function checkDots(subject: Examined, start: number, parent: NodeId | undefined): void {
  const { fs, node, report } = subject;
  const { disk, geometry } = fs;
  const block = disk.view(start, geometry.blockSize);
  const { slots } = chainOf(block, geometry.nodeCount);
  const blocks = [rangeOf(start / geometry.blockSize)];
  const missing = DOTS.findIndex((name, index) => {
    const at = slots[index];
    return at === undefined || nameAt(block, at) !== name || ENTRY.inode.get(block, at) === 0;
  });
  if (missing >= 0) {
    const place = missing === 0 ? 'first' : 'second';
    report('dot-entry', `its ${place} entry is not "${DOTS[missing] ?? ''}"`, {
      offset: start + (slots[missing] ?? 0),
      blocks,
      fix: () => restoreDots(fs, node, start, parent ?? fs.root),
    });
    return;
  }
  DOTS.forEach((name, index) => {
    const base = start + (slots[index] ?? 0);
    const expected = index === 0 ? node : parent;
    const about = prefixed(report, `in "${name}", `);
    if (expected !== undefined) {
      const because = `${index === 0 ? 'the directory' : 'its parent'} is i-node ${expected}`;
      const place = { store: disk, base, field: ENTRY.inode };
      expectField(about, 'dot-entry', place, expected, because, { blocks, stage: 'links' });
    }
    const offset = base + ENTRY_HEAD.size + name.length;
    if (disk.get(u8, offset) === 0) return;
    about('dot-entry', 'no NUL follows the name', { offset, fix: () => disk.set(u8, offset, 0) });
  });
}

/** Puts "." and ".." first, and finds new room for what else the block held. */
function restoreDots(fs: Ext2, node: NodeId, start: number, parent: NodeId): void {
  const { disk, geometry, directories } = fs;
  const block = readBytes(disk, start, geometry.blockSize);
  const others = chainOf(block, geometry.nodeCount)
    .slots.map((at) => ({
      name: nameAt(block, at),
      node: ENTRY.inode.get(block, at),
      code: ENTRY.file_type.get(block, at),
    }))
    .filter((slot) => ![0, node, parent].includes(slot.node) && !DOTS.includes(slot.name));
  directories.dropIndex(node);
  directories.writeDots(node, parent, start);
  for (const slot of others) directories.insert(node, slot);
}

export function checkLostAndFound(fs: Ext2, report: Report): void {
  const { directories, nodes, root, traits } = fs;
  if (nodes.typeOf(root) !== 'dir') return;
  const entries = directories.list(root, ignoreFaults);
  const entry = entries.find(({ name }) => name === LOST_AND_FOUND);
  const type = entry && nodes.typeOf(entry.node);
  if (type === 'dir') return;
  const fault = type ? `is a ${type}, not a directory` : 'does not exist';
  report('lost-found-missing', `/${LOST_AND_FOUND} ${fault}`, {
    offset: entry?.offset,
    paths: [`/${LOST_AND_FOUND}`],
    fix: () => {
      const taken = new Set(entries.map(({ name }) => name));
      if (entry) directories.move(root, entry, root, freshName(traits, LOST_AND_FOUND, taken));
      fs.makeLostAndFound();
    },
  });
}
