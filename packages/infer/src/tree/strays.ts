import { range } from '../base/tally.js';
import type { Solution } from '../solve.js';
import { locate } from './frame.js';
import { isPlainName, nameAt } from './names.js';

/** Bytes of each directory that are searched. */
const DEPTH = 32_768;

/**
 * Names in the tree's directories that the layout does not reach, though they lead to written
 * blocks that nothing else owns. They show that entries are cut, counted or skipped wrongly.
 */
export function findStrays({ scene, usage }: Solution): string[] {
  const { frame, grid, isUsed, all } = scene;
  return scene.directories.slice(0, 24).flatMap(({ start, slots, room }) => {
    const bytes = slots[0]?.bytes ?? new Uint8Array();
    const seen = new Set(scene.slots.filter(({ home }) => home === start).map(({ at }) => at));
    const isOwn = (at: number): boolean => {
      const block = Math.floor(at / all.payload.size);
      return (
        block >= (room[0]?.count ?? 0) ||
        usage.owners.get(start + block) === usage.owners.get(start)
      );
    };
    return range(0, Math.min(bytes.length, DEPTH)).flatMap((at) => {
      if (!bytes[at] || seen.has(at)) return [];
      const target = locate(frame, { bytes, at });
      if (target <= usage.first || !grid.has(target) || usage.owners.has(target)) return [];
      const name = nameAt(bytes, at, 64);
      const isWhole =
        name.length > 3 && isPlainName(name) && !isPlainName(nameAt(bytes, at - 1, 64));
      return isWhole && isOwn(at) && grid.isWritten(target) && isUsed?.(target) !== false
        ? name
        : [];
    });
  });
}
