import type { ExtentLayout, MappingLayout } from '@fs/core/layout';
import { type Column, read } from '../base/column.js';
import { blocksIn } from '../base/runs.js';
import { byFrequency } from '../base/tally.js';
import type { Storage } from '../blocks/fit.js';
import { type Link, type Links, type Payload, isMark } from '../blocks/links.js';
import {
  type ExtentShape,
  type Mapping,
  type Unused,
  listColumnOf,
  place,
} from '../blocks/mapping.js';
import type { Slot } from '../tree/directories.js';
import { filesAmong } from '../tree/scene.js';
import { type Draft, only } from './draft.js';
import { RecordBuilder, integerType, valueOf } from './records.js';

export function mappingOf(draft: Draft, mapping: Mapping): MappingLayout {
  const { entry } = draft;
  const counted = (role: string): { count?: string } =>
    mapping.count ? { count: entry.add(mapping.count, role) } : {};
  switch (mapping.kind) {
    case 'contiguous':
      return {
        kind: 'contiguous',
        start: entry.add(mapping.start, 'location'),
        ...counted('blockCount'),
      };
    case 'chain':
      return chainOf(draft, mapping.links, mapping.payload, mapping.start);
    case 'pointers': {
      const { size } = mapping.start;
      const inner = (at: number, width: number): string | undefined =>
        width === size && at % size === 0 ? `[${at / size}]` : undefined;
      const list = entry.add(
        listColumnOf(mapping),
        'blocks',
        `${integerType(size)}[${mapping.rows}]`,
        inner,
      );
      return { kind: 'pointers', list, ...counted('blockCount') };
    }
    case 'extent-table': {
      const extent = extentOf(draft, 'Extent', mapping.shape, mapping.unused);
      return {
        kind: 'extents',
        extent,
        table: entry.add(mapping.start, 'extentTable'),
        ...counted('extentCount'),
      };
    }
    case 'extents': {
      const { shape, unused, rows } = mapping;
      const extent = extentOf(draft, 'Extent', shape, unused);
      const inner = (at: number): string | undefined =>
        at === shape.start.at ? '[0].start' : at === shape.length.at ? '[0].length' : undefined;
      const list = entry.add(listColumnOf(mapping), 'extents', `${extent.record}[${rows}]`, inner);
      return { kind: 'extents', extent, list, ...counted('extentCount') };
    }
  }
}

/** What the smallest file has, if that is more than it needs. */
export function minBlocksOf(draft: Draft, { size, mapping }: Storage): { minBlocks?: number } {
  const { scene } = draft.solution;
  const { grid, entries } = scene;
  const files = filesAmong(scene, entries).slice(0, 1000);
  const owned = files.map((file) => blocksIn(place(mapping, grid, file, 0).runs));
  const least =
    mapping.kind === 'contiguous' && !mapping.count ? mapping.minBlocks : Math.min(1024, ...owned);
  const isSpare = (file: Slot, index: number): boolean =>
    owned[index] === least && read(file, size) <= (least - 1) * grid.size;
  return least > 0 && files.some(isSpare) ? { minBlocks: least } : {};
}

export function extentOf(
  draft: Draft,
  name: string,
  shape: ExtentShape,
  unused: Unused,
  row = new RecordBuilder(0, undefined),
): ExtentLayout {
  const [start, length] = [row.add(shape.start, 'start'), row.add(shape.length, 'length')];
  const isDefault = unused.field === 'length' && unused.equals === 0;
  return {
    record: draft.addRecord(name, row.finish(shape.stride)),
    start,
    length,
    ...(isDefault ? {} : { unused }),
  };
}

export function chainOf(
  draft: Draft,
  links: Links,
  payload: Payload,
  column: Column,
): MappingLayout {
  const start = draft.entry.add(column, 'location');
  const { shape } = links;
  if (shape.kind === 'fat') return { kind: 'fat', start };
  const end = endMarks(draft, links).map((mark) => (mark === 'self' ? mark : valueOf(mark)));
  return {
    kind: 'linked',
    start,
    link: { at: shape.at, type: linkType(shape), end: only(end) },
    payload,
  };
}

/** The marks that the tree's chains end in, the most usual first. */
export function endMarks(draft: Draft, links: Links): (number | 'self')[] {
  const { scene, free, storage } = draft.solution;
  const heads = [
    ...scene.directories.filter(({ isChained }) => isChained).map(({ start }) => start),
    ...scene.entries.map((slot) => read(slot, storage.value.mapping.start)),
  ];
  const all = heads.filter((head) => scene.all.links === links || !scene.frame.starts.has(head));
  const freeHead = free.value?.kind === 'chain' ? [draft.solution.vcb.read(free.value.head)] : [];
  const ends = byFrequency(
    [...all, ...freeHead].flatMap((head) => links.from(head).end ?? []).filter(isMark),
  );
  // A zero is the usual mark or else no mark at all, but a link that was never written.
  const marks = ends.filter((mark, index) => index === 0 || (mark !== 0 && mark !== 'self'));
  const isFreeMark = (mark: number | 'self'): boolean =>
    free.value?.kind === 'fat' && !free.value.flag && mark === free.value.free;
  const meant = marks.filter(
    (mark) => !isFreeMark(mark) && (mark !== 'self' || links.shape.kind === 'linked'),
  );
  return meant.length > 0 ? meant.slice(0, 4) : [isFreeMark(-1) ? -2 : -1];
}

function linkType({ digits, size }: Link): string {
  return digits ? `char[${size}]` : integerType(size);
}
