import type { Area } from '../parts/area.js';
import { type Feature, between, endOf } from './feature.js';

/** Areas of a volume that starts at `base`, as features. The pieces of one record know each other. */
export function featuresOf(
  areas: Iterable<Area>,
  base: number,
  pathOfArea: (pieces: readonly Area[]) => string | undefined = () => undefined,
): Feature[] {
  const groups: Area[][] = [];
  for (const area of areas) {
    const group = area.skip ? groups.at(-1) : undefined;
    const last = group?.at(-1);
    if (!group || !last) groups.push([area]);
    else if (endOf(last) !== area.offset) group.push(area);
    else group[group.length - 1] = { ...last, length: last.length + area.length };
  }
  return groups.flatMap((group) => {
    const path = pathOfArea(group);
    const moved = group.map((area) => ({ ...area, offset: base + area.offset, path }));
    return moved.length > 1 ? moved.map((part) => ({ ...part, parts: moved })) : moved;
  });
}

/** Sets a fixed structure apart from the room that is left after it. */
export function splitOffRoom(area: Feature): Feature[] {
  const { shape, offset, length, label } = area;
  if (shape?.is !== 'record' || area.parts || length <= shape.record.size) return [area];
  const room = between(offset + shape.record.size, endOf(area));
  return [
    { ...area, length: shape.record.size },
    { ...room, kind: 'unused', label: `padding after the ${label}` },
  ];
}
