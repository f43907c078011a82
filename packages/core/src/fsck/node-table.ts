/* The checks of formats whose nodes exist apart from their entries. */
import { skipByte } from '../base/bytes.js';
import { rangeOf } from '../base/extents.js';
import { plural } from '../base/text.js';
import type { LinkCounts, NodeTable } from '../parts/file-system.js';
import { LOST_AND_FOUND } from '../parts/lost-and-found.js';
import { ownedExtents } from '../parts/mapping/block-map.js';
import type { NodeId } from '../parts/node.js';
import { extentsOf } from '../parts/space/free-map.js';
import type { Checking } from './faults.js';
import { type Dentry, pathOf } from './tree.js';
import { rangesAre } from './wording.js';

/** Holds the i-node map against the i-nodes that are in use. */
export function checkNodeMap(
  { reporter, owners }: Checking,
  { map }: NodeTable,
  isLive: Uint8Array,
): void {
  const live = {
    first: map.first,
    end: map.end,
    find(used: boolean, from: number, limit: number): number {
      const known = Math.min(limit, isLive.length);
      const node = from < known ? skipByte(isLive, Number(!used), from, known) : from;
      return node < known || !used ? Math.min(node, limit) : limit;
    },
  };
  for (const isMarked of [false, true]) {
    for (const marked of extentsOf(map, isMarked)) {
      for (const { start, count } of extentsOf(
        live,
        !isMarked,
        marked.start,
        marked.start + marked.count,
      )) {
        const these = rangesAre('i-node', [rangeOf(start, count)]);
        const evidence = {
          offset: map.offsetOf(start),
          fix: () => map.mark(start, count, !isMarked),
        };
        const first = isMarked ? undefined : owners().find(start);
        if (!first) reporter()('node-leaked', `${these} marked used, but empty`, evidence);
        else
          reporter()('node-marked-free', `${these} marked free, but in use`, {
            ...evidence,
            paths: [pathOf(first)],
          });
      }
    }
  }
}

export function checkOrphans(
  { fs, reporter, owners, lostAndFound }: Checking,
  table: NodeTable,
  orphans: readonly Dentry[],
): void {
  for (const orphan of orphans) {
    const { node, type } = orphan;
    const { parent, name } = fs.repair?.homeOf?.(node) ?? {};
    const home = parent === undefined ? undefined : owners().find(parent);
    const directory = home?.type === 'dir' && isRooted(home) ? home : undefined;
    const what =
      type === 'dir' ? 'directory' : `${type} of ${plural(fs.nodes.sizeOf(node), 'byte')}`;
    const elsewhere = fs.traits.types.includes('dir') ? `/${LOST_AND_FOUND}` : '/';
    reporter(orphan)(
      'node-orphan',
      `no entry leads to this ${what}${name ? `, named "${name}"` : ''}`,
      {
        offset: fs.nodes.areasOf(node)[0]?.offset,
        blocks: ownedExtents(fs.nodes.storageOf(node).map, node).map(({ start, count }) =>
          rangeOf(start, count),
        ),
        repair: `Reattach it in ${directory ? pathOf(directory) : elsewhere}`,
        fix: () => {
          const target = directory?.node ?? lostAndFound.directory();
          table.link(target, lostAndFound.nameIn(target, name ? name : `#${node}`), node);
        },
      },
    );
  }
}

function isRooted(dentry: Dentry): boolean {
  let top = dentry;
  while (top.above) top = top.above;
  return top.parent !== undefined;
}

/** Holds stored link counts against the entries. It remembers only nodes that are out of balance. */
export class LinkAudit {
  /** The stored count, less the links that were met so far. */
  private readonly balances = new Map<NodeId, number>();

  constructor(private readonly links: LinkCounts) {}

  countNode({ node, type, above }: Dentry): void {
    const { links } = this;
    this.add(node, links.get(node) - (type === 'dir' ? links.emptyDirectory : 1));
    if (type === 'dir' && above) this.add(above.node, -links.perSubdirectory);
  }

  countHardLink(node: NodeId): void {
    this.add(node, -1);
  }

  check({ fs, reporter, owners }: Checking): void {
    const { links, balances } = this;
    if (balances.size === 0) return;
    const { nodes } = owners();
    const subdirectories = new Map<NodeId, number>();
    for (const { type, above } of nodes) {
      if (type === 'dir' && above)
        subdirectories.set(above.node, (subdirectories.get(above.node) ?? 0) + 1);
    }
    for (const dentry of nodes) {
      const { node, type, parent } = dentry;
      const balance = balances.get(node);
      // An orphan's count is judged once it has an entry again.
      if (balance === undefined || parent === undefined || fs.table?.system?.has(node)) continue;
      const stored = links.get(node);
      const expected = stored - balance;
      const has =
        type === 'dir'
          ? plural(subdirectories.get(node) ?? 0, 'subdirectory', 'subdirectories')
          : plural(expected, 'entry', 'entries');
      reporter(dentry)(
        'link-count',
        `its link count is ${stored}, but with ${has} it should be ${expected}`,
        {
          offset: links.offsetOf(node),
          severity: links.severity,
          fix: expected > links.max ? undefined : () => links.set(node, expected),
        },
      );
    }
  }

  private add(node: NodeId, change: number): void {
    if (change === 0) return;
    const balance = (this.balances.get(node) ?? 0) + change;
    if (balance === 0) this.balances.delete(node);
    else this.balances.set(node, balance);
  }
}
