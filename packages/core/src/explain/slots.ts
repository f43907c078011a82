import { firstDifference } from '../base/bytes.js';
import { childPath } from '../base/names.js';
import { plural } from '../base/text.js';
import { ignoreFaults } from '../findings/finding.js';
import type { Area } from '../parts/area.js';
import type { FileSystem } from '../parts/file-system.js';
import { type Found, pathOf } from '../survey/tree.js';
import { type Feature, ExtentIndex, between, endOf } from './feature.js';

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

function* firstOf<T>(items: Iterable<T>, most: number): Generator<T> {
  let count = 0;
  for (const item of items) {
    if (++count > most) return;
    yield item;
  }
}

/** A directory's first slots in stored order. A live one carries its child's path. */
export function slotsOf(
  fs: FileSystem,
  directory: Found,
  base: number,
  most = Infinity,
): Feature[] {
  const path = pathOf(directory);
  const entries = new ExtentIndex(
    fs.directories
      .list(directory.node, ignoreFaults)
      .slice(0, most)
      .map(({ name, offset }) => ({ name, offset, length: 1 })),
  );
  const slots = featuresOf(
    firstOf(fs.directories.areasOf(directory.node), most),
    base,
    (pieces) => {
      const [entry] = pieces.flatMap((piece) => entries.touching(piece));
      return entry ? childPath(path, entry.name) : path;
    },
  );
  const bytesOf = ({ offset, length }: Feature): Uint8Array => fs.disk.view(offset - base, length);
  const repeats = (slot: Feature, before: Feature): boolean =>
    slot.kind === 'empty-slot' &&
    before.kind === 'empty-slot' &&
    !slot.parts &&
    !before.parts &&
    slot.offset === endOf(before) &&
    firstDifference(bytesOf(slot), bytesOf(before)) < 0;

  const joined: Feature[] = [];
  let first: Feature | undefined;
  slots.forEach((slot, index) => {
    first ??= slot;
    const next = slots[index + 1];
    if (next && repeats(next, slot)) return;
    joined.push(
      first === slot ? slot : emptyRun(first, (endOf(slot) - first.offset) / slot.length),
    );
    first = undefined;
  });
  return joined;
}

function emptyRun(first: Feature, count: number): Feature {
  const { shape } = first;
  const isRecord = shape?.is === 'record' && shape.record.size === first.length;
  return {
    ...first,
    label: plural(count, 'empty slot'),
    length: count * first.length,
    isIdle: true,
    shape: isRecord ? { is: 'table', record: shape.record, first: 0, count } : undefined,
  };
}
