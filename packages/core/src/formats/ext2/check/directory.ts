/* A directory's length, its dots and its index. Listing it checks the other entries. */
import {
  type Evidence,
  LOST_AND_FOUND,
  type NodeId,
  type Report,
  freshName,
  ignoreFaults,
  plural,
  rangeOf,
} from '../../../parts/index.js';
import { DIRENT, DOTS, DirectoryBlock } from '../directory-block.js';
import type { Ext2 } from '../file-system.js';
import { DX_ROOT_AT, htreeFlaw } from '../htree.js';
import type { Inode } from '../inode-table.js';
import { INODE } from '../inode.js';
import { prefixed } from '../structure.js';

/** An orphan has no `parent`; its ".." is set when it is reattached. */
export function checkDirectory(
  fs: Ext2,
  inode: Inode,
  parent: NodeId | undefined,
  report: Report,
): void {
  const { geometry, directories, maps } = fs;
  const { node } = inode;
  const blocks = maps.dataBlocksOf(node);
  checkLength(fs, inode, blocks.length, report);
  const first = maps.firstBlockOf(inode);
  if (first === undefined) return;
  const block = new DirectoryBlock(fs, first);
  checkDots(fs, node, parent, block, report);
  const isIndexed = directories.isIndexed(node) && geometry.has('dir_index');
  const flaw = isIndexed ? htreeFlaw(fs, blocks) : undefined;
  if (flaw === undefined) return;
  report('index-invalid', `its hash index is damaged: ${flaw}`, {
    offset: block.offset + DX_ROOT_AT,
    fix: () => directories.dropIndex(node),
  });
}

/** A directory has at least one block, no holes, and a size that counts its blocks. */
function checkLength(fs: Ext2, inode: Inode, count: number, report: Report): void {
  const { blockSize, superblock } = fs.geometry;
  const { node } = inode;
  const end = fs.maps.endOf(node);
  if (count === 0 || count < end) {
    const holes = `${plural(end - count, 'hole')} among its ${end} blocks`;
    report('block-missing', `the directory has ${count === 0 ? 'no blocks' : holes}`, {
      offset: inode.offset + INODE.i_block.offset,
      repair: count === 0 ? 'Give it an empty block' : 'Close the holes',
      fix: () => closeHoles(fs, node),
    });
    return;
  }
  const ahead = end - inode.i_size / blockSize;
  if (!(Number.isInteger(ahead) && ahead >= 0 && ahead <= superblock.s_prealloc_dir_blocks)) {
    const because = `the directory has ${plural(end, 'block')}`;
    inode.expect(report, INODE.i_size, end * blockSize, because, 'size-mismatch');
  }
  inode.expect(report, INODE.i_size_high, 0, 'only a file uses it', 'size-mismatch');
}

/** Filling the holes would not do: one stray pointer can leave millions of them. */
function closeHoles(fs: Ext2, node: NodeId): void {
  const { directories, maps, nodes, space } = fs;
  const contents = maps
    .dataBlocksOf(node)
    .map((block) => new DirectoryBlock(fs, block).bytes.slice());
  maps.truncate(node, 0);
  space.settle();
  nodes.setSize(node, 0);
  directories.dropIndex(node);
  for (const content of contents) directories.extend(node).write(0, content);
  if (contents.length === 0) directories.extend(node);
}

function checkDots(
  fs: Ext2,
  node: NodeId,
  parent: NodeId | undefined,
  block: DirectoryBlock,
  report: Report,
): void {
  const { dirents } = block.scan(DOTS.length);
  const missing = DOTS.findIndex((name, index) => {
    const at = dirents[index];
    return at === undefined || block.nameAt(at) !== name || block.inodeAt(at) === 0;
  });
  if (missing >= 0) {
    const place = missing === 0 ? 'first' : 'second';
    report('dot-entry', `its ${place} entry is not "${DOTS[missing] ?? ''}"`, {
      offset: block.offset + (dirents[missing] ?? 0),
      blocks: [rangeOf(block.block)],
      fix: () => restoreDots(fs, node, parent ?? fs.root, new DirectoryBlock(fs, block.block)),
    });
    return;
  }
  checkDot(block, dirents[0] ?? 0, '.', node, report);
  checkDot(block, dirents[1] ?? 0, '..', parent, report);
}

function checkDot(
  block: DirectoryBlock,
  at: number,
  name: string,
  expected: NodeId | undefined,
  report: Report,
): void {
  if (expected !== undefined && block.inodeAt(at) !== expected) {
    const because = `${name === '.' ? 'the directory' : 'its parent'} is i-node ${expected}`;
    const evidence: Evidence = { blocks: [rangeOf(block.block)], stage: 'links' };
    block
      .dirent(at)
      .expect(
        prefixed(report, `in "${name}", `),
        'dot-entry',
        'inode',
        expected,
        because,
        evidence,
      );
  }
  const nul = at + DIRENT.size + name.length;
  if (block.bytes[nul] === 0) return;
  report('dot-entry', `in "${name}", no NUL follows the name`, {
    offset: block.offset + nul,
    fix: () => block.write(nul, Uint8Array.of(0)),
  });
}

/** Puts "." and ".." first, and finds new room for what else the block held. */
function restoreDots(
  { directories }: Ext2,
  node: NodeId,
  parent: NodeId,
  block: DirectoryBlock,
): void {
  const others = block
    .scan()
    .dirents.map((at) => ({
      name: block.nameAt(at),
      node: block.inodeAt(at),
      fileType: block.fileTypeAt(at),
    }))
    .filter((dirent) => ![0, node, parent].includes(dirent.node) && !DOTS.includes(dirent.name));
  directories.dropIndex(node);
  directories.writeDots(node, parent, block);
  for (const dirent of others) directories.insert(node, dirent);
}

export function checkLostAndFound(fs: Ext2, report: Report): void {
  const { directories, nodes, root, traits } = fs;
  if (nodes.typeOf(root) !== 'dir') return;
  const entry = directories.find(root, LOST_AND_FOUND);
  const type = entry && nodes.typeOf(entry.node);
  if (type === 'dir') return;
  const entries = directories.list(root, ignoreFaults);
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
