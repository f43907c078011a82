/*
 * Writes a solution down in the layout language. Nothing here weighs hypotheses: it gives the
 * columns names and offsets in their records, and leaves out what is the default.
 */
import { hex, roundUp } from '@fs/core/base';
import type { DirectoriesLayout, Layout, Test, VolumeLayout } from '@fs/core/layout';
import { integer } from '@fs/core/parts';
import { type Column, type Condition, columnAt, read, readInt } from '../base/column.js';
import { byFrequency, countOf, range } from '../base/lists.js';
import { type FileMapping, endedAt } from '../blocks/mapping.js';
import { flagsOf } from '../solve.js';
import { lengthColumns } from '../tree/directory-length.js';
import { isEmpty } from '../tree/empty-slot.js';
import { mappingOf, minBlocksOf, reservedOf, spaceOf } from './blocks.js';
import { type LayoutBuilder, only } from './builder.js';

const TIME_ROLES = [
  ['created', /creat|(?<!ac)ctime|birth/i],
  ['modified', /mod|mtime|updat|edit|writ/i],
  ['accessed', /acc|atime|open|read/i],
] as const;

/** Writes a solution down. The order matters: a field is named after the first role that it gets. */
export function layoutOf(
  builder: LayoutBuilder,
  header: VolumeLayout['header'],
  mark: Condition,
): Layout {
  const { solution, entry } = builder;
  const { dirent } = solution.tree;
  const files = filesOf(builder);
  const size = entry.add(solution.storage.value.size, 'size');
  const directories = directoriesOf(builder);
  const { test, names } = solution.empty.value;
  // Where the two tests share a field, the wider view of it comes first.
  if (test && test.column.size > mark.column.size) entry.test(test, 'state');
  const directory = entry.test(mark, 'type');
  const empty: Test[] = test ? [entry.test(test, 'state')] : [];
  const times = timeFields(builder);
  const name = nameField(builder);
  const isCounted = directories.length?.field !== undefined && directories.length.unit !== 'blocks';
  if (names.length > 0) empty.push({ field: name, equals: only(names) });
  else if (!test && !isCounted) empty.push({ field: name, equals: '' });
  const space = spaceOf(builder);
  const volumeLayout = volumeOf(builder, header);
  const entryName = dirent.struct?.record.name ?? 'Entry';
  const record = builder.addRecord(entryName, entry.finish(dirent.recordSize));
  return {
    version: 1,
    name: 'inferred',
    records: builder.records,
    volume: volumeLayout,
    entry: { record, name, ...(empty.length > 0 ? { empty: only(empty) } : {}) },
    node: { size, directory, ...times },
    files,
    directories,
    ...space,
  };
}

function filesOf(builder: LayoutBuilder): Layout['files'] {
  const { solution } = builder;
  const { recordSize, firstName } = solution.tree.dirent;
  const end = columnAt(solution.header + recordSize - firstName, 0);
  const others = [...flagsOf(solution), ...lengthColumns(solution.length.value), end];
  const mapping = endedAt(solution.storage.value.mapping, others);
  const minBlocks = minBlocksOf(solution.tree, { ...solution.storage.value, mapping });
  return { mapping: mappingOf(builder, mapping), ...minBlocks };
}

function nameField({ entry, solution }: LayoutBuilder): string {
  const { dirent, name } = solution.tree;
  const size = dirent.struct ? name.size : Math.min(256, entry.roomAt(name, dirent.recordSize));
  return entry.add({ ...name, size }, 'name', `char[${size}]`);
}

/** Bytes cannot tell one time from another, so those with no telling name go in the usual order. */
function timeFields(builder: LayoutBuilder): Record<string, string> {
  const { tree, header } = builder.solution;
  const { firstName, recordSize } = tree.dirent;
  const isInside = ({ at, size }: Column): boolean =>
    firstName + at >= header && firstName + at + size <= header + recordSize;
  const columns = tree.times.filter((column) => isInside(column) && builder.entry.isFree(column));
  const usual = columns.length === 1 ? TIME_ROLES.slice(1) : TIME_ROLES;
  const named = columns.map(({ name = '' }) => TIME_ROLES.find(([, like]) => like.test(name)));
  const left = usual.filter((role) => !named.includes(role));
  const roles = columns.flatMap((column, index) => {
    const [role] = named[index] ?? left.shift() ?? [];
    return role ? [[role, builder.entry.add(column, role, `time${column.size * 8}`)] as const] : [];
  });
  return Object.fromEntries(roles);
}

