import { type Extent, rangeOf } from '../base/extents.js';
import { plural } from '../base/text.js';
import type { Report } from '../findings/finding.js';
import type { NodeTable } from '../parts/file-system.js';
import type { NodeId } from '../parts/node.js';
import { type FreeMap, extentsOf } from '../parts/space/free-map.js';
import type { Survey } from './survey.js';
import { type Dentry, type Reporter, pathOf } from './tree.js';
import { rangesAre } from './wording.js';

/** Holds the i-node map against the i-nodes that are in use. */
export function checkNodeMap({ map }: NodeTable, surveyed: Survey, report: Report): void {
  const all = surveyed.nodes.map(({ node }) => node);
  const dentry = new Float64Array(all.filter((node) => surveyed.find(node))).sort();
  for (const isMarked of [false, true]) {
    let index = 0;
    /** The first node from `from` on that is in use, or is not. It never looks back. */
    const find = (used: boolean, from: number, limit: number): number => {
      while (index < dentry.length && (dentry[index] ?? 0) < from) index++;
      if (used) return Math.min(limit, dentry[index] ?? limit);
      let node = from;
      for (; node < limit && dentry[index] === node; index++) node++;
      return node;
    };
    for (const run of extentsOf(map, isMarked)) {
      const end = run.start + run.count;
      for (let start = find(!isMarked, run.start, end); start < end;) {
        const next = find(isMarked, start, end);
        reportRun(map, surveyed.find(start), { start, count: next - start }, report);
        start = find(!isMarked, next, end);
      }
    }
  }
}

/** `first` is where the first of these i-nodes was found, if they are in use. */
function reportRun(
  map: FreeMap,
  first: Dentry | undefined,
  { start, count }: Extent,
  report: Report,
): void {
  const these = rangesAre('i-node', [rangeOf(start, count)]);
  const evidence = {
    offset: map.offsetOf(start),
    fix: () => map.mark(start, count, first !== undefined),
  };
  if (!first) report('node-leaked', `${these} marked used, but empty`, evidence);
  else
    report('node-marked-free', `${these} marked free, but in use`, {
      ...evidence,
      paths: [pathOf(first)],
    });
}

/** `extraNames`: how many entries name a file besides the first. */
export function checkLinkCounts(
  { links, system }: NodeTable,
  { nodes }: Survey,
  extraNames: ReadonlyMap<NodeId, number>,
  reporter: Reporter,
): void {
  if (!links) return;
  const subdirectories = new Map<NodeId, number>();
  for (const { type, above } of nodes) {
    if (type === 'dir' && above)
      subdirectories.set(above.node, (subdirectories.get(above.node) ?? 0) + 1);
  }
  for (const dentry of nodes) {
    const { node, type, parent } = dentry;
    // An orphan's count is judged once it has an entry again.
    if (parent === undefined || system?.has(node)) continue;
    const counted =
      type === 'dir' ? (subdirectories.get(node) ?? 0) : 1 + (extraNames.get(node) ?? 0);
    const expected =
      type === 'dir' ? links.emptyDirectory + links.perSubdirectory * counted : counted;
    const stored = links.get(node);
    if (stored === expected) continue;
    const has =
      type === 'dir'
        ? plural(counted, 'subdirectory', 'subdirectories')
        : plural(counted, 'entry', 'entries');
    reporter(dentry)(
      'link-count',
      `its link count is ${stored}, but with ${has} it should be ${expected}`,
      {
        offset: links.offsetOf(node),
        severity: links.severity,
        fix: () => links.set(node, expected),
      },
    );
  }
}
