import {
  type Directories,
  type ExtentVisitor,
  type FileSystem,
  type FreeMap,
  NO_BLOCKS,
  type NodeId,
  type Nodes,
  extentsOf,
  overriding,
} from '../../parts/index.js';
import type { Digest } from './digest.js';
import type { Ext2 } from './file-system.js';
import { Tally } from './tally.js';

/** No i-node has this number, so it can stand for all the plain files. */
const PLAIN_FILES = 0;

/**
 * The volume with its plain files folded into one owner, so that a check makes no object for any
 * of them. What the engine then cannot see is left to a tally. Undefined if one is marked free.
 */
export function summarise(fs: Ext2, digest: Digest): FileSystem | undefined {
  const { nodes, directories, table } = fs;
  const map = withoutPlainFiles(table.map, digest);
  if (!map) return undefined;
  const tally = new Tally(fs, digest);
  const walk = (_node: NodeId, visit: ExtentVisitor): void => {
    for (const { start, count } of digest.fileBlocks) visit(start, count, start, 'data');
  };
  const folded = nodes.mapping.storageOver({ ...NO_BLOCKS, walk });
  return overriding<FileSystem>(fs, {
    nodes: overriding<Nodes>(nodes, {
      typeOf: (node) => (digest.isPlainFile(node) ? undefined : nodes.typeOf(node)),
      sizeOf: (node) => (node === PLAIN_FILES ? 0 : nodes.sizeOf(node)),
      storageOf: (node) => (node === PLAIN_FILES ? folded : nodes.storageOf(node)),
    }),
    directories: overriding<Directories>(directories, {
      list: (directory) => tally.list(directory),
      // Asking would read each directory twice, and only a volume with a fault needs the answer.
      isChildOf: undefined,
    }),
    table: {
      ...table,
      map,
      system: new Map([[PLAIN_FILES, 'plain files'], ...(table.system ?? [])]),
      candidates: [...digest.others, ...digest.directories.keys()],
    },
    check: {
      node(node, place, report, blocks) {
        tally.parents.set(node, place.parent);
        if (!digest.isPlainDirectory(node)) fs.check.node?.(node, place, report, blocks);
      },
      volume(report) {
        fs.check.volume?.(report);
        if (!tally.isEven()) report('link-count', 'the entries need a closer look');
      },
    },
  });
}

/** The i-node map with the plain files shown as free; undefined if it shows one so already. */
function withoutPlainFiles(map: FreeMap, digest: Digest): FreeMap | undefined {
  const marks = new Uint8Array(digest.end);
  for (const { start, count } of extentsOf(map, true)) marks.fill(1, start, start + count);
  for (const { start, count } of digest.files) {
    if (marks.subarray(start, start + count).includes(0)) return undefined;
    marks.fill(0, start, start + count);
  }
  return overriding(map, {
    find(used, from, limit) {
      const found = marks.subarray(0, limit).indexOf(Number(used), from);
      return found >= 0 ? found : used ? limit : Math.min(limit, Math.max(from, marks.length));
    },
  });
}
