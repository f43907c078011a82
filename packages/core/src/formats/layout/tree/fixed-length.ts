import type { Report } from '../../../parts/index.js';
import type { Blocks } from '../geometry/blocks.js';
import type { LayoutDirectories } from './directories.js';

/**
 * Holds a fixed directory length from the VCB against the root's "." and "..", which repeat it.
 * Where the two agree on a longer one, `volume` reads as mended from then on. A shorter one is not
 * taken, since it would hide entries if the dots are what is wrong.
 */
export function confirmFixedLength(
  directories: LayoutDirectories,
  volume: Blocks,
  report: Report,
): 'stands' | 'corrected' | 'disputed' {
  const { bodies, plan } = directories;
  const { fixed, unit } = plan.length;
  const stored = fixed?.fields.length ? lengthInRootDots(directories) : undefined;
  if (!fixed || stored === undefined) return 'stands';
  const bytes = bodies.toBytes(stored);
  const moreSlots = bodies.slotsIn(bytes) - bodies.slotsIn(bodies.initial);
  if (moreSlots === 0 || !bodies.isPossible(bytes)) return 'stands';
  const stated = `a directory has ${volume.show(fixed)} ${unit}`;
  const evidence =
    moreSlots > 0 ? volume.correct(fixed, stored) : { offset: volume.offsetOfField(fixed) };
  report('geometry-invalid', `${stated}, but the root's "." and ".." say ${stored}`, evidence);
  return evidence.fix ? 'corrected' : 'disputed';
}

function lengthInRootDots(directories: LayoutDirectories): number | undefined {
  const { bodies, keeper } = directories;
  // With i-nodes both dots lead to one record, which is no majority.
  if (keeper.table || !bodies.lengthCell) return undefined;
  const slots = directories.slotsOf(keeper.root);
  const [self, parent] = (['.', '..'] as const).map((name) => {
    const slot = bodies.findDot(slots, name);
    return slot === undefined ? undefined : bodies.lengthCell?.get(keeper.nodeAt(slots, slot));
  });
  return self === parent ? self : undefined;
}
