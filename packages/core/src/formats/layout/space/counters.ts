import { type NodeTable, type Report, countFree } from '../../../parts/index.js';
import type { Blocks } from '../geometry/blocks.js';
import type { Names } from '../language/names.js';
import type { IntegerField } from '../language/struct.js';
import type { Layout } from '../layout.js';
import type { Space } from './space.js';

type Kind = keyof NonNullable<Layout['counters']>;

const ABOUT: Record<Kind, string> = {
  freeBlocks: 'Count of free blocks',
  usedBlocks: 'Count of blocks in use',
  firstFree: 'Lowest free block',
  freeInodes: 'Count of free i-nodes',
};

/** The VCB's fields that follow the free space. */
export class Counters {
  private readonly fields: [Kind, IntegerField][];

  constructor(names: Names) {
    const given = Object.entries(names.layout.counters ?? {}) as [Kind, string | undefined][];
    this.fields = given.flatMap(([kind, name]): [Kind, IntegerField][] => {
      const path = ['counters', kind];
      return name ? [[kind, names.vcb(path).integer(name, path, { about: ABOUT[kind] })]] : [];
    });
  }

  store(volume: Blocks, space: Space, table: NodeTable | undefined): void {
    for (const [kind, field] of this.fields) {
      const actual = actualOf(kind, space, table);
      if (actual !== undefined) field.write(volume.disk, volume.offset, actual);
    }
  }

  check(volume: Blocks, space: Space, table: NodeTable | undefined, report: Report): void {
    for (const [kind, field] of this.fields) {
      const [stored, actual] = [volume.lookup(field), actualOf(kind, space, table)];
      if (actual === undefined || stored === actual) continue;
      report(
        'free-count',
        `${field.name} is ${stored}, but the ${ABOUT[kind].toLowerCase()} is ${actual}`,
        {
          offset: volume.offset + field.offset,
          // A search that starts too low or too high still finds only free blocks.
          severity: kind === 'firstFree' ? 'warning' : undefined,
          fix: () => field.write(volume.disk, volume.offset, actual),
        },
      );
    }
  }
}

function actualOf(
  kind: Kind,
  { free, geometry }: Space,
  table: NodeTable | undefined,
): number | undefined {
  if (kind === 'freeInodes') return table && countFree(table.map);
  if (!free) return undefined;
  if (kind === 'firstFree') return free.find(false, free.first, free.end);
  const count = countFree(free) - (free.countDamaged?.() ?? 0);
  if (kind === 'freeBlocks') return count;
  return free.end - (geometry.unit === 'cluster' ? geometry.firstData : 0) - count;
}
