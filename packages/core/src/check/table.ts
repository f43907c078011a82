import { rangeOf } from '../base/runs.js';
import { plural } from '../base/text.js';
import type { Report } from '../findings/finding.js';
import type { NodeTable } from '../parts/file-system.js';
import type { NodeId } from '../parts/node.js';
import { runsOf } from '../parts/space/free-map.js';
import type { Survey } from '../survey/survey.js';
import { type Reporter, pathOf } from '../survey/tree.js';
import { rangesAre } from './wording.js';

/** Holds the i-node map against the i-nodes that are in use. */
export function checkNodeMap({ map }: NodeTable, surveyed: Survey, report: Report): void {
  for (const isMarked of [false, true]) {
    for (const run of runsOf(map, isMarked)) {
      const isWrong = (node: NodeId): boolean => (surveyed.find(node) === undefined) === isMarked;
      for (let node = run.start, end = run.start + run.count; node < end; node++) {
        if (!isWrong(node)) continue;
        const start = node;
        while (node + 1 < end && isWrong(node + 1)) node++;
        const count = node - start + 1;
        const these = rangesAre('i-node', [rangeOf(start, count)]);
        const first = surveyed.find(start);
        const evidence = {
          offset: map.offsetOf(start),
          fix: () => map.mark(start, count, !isMarked),
        };
        if (first)
          report('node-marked-free', `${these} marked free, but in use`, {
            ...evidence,
            paths: [pathOf(first)],
          });
        else report('node-leaked', `${these} marked used, but empty`, evidence);
      }
    }
  }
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
  for (const found of nodes) {
    const { node, type, parent } = found;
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
    reporter(found)(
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
