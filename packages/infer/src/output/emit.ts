import { hex, roundUp } from '@fs/core/base';
import type { DirectoriesLayout, Layout, MappingLayout, Test, VolumeLayout } from '@fs/core/layout';
import { integer } from '@fs/core/parts';
import { type Column, type Condition, read, readInt } from '../base/column.js';
import { byFrequency, countOf, range } from '../base/tally.js';
import { endedAt } from '../blocks/mapping.js';
import { flagsOf } from '../solve.js';
import { isEmpty } from '../tree/empty.js';
import { Ruler } from '../tree/length.js';
import { type Draft, only } from './draft.js';
import { chainOf, mappingOf, minBlocksOf } from './mappings.js';
import { reservedOf, spaceOf } from './space.js';

const TIME_ROLES = [
  ['created', /creat|(?<!ac)ctime|birth/i],
  ['modified', /mod|mtime|updat|edit|writ/i],
  ['accessed', /acc|atime|open|read/i],
] as const;

/** Writes a solution down. The order matters: a field is named after the first role that it gets. */
export function layoutOf(draft: Draft, header: VolumeLayout['header'], kind: Condition): Layout {
  const { solution, entry } = draft;
  const { frame } = solution.scene;
  const files = filesOf(draft);
  const size = entry.add(solution.storage.value.size, 'size');
  const directories = directoriesOf(draft);
  const { test, names } = solution.empty.value;
  // Where the two tests share a field, the wider view of it comes first.
  if (test && test.column.size > kind.column.size) entry.test(test, 'state');
  const directory = entry.test(kind, 'type');
  const empty: Test[] = test ? [entry.test(test, 'state')] : [];
  const times = timeFields(draft);
  const name = nameField(draft);
  const isCounted = directories.length?.field !== undefined && directories.length.unit !== 'blocks';
  if (names.length > 0) empty.push({ field: name, equals: only(names) });
  else if (!test && !isCounted) empty.push({ field: name, equals: '' });
  const space = spaceOf(draft);
  const volume = volumeOf(draft, header);
  const record = draft.addRecord(
    frame.struct?.record.name ?? 'Entry',
    entry.finish(frame.recordSize),
  );
  return {
    version: 1,
    name: 'inferred',
    records: draft.records,
    volume,
    entry: { record, name, ...(empty.length > 0 ? { empty: only(empty) } : {}) },
    node: { size, directory, ...times },
    files,
    directories,
    ...space,
  };
}

function filesOf(draft: Draft): Layout['files'] {
  const { solution } = draft;
  const { recordSize, firstName } = solution.scene.frame;
  const length = solution.length.value;
  const end = { at: solution.header + recordSize - firstName, size: 0, prior: 0 };
  const others = [...flagsOf(solution), ...(length.is === 'field' ? [length.column] : []), end];
  const mapping = endedAt(solution.storage.value.mapping, others);
  return {
    mapping: mappingOf(draft, mapping),
    ...minBlocksOf(draft, { ...solution.storage.value, mapping }),
  };
}

function nameField(draft: Draft): string {
  const { frame, name } = draft.solution.scene;
  const size = frame.struct ? name.size : Math.min(256, draft.entry.roomAt(name, frame.recordSize));
  return draft.entry.add({ ...name, size }, 'name', `char[${size}]`);
}

/** Bytes cannot tell one time from another, so those with no telling name go in the usual order. */
function timeFields(draft: Draft): Record<string, string> {
  const { scene, header } = draft.solution;
  const { firstName, recordSize } = scene.frame;
  const isInside = ({ at, size }: Column): boolean =>
    firstName + at >= header && firstName + at + size <= header + recordSize;
  const columns = scene.times.filter((column) => isInside(column) && draft.entry.isFree(column));
  const usual = columns.length === 1 ? TIME_ROLES.slice(1) : TIME_ROLES;
  const named = columns.map(({ name = '' }) => TIME_ROLES.find(([, suits]) => suits.test(name)));
  const left = usual.filter((role) => !named.includes(role));
  const roles = columns.flatMap((column, index) => {
    const [role] = named[index] ?? left.shift() ?? [];
    return role ? [[role, draft.entry.add(column, role, `time${column.size * 8}`)] as const] : [];
  });
  return Object.fromEntries(roles);
}

