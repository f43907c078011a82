import {
  type Area,
  type Attributes,
  END,
  type Entry,
  type Evidence,
  type Extent,
  Field,
  type Lost,
  type NewNode,
  type NodeId,
  type Place,
  type Report,
  SegmentStore,
  type Slot,
  SlotDirectories,
  Slots,
  eachBlock,
  expectField,
  scatteredAreas,
} from '../../../parts/index.js';
import { nodeField } from '../mapping/mapping.js';
import { noteAddresses } from '../superblock.js';
import type { DirectoryData } from './directory-data.js';
import type { DirectorySpec } from './directory-spec.js';
import type { NodeStore } from './entry-store.js';
import type { LayoutNodes, TreeHost } from './nodes.js';

/** The slot directory, with what a layout may add to it: a header, a length and a live count. */
export class LayoutDirectories extends SlotDirectories {
  protected readonly spec: DirectorySpec;
  protected readonly nodeStore: NodeStore;
  protected readonly data: DirectoryData;

  constructor(
    protected readonly host: TreeHost,
    protected readonly nodes: LayoutNodes,
  ) {
    super(host.geometry, host.data.format);
    this.spec = host.spec.directory;
    this.nodeStore = host.nodeStore;
    this.data = host.data;
  }

  /** The slot comes first, since it may be the node. */
  create(parent: NodeId, name: string, made: NewNode): Entry {
    const slot = this.takeSlot(parent);
    const node = this.nodeStore.create(slot);
    this.nodes.initialise(node, made);
    this.setName(slot, name);
    if (made.type === 'dir') this.initialise(node, parent, name);
    this.recount(parent);
    return this.entryAt(slot);
  }

  createRoot(attributes: Attributes): void {
    const { root } = this.nodeStore;
    this.nodeStore.createRoot();
    this.nodes.initialise(root, { ...attributes, type: 'dir' });
    this.initialise(root, root, '/');
  }

  initialise(directory: NodeId, parent: NodeId, name?: string): void {
    const { spec, data } = this;
    this.nodes.setSize(directory, data.initial);
    if (spec.header) data.contentOf(directory).write(0, spec.header.struct.blank());
    if (spec.dots === 'anywhere') {
      // With no mark for an empty slot, these two would count as taken.
      const slots = data.slotsOf(directory);
      ['.', '..'].forEach((dot, index) => {
        this.point(slots.at(index), directory);
        this.setName(slots.at(index), dot);
      });
    }
    this.writeDot(directory, '.', directory);
    if (name !== undefined) this.relabel(directory, parent, name);
    this.writeDot(directory, '..', parent);
    this.recount(directory);
  }

  slotsOf(directory: NodeId): Slots {
    return this.data.slotsOf(this.nodeStore.recordOf(directory));
  }

  override link(parent: NodeId, name: string, node: NodeId): Entry {
    const entry = super.link(parent, name, node);
    this.recount(parent);
    return entry;
  }

  override move(from: NodeId, entry: Entry, to: NodeId, name: string): void {
    // If `to` has to move in order to grow, and holds the entry of `from`, that gets a new id.
    const held = from === to ? undefined : this.list(to).find(({ node }) => node === from);
    if (!held) {
      super.move(from, entry, to, name);
      return;
    }
    this.link(to, name, entry.node);
    this.remove(this.list(to).find((each) => each.name === held.name)?.node ?? from, entry);
  }

  override *areasOf(directory: NodeId): Generator<Area> {
    const { header, headerSize } = this.spec;
    if (header) {
      const pieces = this.contentOf(directory).slice(0, headerSize);
      yield* scatteredAreas('node-header', 'directory header', header.struct.describe(), pieces);
    }
    yield* super.areasOf(directory);
  }

  override identityOf(directory: NodeId): number {
    return this.nodeStore.identityOf(directory);
  }

  /** A lost file has no name or size left, so only directories are found. */
  *lostIn(leaked: readonly Extent[]): Iterable<Lost> {
    for (const block of eachBlock(leaked)) {
      const directory = this.lostAt(block);
      if (directory) yield directory;
    }
  }

  /** The directory that starts in this block, as its own dots describe it. */
  private lostAt(block: number): Lost | undefined {
    const { data, spec } = this;
    if (this.host.spec.inodes || spec.dots === 'anywhere') return undefined;
    const slots = data.firstSlotsAt(block);
    const parentDot = slots.findDot('..');
    const self = parentDot && slots.findDot('.');
    if (!self) return undefined;
    // Its "." is as good an entry for it as the one that is lost.
    const dot = this.nodeAt(self);
    if (data.mapping.first(dot) !== block || this.nodes.typeOf(dot) !== 'dir') return undefined;
    return {
      block,
      parent: data.mapping.first(this.nodeAt(parentDot)),
      name: (spec.dots === 'named' && slots.nameIn(self)) || undefined,
      hasChildren: this.list(dot).length > 0,
      reattach: (parent, name) => this.link(parent, name, dot),
    };
  }

