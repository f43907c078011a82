/*
 * Directories of fixed-size entries: listing, adding, removing and moving them, and "." and "..".
 * slots.ts reads one directory. A subclass says where a directory's slots lie and how a slot leads
 * to its node: `UnixDirectories` by an i-node number, and the layout engine as its layout says.
 */
import { FsError } from '../../base/errors.js';
import { rangeOf } from '../../base/extents.js';
import { quote } from '../../base/json/syntax.js';
import type { Report } from '../../findings/finding.js';
import type { Area } from '../area.js';
import type { Directories, Nodes, Place } from '../file-system.js';
import { type Geometry, blockAt } from '../geometry.js';
import { pathProblem } from '../naming.js';
import type { Entry, NewNode, NodeId } from '../node.js';
import { type Dot, type Slot, type SlotFormat, Slots } from './slots.js';

export abstract class SlotDirectories implements Directories {
  protected abstract readonly nodes: Nodes;

  constructor(
    protected readonly geometry: Geometry,
    readonly format: SlotFormat,
  ) {}

  abstract create(parent: NodeId, name: string, node: NewNode): Entry;

  /** Gives a directory its first slots, with "." and "..". */
  abstract initialise(directory: NodeId, parent: NodeId): void;

  abstract slotsOf(directory: NodeId): Slots;

  protected abstract nodeAt(slot: Slot): NodeId;

  /** Makes a slot lead to a node that exists. It is named next. */
  protected abstract point(slot: Slot, node: NodeId): void;

  /** Gives a directory at least `count` slots, or returns false if it cannot have so many. */
  protected abstract grow(directory: NodeId, count: number): boolean;

  /** Empties a slot, or cuts it off the directory's end. */
  protected abstract vacate(directory: NodeId, slot: Slot): void;

  /** Updates what else repeats a node's name or parent, where something besides ".." does. */
  protected relabel?(node: NodeId, parent: NodeId, name: string): void;

  get maxNameLength(): number {
    return this.format.name.type.size - (this.format.isTerminated ? 1 : 0);
  }

  list(directory: NodeId): Entry[] {
    return this.slotsOf(directory)
      .children()
      .map((slot) => this.entryAt(slot));
  }

  /** Adds an entry for a node that exists. */
  link(parent: NodeId, name: string, node: NodeId): Entry {
    const slot = this.takeSlot(parent);
    this.point(slot, node);
    this.setName(slot, name);
    const entry = this.entryAt(slot);
    if (this.nodes.typeOf(entry.node) === 'dir') this.writeDot(entry.node, '..', parent);
    this.relabel?.(entry.node, parent, name);
    return entry;
  }

  remove(parent: NodeId, entry: Entry): void {
    const slots = this.slotsOf(parent);
    this.vacate(parent, slots.closeGap(slots.atOffset(entry.offset)));
  }

  move(from: NodeId, entry: Entry, to: NodeId, name: string): void {
    if (from === to) {
      this.setName(this.slotsOf(from).atOffset(entry.offset), name);
      this.relabel?.(entry.node, to, name);
    } else {
      this.link(to, name, entry.node);
      this.remove(from, entry);
    }
  }

  areasOf(directory: NodeId): Iterable<Area> {
    return this.slotsOf(directory).areas();
  }

  identityOf(directory: NodeId): number {
    return directory;
  }

  isChildOf(directory: NodeId, parent: NodeId): boolean {
    const slot = this.slotsOf(directory).findDot('..');
    return slot === undefined || this.leadsTo(slot, parent);
  }

  /** Checks "." and "..". An orphan has no parent to hold its ".." against. */
  check(directory: NodeId, { parent }: Place, report: Report): void {
    if (this.format.dots === 'none') return;
    const slots = this.slotsOf(directory);
    if (slots.count < slots.reserved) {
      report('dot-entry', 'the directory is too short for "." and ".."', {
        offset: this.nodes.areasOf(directory)[0]?.offset,
        fix: () => this.initialise(directory, parent ?? directory),
      });
      return;
    }
    this.checkDot(directory, slots, '.', directory, report);
    if (parent !== undefined) this.checkDot(directory, slots, '..', parent, report);
  }

  /** Writes "." or "..", which leads to `target`. */
  protected writeDot(directory: NodeId, name: Dot, target: NodeId): void {
    const { dots } = this.format;
    if (dots === 'none') return;
    const slots = this.slotsOf(directory);
    if (slots.count < Math.min(name.length, slots.reserved)) return;
    const slot =
      dots === 'anywhere'
        ? (slots.findDot(name) ?? this.takeSlot(directory))
        : slots.at(name.length - 1);
    this.point(slot, target);
    if (dots !== 'named' || name === '..') this.setName(slot, name);
  }

  /** The slot for a new entry. The directory grows if it has to, and may. */
  protected takeSlot(directory: NodeId): Slot {
    const slots = this.slotsOf(directory);
    const index = slots.firstFree();
    if (index < slots.count) return slots.at(index);
    if (this.grow(directory, index + 1)) return this.slotsOf(directory).at(index);
    throw new FsError('ENOSPC', `the directory is full: all ${slots.count} slots are in use`);
  }

  protected setName({ store, base }: Slot, name: string): void {
    this.format.name.write(store, base, name);
  }

  protected entryAt(slot: Slot): Entry {
    const { name, isTerminated } = this.format;
    const { store, base, offset } = slot;
    const entry = { name: name.read(store, base), node: this.nodeAt(slot), offset };
    const isSound = !isTerminated || store.view(base + name.offset, name.type.size).includes(0);
    return isSound ? entry : { ...entry, flaw: 'fills its field and has no NUL' };
  }

  /** What is wrong with a dot that should lead to `target`, to follow its name in a message. */
  protected faultOfDot(slot: Slot, target: NodeId): string | undefined {
    if (this.leadsTo(slot, target)) return undefined;
    return `leads to i-node ${this.nodeAt(slot)}, not ${target}`;
  }

  protected leadsTo(slot: Slot, directory: NodeId): boolean {
    return this.identityOf(this.nodeAt(slot)) === this.identityOf(directory);
  }

  private checkDot(
    directory: NodeId,
    slots: Slots,
    name: Dot,
    target: NodeId,
    report: Report,
  ): void {
    const dot = slots.findDot(name);
    const slot = dot ?? slots.at(name.length - 1);
    const isDisplaced = !dot && slots.reserved > 0;
    const fault = dot ? this.faultOfDot(dot, target) : 'is missing';
    if (fault === undefined) return;
    const message = isDisplaced
      ? `slot ${slot.index} should be "${name}", not ${quote(slots.nameIn(slot))}`
      : `"${name}" ${fault}`;
    report('dot-entry', message, {
      offset: slot.offset,
      blocks: [rangeOf(blockAt(this.geometry, slot.offset))],
      fix: () => {
        // With its other dot in place this is a true directory, and the slot may hold a true file.
        if (isDisplaced && slots.findDot(name === '.' ? '..' : '.')) this.rescue(directory, slot);
        this.writeDot(directory, name, target);
      },
    });
  }

  private rescue(directory: NodeId, slot: Slot): void {
    const { name, node, flaw } = this.entryAt(slot);
    const isLive = (flaw ?? pathProblem(name)) === undefined && !this.format.isEmpty(slot);
    if (isLive && this.nodes.typeOf(node) === 'file') this.link(directory, name, node);
  }
}
