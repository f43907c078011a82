import {
  type Allocator,
  type Area,
  type ChangeHooks,
  type Checks,
  type Description,
  type FileSystem,
  FsError,
  type Geometry,
  type NodeId,
  type NodeTable,
  type Repairs,
  type Report,
  type Traits,
  blockAt,
  offsetOf,
  plural,
} from '../../parts/index.js';
import { courseArithmetic } from '../course/header.js';
import type { CompiledLayout } from './compile.js';
import { nodeField } from './mapping/mapping.js';
import type { VolumeSpace } from './space/areas.js';
import type { Superblock } from './superblock.js';
import { LayoutDirectories } from './tree/directories.js';
import { checkDirectory } from './tree/directory-checks.js';
import { DirectoryData } from './tree/directory-data.js';
import { EntryRecords, EntryStore, type NodeStore } from './tree/entry-store.js';
import { confirmFixedLength } from './tree/fixed-length.js';
import { InodeStore } from './tree/inode-store.js';
import type { LayoutNodes } from './tree/nodes.js';

const DISPUTED =
  'the VCB and the root disagree on the length of a directory; give the right one as a number, in "fixed" of the layout';

/** A volume, opened as its layout says. */
export class LayoutFileSystem implements FileSystem {
  readonly type: string;
  readonly traits: Traits;
  readonly geometry: Geometry;
  readonly space: Allocator;
  readonly root: NodeId;
  readonly nodes: LayoutNodes;
  readonly directories: LayoutDirectories;
  readonly table: NodeTable | undefined;
  readonly disk: Superblock['disk'];
  private readonly nodeStore: NodeStore;

  constructor(
    private readonly spec: CompiledLayout,
    private readonly volume: Superblock,
    private readonly structures: VolumeSpace,
    report: Report,
    readOnly?: string,
  ) {
    this.type = spec.name;
    this.disk = volume.disk;
    this.geometry = structures.geometry;
    this.space = structures.allocator;
    const stated = this.openDirectories(report);
    const length = confirmFixedLength(stated, volume, report);
    const directories = length === 'corrected' ? this.openDirectories(report) : stated;
    this.directories = directories;
    const { table, root } = (this.nodeStore = directories.nodeStore);
    this.root = root;
    this.nodes = directories.nodes;
    this.table = table && { ...table, link: (...entry) => directories.link(...entry) };
    this.traits = {
      types: ['file', 'dir'],
      hardLinks: table?.links !== undefined,
      maxFileSize: this.nodes.maxFileSize,
      maxNameLength: directories.maxNameLength,
      nameUnit: 'bytes',
      hasUnconfirmedPlaces: true,
      nameProblem: (name) => (spec.directory.isEmptyName(name) ? 'marks an empty slot' : undefined),
      movesDirectories: !spec.directory.length.fixed && spec.node.directories.mayMove,
      readOnly:
        readOnly ??
        (structures.free ? undefined : 'its free map cannot be found') ??
        (length === 'disputed' ? DISPUTED : undefined),
    };
  }

  readonly check: Checks = {
    node: (node, place, report) => {
      this.nodes.checkRecord(node, report);
      if (this.nodes.typeOf(node) === 'dir') checkDirectory(this.directories, node, place, report);
      else if (!this.table) this.checkMistyped(node, report);
    },
    volume: (report) => {
      const { spec, volume, structures } = this;
      if (!spec.inodes) this.checkRootPlace(report);
      spec.volume.check(volume, report);
      structures.free?.check?.(report);
      spec.counters.check(volume, structures, this.table, report);
    },
  };

  readonly repair: Repairs = { lostAt: (block) => this.directories.lostAt(block) };

  readonly describe: Description = {
    details: () => {
      const { spec, volume } = this;
      const label = spec.volume.label?.read(volume.disk, volume.offset);
      return {
        ...(label !== undefined && { label }),
        freeSpace: spec.free?.label ?? 'unknown',
        fileMapping: spec.layout.files.mapping.kind,
        entrySize: spec.directory.entry.size,
      };
    },
    arithmetic: () => this.arithmetic(),
  };

  readonly change: ChangeHooks = {
    end: () => {
      this.nodeStore.sync?.();
      this.structures.free?.save?.();
      this.spec.counters.store(this.volume, this.structures, this.table);
    },
  };