  /** Checks whatever in a directory repeats something else: its length, dots, header and count. */
  override check(directory: NodeId, place: Place, report: Report): void {
    const { parent, entry } = place;
    if (
      !this.host.spec.inodes &&
      parent !== undefined &&
      this.data.mapping.first(directory) === END
    ) {
      report('directory-invalid', 'the directory has no blocks', {
        offset: this.host.records.offsetOf(
          directory,
          this.host.spec.node.directories.fields[0]?.offset ?? 0,
        ),
        stage: 'mapping',
        repair: 'Make it an empty directory',
        fix: () => this.initialise(directory, parent, entry?.name),
      });
      return;
    }
    this.checkLength(directory, report);
    const content = this.contentOf(directory);
    if (content.size < this.data.min) return;
    this.noteLeftovers(directory, report);
    super.check(directory, place, report);
    this.checkHeader(directory, content, place, report);
    this.checkLive(directory, content, report);
  }

  /** Finds a directory whose entry is marked as a file. Its children would pass for leaks. */
  checkMistyped(file: NodeId, { entry }: Place, report: Report): void {
    const { data, geometry } = this;
    const { records, spec } = this.host;
    const size = nodeField(records, spec.node.size);
    if (spec.inodes || !this.mayBeLength(size.get(file))) return;
    const first = data.mapping.first(file);
    const { hasChildren, name } = this.lostAt(first) ?? {};
    if (!hasChildren) return;
    // With another name or size, it is a file that has been given a directory's block.
    const dot = this.nodeAt(data.firstSlotsAt(first).at(0));
    if (name === undefined ? size.get(dot) !== size.get(file) : name !== entry?.name) return;
    const starts = `${geometry.unit} ${first} starts a directory of its ${name ? 'name' : 'size'}`;
    report('type-invalid', `it is marked as a file, but ${starts}`, {
      offset: records.offsetOf(file, spec.node.directory.field.offset),
      stage: 'mapping',
      fix: () => spec.node.setType(true, records.storeOf(file), records.baseOf(file)),
    });
  }

  protected nodeAt(slot: Slot): NodeId {
    return this.nodeStore.nodeAt(slot);
  }

  protected point(slot: Slot, node: NodeId): void {
    this.nodeStore.point(slot, node);
  }

  protected grow(directory: NodeId, count: number): boolean {
    if (this.spec.length.fixed) return false;
    this.nodes.setSize(directory, this.data.roomFor(this.spec.bytesFor(count)));
    return true;
  }

  protected vacate(directory: NodeId, { store, base, index }: Slot): void {
    const { spec } = this;
    store.write(base, spec.emptySlot());
    if (spec.empty.length === 0) this.nodes.setSize(directory, spec.bytesFor(index));
    this.recount(directory);
  }

  protected override relabel(node: NodeId, parent: NodeId, name: string): void {
    const { header, dots } = this.spec;
    if (!(header || dots === 'named') || this.nodes.typeOf(node) !== 'dir') return;
    const self = dots === 'named' && this.slotsOf(node).findDot('.');
    if (self) this.setName(self, name);
    const content = this.contentOf(node);
    header?.self?.write(content, 0, this.data.mapping.first(node));
    header?.parent?.write(content, 0, this.data.mapping.first(parent));
    header?.name?.write(content, 0, name);
  }

  protected override takeSlot(directory: NodeId): Slot {
    const slot = super.takeSlot(directory);
    slot.store.write(slot.base, this.spec.entry.blank());
    const slots = this.format.packing === 'packed' && this.slotsOf(directory);
    if (slots && slot.index + 1 < slots.count) {
      // What lies past the end of a packed list is stale, and must not join it.
      const { store, base } = slots.at(slot.index + 1);
      store.write(base, this.spec.emptySlot());
    }
    return slot;
  }

  protected override setName(slot: Slot, name: string): void {
    super.setName(slot, name);
    this.spec.markLive(slot.store, slot.base);
  }

  protected override faultOfDot(slot: Slot, target: NodeId): string | undefined {
    if (this.host.spec.inodes) return super.faultOfDot(slot, target);
    const node = this.nodeAt(slot);
    if (this.leadsTo(slot, target)) {
      return this.nodes.isMarked(node, 'dir') ? undefined : 'is not marked as a directory';
    }
    const { unit } = this.geometry;
    return `leads to ${unit} ${this.data.mapping.first(node)}, not ${this.identityOf(target)}`;
  }

  /** Whether a directory can have this size. It spares a look into most files. */
  protected mayBeLength(bytes: number): boolean {
    return bytes >= this.data.min;
  }

