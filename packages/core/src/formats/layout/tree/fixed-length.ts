import type { Report } from '../../../parts/index.js';
import type { Superblock } from '../superblock.js';
import type { LayoutDirectories } from './directories.js';

/**
 * Holds a fixed directory length from the VCB against the root's "." and "..", which repeat it.
 * Where the two agree on a longer one, `volume` reads as mended from then on. A shorter one is not
 * taken, since it would hide entries if the dots are what is wrong.
 */
export function confirmFixedLength(
  directories: LayoutDirectories,
  volume: Superblock,
  report: Report,
): 'stands' | 'corrected' | 'disputed' {
  const { data, spec } = directories;
  const { fixed, unit } = spec.length;
  const stored = fixed?.fields.length ? lengthInRootDots(directories) : undefined;
  if (!fixed || stored === undefined) return 'stands';
  const bytes = data.toBytes(stored);
  const moreSlots = data.slotsIn(bytes) - data.slotsIn(data.initial);
  if (moreSlots === 0 || !data.isPossible(bytes)) return 'stands';
  const stated = `a directory has ${volume.show(fixed)} ${unit}`;
  const evidence =
    moreSlots > 0 ? volume.correct(fixed, stored) : { offset: volume.offsetOfField(fixed) };
  report('geometry-invalid', `${stated}, but the root's "." and ".." say ${stored}`, evidence);
  return evidence.fix ? 'corrected' : 'disputed';
}

function lengthInRootDots(directories: LayoutDirectories): number | undefined {
  const { data, nodeStore } = directories;
  // With i-nodes both dots lead to one record, which is no majority.
  if (nodeStore.table || !data.lengthField) return undefined;
  const slots = directories.slotsOf(nodeStore.root);
  const [self, parent] = (['.', '..'] as const).map((name) => {
    const slot = data.findDot(slots, name);
    return slot === undefined ? undefined : data.lengthField?.get(nodeStore.nodeAt(slots, slot));
  });
  return self === parent ? self : undefined;
}