  areas(): Area[] {
    const areas = this.structures.areas();
    if (!(this.nodeStore instanceof InodeStore)) return areas;
    const own = this.nodeStore.areas();
    return [...areas.filter((area) => !own.some(({ label }) => label === area.label)), ...own];
  }

  private arithmetic(): string[] {
    const { spec, volume, directories } = this;
    const { origin, size: blockSize, count: blockCount } = volume;
    const blocks = { ...this.geometry, origin, blockSize };
    const { data } = directories;
    const { entry, root } = spec.directory;
    return [
      ...(spec.volume.header === 'course'
        ? courseArithmetic({ blockSize, blockCount })
        : [
            `There are ${blockCount} blocks, and block n lies at byte ${origin} + n x ${blockSize}.`,
          ]),
      ...Array.from(this.structures.areaSpecs, ([areaSpec, { label, offset, length }]) => {
        const extent = `block ${volume.show(areaSpec.start)} to ${blockAt(blocks, offset + length - 1)}`;
        const needs =
          areaSpec.kind === 'reserved' ? '' : `needs ${areaSpec.needs(volume)} bytes and `;
        return `The ${label} ${needs}runs from ${extent}.`;
      }),
      `The root is ${spec.inodes ? 'i-node' : `at ${this.geometry.unit}`} ${volume.show(root)}.`,
      ...(spec.directory.length.fixed
        ? [
            `A directory has ${data.slotsIn(data.initial)} entries of ${entry.size} bytes, in ` +
              `${plural(data.storage.blocksFor(data.initial), this.geometry.unit)}.`,
          ]
        : []),
    ];
  }

  /** Finds a directory whose entry is marked as a file. Its children would pass for leaks. */
  private checkMistyped(file: NodeId, report: Report): void {
    const { spec, directories, nodeStore, geometry } = this;
    const { data, host } = directories;
    const size = nodeField(host.records, spec.node.size);
    if (size.get(file) < data.least) return;
    const first = data.mapping.first(file);
    if (!directories.lostAt(first)?.hasChildren) return;
    // With another size, it is a file that has been given a directory's block.
    if (size.get(nodeStore.nodeAt(data.firstSlotsAt(first), 0)) !== size.get(file)) return;
    const starts = `${geometry.unit} ${first} starts a directory of its size`;
    report('type-invalid', `it is marked as a file, but ${starts}`, {
      offset: host.records.offsetOf(file, spec.node.directory.field.offset),
      stage: 'mapping',
      fix: () => spec.node.setType(true, host.records.storeOf(file), host.records.baseOf(file)),
    });
  }

  /** Only the VCB says where things are, so a repair must not go ahead if it contradicts itself. */
  private checkRootPlace(report: Report): void {
    const { spec, volume, geometry } = this;
    const { root } = spec.directory;
    const place = `${geometry.unit} ${volume.show(root)}`;
    const evidence = { offset: volume.offsetOfField(root) };
    const start = offsetOf(geometry, volume.valueOf(root));
    const covering = this.areas().find(
      ({ offset, length }) => start >= offset && start < offset + length,
    );
    if (!this.nodeStore.isLive(this.root)) {
      report(
        'geometry-invalid',
        `the root should be at ${place}, but no "." there leads to it`,
        evidence,
      );
    } else if (covering) {
      report(
        'metadata-overlap',
        `the root at ${place} lies inside the ${covering.label}`,
        evidence,
      );
    }
  }

  private openDirectories(report: Report): LayoutDirectories {
    const { spec, volume, disk, geometry, space } = this;
    const { fatLinks, areaSpecs } = this.structures;
    if (!spec.inodes) {
      const records = new EntryRecords(disk, spec.directory.entry.blank());
      const host = { disk, geometry, space, fatLinks, records };
      const data = new DirectoryData(spec, volume, host);
      const nodeStore = new EntryStore(spec, volume, geometry, records, data);
      return new LayoutDirectories(spec, host, nodeStore, data);
    }
    const table = areaSpecs.get(spec.inodes.table);
    if (!table) throw new FsError('EFORMAT', 'the i-node table is missing');
    const places = {
      table,
      bitmap: spec.inodes.bitmap && areaSpecs.get(spec.inodes.bitmap.areaSpec),
    };
    const root = volume.valueOf(spec.directory.root);
    const nodeStore = new InodeStore(spec.inodes, volume, places, root, report);
    const host = { disk, geometry, space, fatLinks, records: nodeStore };
    return new LayoutDirectories(spec, host, nodeStore, new DirectoryData(spec, volume, host));
  }
}