  protected checkLength(directory: NodeId, report: Report): void {
    const { spec, data, nodeStore } = this;
    const { lengthField } = data;
    if (!lengthField) return;
    const { fixed, unit } = spec.length;
    const own = nodeStore.recordOf(directory);
    const slots = data.slotsOf(own);
    const used = spec.empty.length === 0 ? slots.firstFree() : slots.count;
    const length = data.toUnits(used < slots.count ? spec.bytesFor(used) : data.lengthOf(own));
    const fix = (): void => nodeStore.edit(directory, () => lengthField.set(directory, length));
    const wrong = (fixed ? [own, directory] : [own]).find(
      (each) => lengthField.get(each) !== length,
    );
    const stored = `${lengthField.name} is ${lengthField.get(wrong ?? directory)}`;
    if (wrong !== undefined) {
      const whose = fixed ? 'every directory has' : 'this directory seems to have';
      report('size-mismatch', `${stored}, but ${whose} ${length} ${unit}`, {
        offset: lengthField.offsetOf(wrong),
        repair: 'Store that length',
        // A length that is too long makes the directory claim the blocks of others. But with no "."
        // it may lie in a file's blocks, and those have to be copied apart before any write.
        stage: spec.dots === 'none' || slots.findDot('.') ? 'geometry' : 'size',
        fix,
      });
    } else if (lengthField.get(directory) !== length) {
      const message = `${stored} in its entry, but ${length} in its "."`;
      report('copy-stale', message, { offset: lengthField.offsetOf(directory), fix });
    }
  }

  /** Notes bytes that the directory's writer did not mean to store. */
  protected noteLeftovers(directory: NodeId, report: Report): void {
    const [first] = this.contentOf(directory).segments;
    if (first) noteAddresses(this.host.disk, first, 'the directory', report);
  }

  private checkHeader(
    directory: NodeId,
    content: SegmentStore,
    { parent, entry }: Place,
    report: Report,
  ): void {
    const { header, dots, name: nameField } = this.spec;
    const evidence = <T>(field: Field<T>, value: T): Evidence => ({
      offset: content.slice(field.offset, 1)[0]?.offset,
      fix: () => field.write(content, 0, value),
    });
    for (const [field, node] of [
      [header?.self, directory],
      [header?.parent, parent],
    ] as const) {
      if (!field || node === undefined) continue;
      const [stored, block] = [field.read(content, 0), this.data.mapping.first(node)];
      if (stored === block) continue;
      const message = `${field.name} in its header is ${stored}, not ${block}`;
      report('dot-entry', message, evidence(field, block));
    }
    if (!entry) return;
    const self = dots === 'named' && this.slotsOf(directory).findDot('.');
    if (self) {
      const because = `its parent's entry says "${entry.name}"`;
      const offset = this.host.records.offsetOf(this.nodeAt(self), nameField.offset);
      expectField(report, 'copy-stale', { ...self, field: nameField }, entry.name, because, {
        offset,
      });
    }
    if (!header?.name) return;
    // The header's field may be the shorter one.
    const stored = header.name.read(content, 0);
    const isCut = !content.view(header.name.offset, header.name.type.size - 1).includes(0);
    if (stored === entry.name || (isCut && entry.name.startsWith(stored))) return;
    report('name-mismatch', `${header.name.name} in its header is "${stored}"`, {
      ...evidence(header.name, entry.name),
      severity: 'warning',
    });
  }

  private checkLive(directory: NodeId, content: SegmentStore, report: Report): void {
    const { spec, nodeStore } = this;
    if (!spec.live) return;
    const { field, isInHeader } = spec.live;
    const own = nodeStore.recordOf(directory);
    // With no ".", the root has nowhere to keep it.
    if (!isInHeader && nodeStore.areasOf(own).length === 0) return;
    const counter = nodeField(this.host.records, field);
    const stored = isInHeader ? field.read(content, 0) : counter.get(own);
    const count = this.countLive(directory);
    if (stored === count) return;
    report('free-count', `${field.name} is ${stored}, but its live entries make it ${count}`, {
      offset: isInHeader ? content.slice(field.offset, 1)[0]?.offset : counter.offsetOf(own),
      fix: () => this.recount(directory),
    });
  }

  /** Stores the number of live entries, where the layout keeps it. */
  private recount(directory: NodeId): void {
    if (!this.spec.live) return;
    const { field, isInHeader } = this.spec.live;
    const count = this.countLive(directory);
    if (isInHeader) field.write(this.contentOf(directory), 0, count);
    else
      this.nodeStore.edit(directory, () =>
        nodeField(this.host.records, field).set(directory, count),
      );
  }

  private countLive(directory: NodeId): number {
    return [...this.slotsOf(directory).live()].length * (this.spec.live?.step ?? 1);
  }

  private contentOf(directory: NodeId): SegmentStore {
    return this.data.contentOf(this.nodeStore.recordOf(directory));
  }
}
