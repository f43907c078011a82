/* Opens a volume as its layout says: finds its structures, and binds the parts to them. */
import {
  type Area,
  type Disk,
  type FileSystem,
  FsError,
  type Report,
  blockAt,
  ignoreFaults,
  offsetOf,
  plural,
} from '../../parts/index.js';
import { type CourseGeometry, courseArithmetic } from '../course/header.js';
import type { CompiledLayout } from './compile.js';
import { VolumeSpace } from './space/areas.js';
import type { Superblock } from './superblock.js';
import { LayoutDirectories } from './tree/directories.js';
import { DirectoryData } from './tree/directory-data.js';
import { EntryRecords, EntryStore } from './tree/entry-store.js';
import { InodeStore } from './tree/inode-store.js';
import { LayoutNodes, type TreeHost } from './tree/nodes.js';

const DISPUTED =
  'the VCB and the root disagree on the length of a directory; give the right one as a number, in "fixed" of the layout';

export interface LayoutFileSystem extends FileSystem {
  readonly nodes: LayoutNodes;
  readonly directories: LayoutDirectories;
}

/** `readOnly`: why nothing may be written through this layout. */
export function openLayout(
  spec: CompiledLayout,
  disk: Disk,
  report: Report,
  readOnly?: string,
): LayoutFileSystem {
  const volume = spec.volume.read(disk, report);
  const open = (): LayoutFileSystem =>
    assemble(spec, volume, new VolumeSpace(spec, volume, report), report, readOnly);
  const { magic } = spec.volume;
  if (!magic || magic.holds(disk, volume.offset)) return open();
  // A wrong signature is damage only if the rest fits. Otherwise this is some other volume.
  const offset = volume.offset + magic.field.offset;
  const fault = `${magic.field.name} is ${magic.show(disk, volume.offset)}, not the layout's signature`;
  const fs = hasRoot(spec, volume) ? open() : undefined;
  if (!fs) throw new FsError('EFORMAT', `not a volume of this layout: ${fault}`, { offset });
  report('geometry-invalid', fault, { offset, fix: () => magic.make(true, disk, volume.offset) });
  return fs;
}

/** For a format that can work out what its VCB should hold. The stored fields are not relied on. */
export function openConfirmed(
  spec: CompiledLayout,
  disk: Disk,
  geometry: CourseGeometry,
  vcb: Readonly<Record<string, number | bigint>>,
  report: Report,
): LayoutFileSystem {
  const volume = spec.volume.blocksOf(disk, geometry);
  volume.confirm(vcb);
  return assemble(spec, volume, new VolumeSpace(spec, volume, report), report);
}

export function assemble(
  spec: CompiledLayout,
  volume: Superblock,
  space: VolumeSpace,
  report: Report,
  readOnly?: string,
): LayoutFileSystem {
  const stated = openTree(spec, volume, space, report);
  const length = confirmFixedLength(stated, volume, report);
  const tree = length === 'corrected' ? openTree(spec, volume, space, report) : stated;
  const { nodeStore, disk, geometry } = tree;
  const nodes = spec.quirks.nodes?.(tree) ?? new LayoutNodes(tree);
  const directories = spec.quirks.directories?.(tree, nodes) ?? new LayoutDirectories(tree, nodes);
  const inodes = nodeStore instanceof InodeStore ? nodeStore : undefined;
  const table = inodes?.withEntriesIn(directories);
  const areas = (): Area[] => {
    const own = inodes?.areas() ?? [];
    return [
      ...space.areas().filter((area) => !own.some(({ label }) => label === area.label)),
      ...own,
    ];
  };
  return {
    type: spec.name,
    traits: {
      types: ['file', 'dir'],
      hardLinks: table?.links !== undefined,
      maxFileSize: nodes.maxFileSize,
      maxNameLength: directories.maxNameLength,
      nameUnit: 'bytes',
      hasUnconfirmedPlaces: !volume.isConfirmed,
      nameProblem: (name) => (spec.directory.isEmptyName(name) ? 'marks an empty slot' : undefined),
      movesDirectories: !spec.directory.length.fixed && spec.node.directories.mayMove,
      readOnly:
        readOnly ??
        (space.free ? undefined : 'its free map cannot be found') ??
        (length === 'disputed' ? DISPUTED : undefined),
    },
    disk,
    geometry,
    space: space.allocator,
    root: nodeStore.root,
    nodes,
    directories,
    table,
    areas,
    check: {
      node(node, place, tell) {
        nodes.check(node, tell);
        if (nodes.typeOf(node) === 'dir') directories.check(node, place, tell);
        else directories.checkMistyped(node, place, tell);
      },
      volume(tell) {
        if (!inodes) checkRootPlace(tree, volume, areas(), tell);
        spec.volume.check(volume, tell);
        space.free?.check?.(tell);
        spec.counters.check(volume, space, table, tell);
      },
    },
    repair: { lostIn: (leaked) => directories.lostIn(leaked) },
    describe: {
      details: () => ({
        ...(spec.volume.label && { label: spec.volume.label.read(disk, volume.offset) }),
        freeSpace: spec.free?.label ?? 'unknown',
        fileMapping: spec.layout.files.mapping.kind,
        entrySize: spec.directory.entry.size,
      }),
      arithmetic: () => arithmeticOf(tree, volume, space),
    },
    change: {
      end() {
        nodeStore.sync?.();
        space.free?.save?.();
        spec.counters.store(volume, space, table);
      },
    },
  };
}

