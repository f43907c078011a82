import { firstDifference } from '../base/bytes.js';
import { childPath } from '../base/names.js';
import { plural } from '../base/text.js';
import { ignoreFaults } from '../findings/finding.js';
import { type Dentry, pathOf } from '../fsck/tree.js';
import type { FileSystem } from '../parts/file-system.js';
import { featuresOf } from './areas.js';
import { ByteRangeIndex, type Feature, endOf } from './feature.js';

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
  directory: Dentry,
  base: number,
  most = Infinity,
): Feature[] {
  const path = pathOf(directory);
  const entries = new ByteRangeIndex(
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
