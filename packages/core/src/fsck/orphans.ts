import type { Environment } from '../base/environment.js';
import { type Range, rangeOf } from '../base/extents.js';
import { plural } from '../base/text.js';
import { ignoreFaults } from '../findings/finding.js';
import type { FileSystem, NodeTable } from '../parts/file-system.js';
import { LOST_AND_FOUND, LostAndFound } from '../parts/lost-and-found.js';
import type { Survey } from './survey.js';
import { type Dentry, type Reporter, pathOf } from './tree.js';

export function checkOrphans(
  fs: FileSystem,
  table: NodeTable,
  surveyed: Survey,
  environment: Environment,
  reporter: Reporter,
): void {
  const lostAndFound = new LostAndFound(fs, environment);
  for (const orphan of surveyed.orphans) {
    const { node, type } = orphan;
    const { parent, name } = fs.repair?.homeOf?.(node) ?? {};
    const home = parent === undefined ? undefined : surveyed.find(parent);
    const directory = home?.type === 'dir' && isRooted(home) ? home : undefined;
    const blocks: Range[] = [];
    fs.nodes
      .storageOf(node)
      .map.walk(node, (start, count) => blocks.push(rangeOf(start, count)), ignoreFaults);
    const what =
      type === 'dir' ? 'directory' : `${type} of ${plural(fs.nodes.sizeOf(node), 'byte')}`;
    const elsewhere = fs.traits.types.includes('dir') ? `/${LOST_AND_FOUND}` : '/';
    reporter(orphan)(
      'node-orphan',
      `no entry leads to this ${what}${name ? `, named "${name}"` : ''}`,
      {
        offset: fs.nodes.areasOf(node)[0]?.offset,
        blocks,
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