function directoriesOf(builder: LayoutBuilder): DirectoriesLayout {
  const { tree, header, isUniform, storage } = builder.solution;
  const { dirent, reader, directories } = tree;
  const { links, payload } = reader;
  const { mapping } = storage.value;
  const isChained =
    links !== undefined && countOf(directories, (each) => each.isChained) * 2 >= directories.length;
  const isSame =
    isUniform && (mapping.kind === 'chain' ? isChained && mapping.links === links : !isChained);

  const place = { volume: tree.volume, start: dirent.location };
  const own: FileMapping =
    links && isChained
      ? { kind: 'chain', ...place, links, payload }
      : { kind: 'contiguous', ...place, minBlocks: 0 };
  const length = lengthOf(builder);
  const record = (): string =>
    builder.addRecord('DirectoryHeader', { size: header - payload.at, fields: {} });
  return {
    root: builder.vcbField('root') ?? directories[0]?.start ?? 0,
    ...(isSame ? {} : { mapping: mappingOf(builder, own) }),
    ...(length ? { length } : {}),
    ...(header > payload.at ? { header: { record: record() } } : {}),
    ...(dirent.dots === 'first' ? {} : { dots: dirent.dots }),
  };
}

function lengthOf(builder: LayoutBuilder): DirectoriesLayout['length'] {
  const { tree, header, sizer, empty, isUniform, storage } = builder.solution;
  const { length } = sizer;
  if (length.is === 'chain') return undefined;
  if (length.is === 'field') {
    const { mapping } = storage.value;
    const field = length.column;
    // The length of a directory's first extent is not the directory's, once it has a second.
    const isInList =
      mapping.kind === 'extents' && !builder.entry.isFree(field) && length.unit === 'blocks';
    if (isInList && isUniform) return undefined;
    const lengths = tree.directories.map(({ self }) => (self ? read(self, field) : 0));
    const [initial = 0] = byFrequency(lengths);
    const isFull = empty.value.names.length === 0 && !empty.value.test;
    return {
      unit: length.unit,
      field: builder.entry.add(field, 'directoryLength'),
      ...(isFull || initial <= 0 ? {} : { initial }),
    };
  }
  // The last block may have room for a slot that the program never uses, or clears.
  const junk = tree.directories.flatMap((each) =>
    sizer.slotsOf(each).filter((slot) => slot.look === 'junk' && !isEmpty(slot, empty.value)),
  );
  const bytes = header + Math.min(...junk.map(({ index }) => index)) * tree.dirent.recordSize;
  const isTail = Math.ceil(bytes / tree.reader.payload.size) === length.blocks;
  return isTail ? { unit: 'bytes', fixed: bytes } : { unit: 'blocks', fixed: length.blocks };
}

function volumeOf(builder: LayoutBuilder, header: VolumeLayout['header']): VolumeLayout {
  const { volume, record } = builder.solution.vcb;
  const blockSize =
    builder.vcbField('blockSize') ?? (header === 'course' ? undefined : volume.blockSize);
  const blockCount = builder.vcbField('blockCount');
  builder.vcbField('volumeSize');
  const { signature } = builder.roles;
  const magic = signature && {
    field: builder.vcb.add(signature, 'signature', `u${signature.size * 8}`),
    equals: hex(integer(signature.size).exact(volume.bytes, signature.at)),
  };
  const reserved = reservedOf(builder);
  // Fields of unknown meaning may follow the last known one.
  const { end } = builder.vcb;
  const tail = range(roundUp(end, 4), Math.min(end + 32, volume.blockSize), 4);
  const last = tail.findLast((at) => volume.has(readInt(volume.bytes, at, 4)));
  const size = record?.size ?? Math.max(end, last === undefined ? 0 : last + 4);
  return {
    header,
    record: builder.addRecord(record?.name ?? 'VCB', builder.vcb.finish(size)),
    ...(blockSize === undefined ? {} : { blockSize }),
    ...(blockCount === undefined ? {} : { blockCount }),
    ...(magic ? { magic } : {}),
    ...(volume.clusters ? { clusters: volume.clusters } : {}),
    ...(reserved.length > 0 ? { reserved } : {}),
  };
}

/** A layout as JSON, with each small object on one line. */
export function layoutText(layout: Layout): string {
  return `${nested(layout, '')}\n`;
}

function nested(value: unknown, indent: string): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const inner = `${indent}  `;
  const parts = Object.entries(value).map(
    ([key, each]) => (isList ? '' : `"${key}": `) + nested(each, inner),
  );
  const [open, close] = isList ? ['[', ']'] : ['{ ', ' }'];
  const flat = open + parts.join(', ') + close;
  if (flat.length + indent.length <= 76 && !flat.includes('\n')) return flat;
  return `${open.trim()}\n${parts.map((part) => inner + part).join(',\n')}\n${indent}${close.trim()}`;
}