function openTree(
  spec: CompiledLayout,
  volume: Superblock,
  space: VolumeSpace,
  report: Report,
): TreeHost {
  const { disk } = volume;
  const { geometry, allocator, fatLinks, located } = space;
  const blocks = { spec, disk, geometry, space: allocator, fatLinks };
  if (!spec.inodes) {
    const records = new EntryRecords(disk, spec.directory.entry.blank());
    const data = new DirectoryData(spec, volume, { ...blocks, records });
    return {
      ...blocks,
      records,
      data,
      nodeStore: new EntryStore(spec, volume, geometry, records, data),
    };
  }
  const records = spec.inodes.open(volume, located, volume.valueOf(spec.directory.root), report);
  const data = new DirectoryData(spec, volume, { ...blocks, records });
  return { ...blocks, records, data, nodeStore: records };
}

function hasRoot(spec: CompiledLayout, volume: Superblock): boolean {
  try {
    const space = new VolumeSpace(spec, volume, ignoreFaults);
    const { directories, nodes, root } = assemble(spec, volume, space, ignoreFaults);
    return nodes.typeOf(root) === 'dir' && directories.slotsOf(root).findDot('.') !== undefined;
  } catch (error) {
    if (error instanceof FsError) return false;
    throw error;
  }
}

/**
 * Holds a fixed directory length from the VCB against the root's "." and "..", which repeat it.
 * Where the two agree on a longer one, `volume` reads as mended from then on. A shorter one is not
 * taken, since it would hide entries if the dots are what is wrong.
 */
function confirmFixedLength(
  { spec, data, nodeStore }: TreeHost,
  volume: Superblock,
  report: Report,
): 'stands' | 'corrected' | 'disputed' {
  const { fixed, unit } = spec.directory.length;
  // With i-nodes both dots lead to one record, which is no majority.
  if (!fixed?.fields.length || spec.inodes || volume.isConfirmed) return 'stands';
  const slots = data.slotsOf(nodeStore.recordOf(nodeStore.root));
  const [stored, second] = [slots.findDot('.'), slots.findDot('..')].map(
    (slot) => slot && data.lengthField?.get(nodeStore.nodeAt(slot)),
  );
  if (stored === undefined || stored !== second) return 'stands';
  const bytes = data.toBytes(stored);
  const moreSlots = data.slotsIn(bytes) - data.slotsIn(data.initial);
  if (moreSlots === 0 || !data.isPossible(bytes)) return 'stands';
  const stated = `a directory has ${volume.show(fixed)} ${unit}`;
  const evidence =
    moreSlots > 0 ? volume.correct(fixed, stored) : { offset: volume.offsetOfField(fixed) };
  report('geometry-invalid', `${stated}, but the root's "." and ".." say ${stored}`, evidence);
  return evidence.fix ? 'corrected' : 'disputed';
}

/** Only the VCB says where things are, so a repair must not go ahead if it contradicts itself. */
function checkRootPlace(
  { spec, geometry, nodeStore }: TreeHost,
  volume: Superblock,
  areas: readonly Area[],
  report: Report,
): void {
  const { root } = spec.directory;
  const place = `${geometry.unit} ${volume.show(root)}`;
  const evidence = { offset: volume.offsetOfField(root) };
  const start = offsetOf(geometry, volume.valueOf(root));
  const covering = areas.find(({ offset, length }) => start >= offset && start < offset + length);
  if (!nodeStore.isLive(nodeStore.root)) {
    const message = `the root should be at ${place}, but no "." there leads to it`;
    report('geometry-invalid', message, evidence);
  } else if (covering) {
    report('metadata-overlap', `the root at ${place} lies inside the ${covering.label}`, evidence);
  }
}

function arithmeticOf(
  { spec, geometry, data }: TreeHost,
  volume: Superblock,
  space: VolumeSpace,
): string[] {
  const { origin, size: blockSize, count: blockCount } = volume;
  const { entry, root, length: directoryLength } = spec.directory;
  const steps =
    spec.volume.header === 'course'
      ? courseArithmetic({ blockSize, blockCount })
      : [`There are ${blockCount} blocks, and block n lies at byte ${origin} + n x ${blockSize}.`];
  for (const [areaSpec, { label, offset, length }] of space.located) {
    const last = blockAt({ ...geometry, origin, blockSize }, offset + length - 1);
    const needs = areaSpec.kind === 'reserved' ? '' : `needs ${areaSpec.needs(volume)} bytes and `;
    steps.push(`The ${label} ${needs}runs from block ${volume.show(areaSpec.start)} to ${last}.`);
  }
  steps.push(`The root is ${spec.inodes ? 'i-node' : `at ${geometry.unit}`} ${volume.show(root)}.`);
  if (!directoryLength.fixed) return steps;
  const blocks = plural(data.storage.blocksFor(data.initial), geometry.unit);
  const entries = `${data.slotsIn(data.initial)} entries of ${entry.size} bytes`;
  return [...steps, `A directory has ${entries}, in ${blocks}.`];
}
