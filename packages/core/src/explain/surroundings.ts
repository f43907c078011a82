import type { Source } from '../device/device.js';
import { sliceDevice } from '../device/slice.js';
import { Transaction } from '../device/transaction.js';
import { FORMATS, findFormat } from '../formats/registry.js';
import { readPartitionTable } from '../partitions/table.js';
import type { Detector, Landmarks } from '../parts/format.js';
import type { Geometry } from '../parts/geometry.js';
import type { Mount } from '../volume/mount.js';
import { featuresOf } from './areas.js';
import { type Feature, holds } from './feature.js';

/** An image file, and the volume in it if one can be opened. */
export interface Subject {
  readonly image: Source;
  readonly mount?: Mount;
  /** With no `mount`: why not, where the volume was looked for, and the format that was named. */
  readonly failure?: {
    readonly reason: string;
    readonly offset: number;
    readonly format?: Detector;
  };
}

/** What an image holds apart from its volume. */
export interface Surroundings {
  /** The partition table, and what is left of a volume that cannot be opened. */
  readonly structures: readonly Feature[];
  /** What lies under everything else. It covers the file. */
  readonly ground: readonly Feature[];
  readonly geometry: Geometry | undefined;
  /** What is wrong with the partition table. */
  readonly faults: readonly string[];
}

export function surroundingsOf({ image, mount, failure }: Subject): Surroundings {
  const base = mount?.offset ?? failure?.offset ?? 0;
  // A volume at the very start has a boot sector there, however much it looks like a table.
  const table = mount && base === 0 ? undefined : readPartitionTable(image);
  const remains =
    mount || (table && base === 0) ? undefined : remainsAt(image, base, failure?.format);
  const partitions = (table?.partitions ?? []).map(({ number, offset, size }): Feature => {
    const range = { offset, length: size };
    return mount && holds(range, base)
      ? { ...range, kind: 'unused', label: `rest of partition ${number}` }
      : { ...range, kind: 'partition', label: `partition ${number}` };
  });
  const rest: Pick<Feature, 'kind' | 'label'> = table
    ? { kind: 'unused', label: 'in no partition' }
    : mount
      ? { kind: 'unused', label: 'not part of the volume' }
      : { kind: 'unknown', label: 'unknown' };
  return {
    structures: [...featuresOf(table?.areas ?? [], 0), ...featuresOf(remains?.areas ?? [], base)],
    ground: [...partitions, { offset: 0, length: image.size, ...rest }],
    faults: table?.faults.map(({ message }) => message) ?? [],
    geometry: remains?.geometry && { ...remains.geometry, origin: base + remains.geometry.origin },
  };
}

function remainsAt(
  image: Source,
  base: number,
  named: Detector | undefined,
): Landmarks | undefined {
  const disk = new Transaction(sliceDevice(image, base, Math.max(0, image.size - base)));
  const likeliest = named ?? findFormat(disk) ?? FORMATS.find((format) => format.hint?.(disk));
  return likeliest?.landmarks?.(disk);
}
