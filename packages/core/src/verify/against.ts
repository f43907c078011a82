import { firstDifference } from '../base/bytes.js';
import { rangeOf } from '../base/extents.js';
import { childPath } from '../base/names.js';
import { hex } from '../base/text.js';
import { type Source, readBytes } from '../device/device.js';
import type { Report } from '../findings/finding.js';
import type { Dentry } from '../fsck/tree.js';
import { salvageContent } from '../parts/content.js';
import type { FileSystem } from '../parts/file-system.js';
import { blockAt } from '../parts/geometry.js';
import type { Item } from '../parts/node.js';
import { type Expectation, compareTree } from './compare.js';

const CHUNK = 1 << 20;

/** Compares the volume's tree and content with the items of a host folder or tar. */
export function compareWithItems(fs: FileSystem, root: Item, report: Report): void {
  const expected: Expectation[] = [];
  const add = (directory: string, items: readonly Item[]): void => {
    for (const { name, type, target, content, children } of items) {
      const path = childPath(directory, name);
      const compare =
        content && ((dentry: Dentry, about: Report) => compareContent(fs, dentry, content, about));
      expected.push({ path, type, target, compare });
      if (children) add(path, children);
    }
  };
  add('/', root.children ?? []);
  compareTree(fs, expected, true, report);
}

function compareContent(
  fs: FileSystem,
  { node, entry }: Dentry,
  host: Source,
  report: Report,
): void {
  const { content, damage } = salvageContent(fs, node);
  const shared = Math.min(content.size, host.size);
  const size = fs.nodes.sizeOf(node);
  const sizes = size === host.size ? '' : `has ${size} bytes, and the host's file ${host.size}`;
  for (let start = 0; start < shared; start += CHUNK) {
    const length = Math.min(CHUNK, shared - start);
    const [ours, theirs] = [readBytes(content, start, length), readBytes(host, start, length)];
    const index = firstDifference(ours, theirs);
    if (index < 0) continue;
    const offset = content.slice(start + index, 1)[0]?.offset;
    const block = offset === undefined ? undefined : blockAt(fs.geometry, offset);
    const where = block === undefined ? 'in a hole' : `in ${fs.geometry.unit} ${block}`;
    const values = `${hex(ours[index] ?? 0, 2)} where the host has ${hex(theirs[index] ?? 0, 2)}`;
    report(
      'content-differs',
      `${sizes && `${sizes}; it `}first differs at byte ${start + index}, ${where}: ${values}`,
      {
        offset,
        blocks: block === undefined ? [] : [rangeOf(block)],
      },
    );
    return;
  }
  if (damage) throw damage;
  if (sizes)
    report('content-differs', `${sizes}; it first differs at byte ${shared}, where one ends`, {
      offset: entry?.offset,
    });
}
