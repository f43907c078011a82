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
import type { Blocks } from './geometry/blocks.js';
import { cellOf } from './mapping/cells.js';
import type { Plan } from './plan.js';
import type { Space } from './space/space.js';
import { Bodies } from './tree/bodies.js';
import { LayoutDirectories } from './tree/directories.js';
import { checkDirectory } from './tree/directory-checks.js';
import { EntryKeeper, EntryRecords } from './tree/entry-keeper.js';
import { confirmFixedLength } from './tree/fixed-length.js';
import { InodeKeeper } from './tree/inodes.js';
import type { Keeper } from './tree/keeper.js';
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
  readonly disk: Blocks['disk'];
  private readonly keeper: Keeper;

  constructor(
    private readonly plan: Plan,
    private readonly volume: Blocks,
    private readonly structures: Space,
    report: Report,
    readOnly?: string,
  ) {
    this.type = plan.name;
    this.disk = volume.disk;
    this.geometry = structures.geometry;
    this.space = structures.allocator;
    const stated = this.openDirectories(report);
    const length = confirmFixedLength(stated, volume, report);
    const directories = length === 'corrected' ? this.openDirectories(report) : stated;
    this.directories = directories;
    const { table, root } = (this.keeper = directories.keeper);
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
      nameProblem: (name) => (plan.directory.isEmptyName(name) ? 'marks an empty slot' : undefined),
      movesDirectories: !plan.directory.length.fixed && plan.node.directories.mayMove,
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
      const { plan, volume, structures } = this;
      if (!plan.inodes) this.checkRootPlace(report);
      plan.volume.check(volume, report);
      structures.free?.check?.(report);
      plan.counters.check(volume, structures, this.table, report);
    },
  };

  readonly repair: Repairs = { lostAt: (block) => this.directories.lostAt(block) };

  readonly describe: Description = {
    details: () => {
      const { plan, volume } = this;
      const label = plan.volume.label?.read(volume.disk, volume.offset);
      return {
        ...(label !== undefined && { label }),
        freeSpace: plan.free?.label ?? 'unknown',
        fileMapping: plan.layout.files.mapping.kind,
        entrySize: plan.directory.entry.size,
      };
    },
    arithmetic: () => this.arithmetic(),
  };

  readonly change: ChangeHooks = {
    end: () => {
      this.keeper.sync?.();
      this.structures.free?.save?.();
      this.plan.counters.store(this.volume, this.structures, this.table);
    },
  };

  areas(): Area[] {
    const areas = this.structures.areas();
    if (!(this.keeper instanceof InodeKeeper)) return areas;
    const own = this.keeper.areas();
    return [...areas.filter((area) => !own.some(({ label }) => label === area.label)), ...own];
  }

  private arithmetic(): string[] {
    const { plan, volume, directories } = this;
    const { origin, size: blockSize, count: blockCount } = volume;
    const blocks = { ...this.geometry, origin, blockSize };
    const { bodies } = directories;
    const { entry, root } = plan.directory;
    return [
      ...(plan.volume.header === 'course'
        ? courseArithmetic({ blockSize, blockCount })
        : [
            `There are ${blockCount} blocks, and block n lies at byte ${origin} + n x ${blockSize}.`,
          ]),
      ...Array.from(this.structures.regions, ([region, { label, offset, length }]) => {
        const run = `block ${volume.show(region.start)} to ${blockAt(blocks, offset + length - 1)}`;
        const needs = region.kind === 'reserved' ? '' : `needs ${region.needs(volume)} bytes and `;
        return `The ${label} ${needs}runs from ${run}.`;
      }),
      `The root is ${plan.inodes ? 'i-node' : `at ${this.geometry.unit}`} ${volume.show(root)}.`,
      ...(plan.directory.length.fixed
        ? [
            `A directory has ${bodies.slotsIn(bodies.initial)} entries of ${entry.size} bytes, in ` +
              `${plural(bodies.storage.blocksFor(bodies.initial), this.geometry.unit)}.`,
          ]
        : []),
    ];
  }

  /** Finds a directory whose entry is marked as a file. Its children would pass for leaks. */
  private checkMistyped(file: NodeId, report: Report): void {
    const { plan, directories, keeper, geometry } = this;
    const { bodies, host } = directories;
    const size = cellOf(host.records, plan.node.size);
    if (size.get(file) < bodies.least) return;
    const first = bodies.mapping.first(file);
    if (!directories.lostAt(first)?.hasChildren) return;
    // With another size, it is a file that has been given a directory's block.
    if (size.get(keeper.nodeAt(bodies.firstSlotsAt(first), 0)) !== size.get(file)) return;
    const starts = `${geometry.unit} ${first} starts a directory of its size`;
    report('type-invalid', `it is marked as a file, but ${starts}`, {
      offset: host.records.offsetOf(file, plan.node.directory.field.offset),
      stage: 'mapping',
      fix: () => plan.node.setType(true, host.records.storeOf(file), host.records.baseOf(file)),
    });
  }

  /** Only the VCB says where things are, so a repair must not go ahead if it contradicts itself. */
  private checkRootPlace(report: Report): void {
    const { plan, volume, geometry } = this;
    const { root } = plan.directory;
    const place = `${geometry.unit} ${volume.show(root)}`;
    const evidence = { offset: volume.offsetOfField(root) };
    const start = offsetOf(geometry, volume.valueOf(root));
    const covering = this.areas().find(
      ({ offset, length }) => start >= offset && start < offset + length,
    );
    if (!this.keeper.isLive(this.root)) {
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
    const { plan, volume, disk, geometry, space } = this;
    const { fatLinks, regions } = this.structures;
    if (!plan.inodes) {
      const records = new EntryRecords(disk, plan.directory.entry.blank());
      const host = { disk, geometry, space, fatLinks, records };
      const bodies = new Bodies(plan, volume, host);
      const keeper = new EntryKeeper(plan, volume, geometry, records, bodies);
      return new LayoutDirectories(plan, host, keeper, bodies);
    }
    const table = regions.get(plan.inodes.table);
    if (!table) throw new FsError('EFORMAT', 'the i-node table is missing');
    const places = { table, bitmap: plan.inodes.bitmap && regions.get(plan.inodes.bitmap.region) };
    const root = volume.valueOf(plan.directory.root);
    const keeper = new InodeKeeper(plan.inodes, volume, places, root, report);
    const host = { disk, geometry, space, fatLinks, records: keeper };
    return new LayoutDirectories(plan, host, keeper, new Bodies(plan, volume, host));
  }
}