function directoriesOf(draft: Draft): DirectoriesLayout {
  const { scene, header, isUniform, storage } = draft.solution;
  const { frame, all, directories } = scene;
  const { mapping } = storage.value;
  const isChained =
    all.links !== undefined &&
    countOf(directories, (each) => each.isChained) * 2 >= directories.length;
  const isSame =
    isUniform && (mapping.kind === 'chain' ? isChained && mapping.links === all.links : !isChained);
  const own = (): MappingLayout =>
    all.links && isChained
      ? chainOf(draft, all.links, all.payload, frame.location)
      : { kind: 'contiguous', start: draft.entry.add(frame.location, 'location') };
  const length = lengthOf(draft);
  const record = (): string =>
    draft.addRecord('DirectoryHeader', { size: header - all.payload.at, fields: {} });
  return {
    root: draft.vcbField('root') ?? directories[0]?.start ?? 0,
    ...(isSame ? {} : { mapping: own() }),
    ...(length ? { length } : {}),
    ...(header > all.payload.at ? { header: { record: record() } } : {}),
    ...(frame.dots === 'first' ? {} : { dots: frame.dots }),
  };
}

function lengthOf(draft: Draft): DirectoriesLayout['length'] {
  const { scene, header, empty, isUniform, storage } = draft.solution;
  const length = draft.solution.length.value;
  const ruler = new Ruler(scene, length, header);
  if (length.is === 'chain') return undefined;
  if (length.is === 'field') {
    const { mapping } = storage.value;
    const field = length.column;
    // The length of a directory's first run is not the directory's, once it has a second.
    const isInList =
      mapping.kind === 'extents' && !draft.entry.isFree(field) && length.unit === 'blocks';
    if (isInList && isUniform) return undefined;
    const [initial = 0] = byFrequency(
      scene.directories.map(({ self }) => (self ? read(self, field) : 0)),
    );
    const isFull = empty.value.names.length === 0 && !empty.value.test;
    return {
      unit: length.unit,
      field: draft.entry.add(field, 'directoryLength'),
      ...(isFull || initial <= 0 ? {} : { initial }),
    };
  }
  // The last block may have room for a slot that the program never uses, or clears.
  const junk = scene.directories.flatMap((each) =>
    ruler.slotsOf(each).filter((slot) => slot.look === 'junk' && !isEmpty(slot, empty.value)),
  );
  const bytes = header + Math.min(...junk.map(({ index }) => index)) * scene.frame.recordSize;
  const isTail = Math.ceil(bytes / scene.all.payload.size) === length.blocks;
  return isTail ? { unit: 'bytes', fixed: bytes } : { unit: 'blocks', fixed: length.blocks };
}

function volumeOf(draft: Draft, header: VolumeLayout['header']): VolumeLayout {
  const { grid, record } = draft.solution.vcb;
  const blockSize =
    draft.vcbField('blockSize') ?? (header === 'course' ? undefined : grid.blockSize);
  const blockCount = draft.vcbField('blockCount');
  draft.vcbField('volumeSize');
  const { signature } = draft.roles;
  const magic = signature && {
    field: draft.vcb.add(signature, 'signature', `u${signature.size * 8}`),
    equals: hex(integer(signature.size).exact(grid.bytes, signature.at)),
  };
  const reserved = reservedOf(draft);
  // Fields of unknown meaning may follow the last known one.
  const tail = range(roundUp(draft.vcb.end, 4), Math.min(draft.vcb.end + 32, grid.blockSize), 4);
  const last = tail.findLast((at) => grid.has(readInt(grid.bytes, at, 4)));
  const size = record?.size ?? Math.max(draft.vcb.end, last === undefined ? 0 : last + 4);
  return {
    header,
    record: draft.addRecord(record?.name ?? 'VCB', draft.vcb.finish(size)),
    ...(blockSize === undefined ? {} : { blockSize }),
    ...(blockCount === undefined ? {} : { blockCount }),
    ...(magic ? { magic } : {}),
    ...(grid.clusters ? { clusters: grid.clusters } : {}),
    ...(reserved.length > 0 ? { reserved } : {}),
  };
}
