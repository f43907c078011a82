import {
  type Field,
  JsonProblem,
  type Store,
  asBlock,
  asNode,
  isZero,
} from '../../../parts/index.js';
import { type Condition, conditionOf } from '../language/condition.js';
import type { Names } from '../language/names.js';
import type { Formula } from '../language/quantity.js';
import type { IntegerField, Struct } from '../language/struct.js';
import type { DirectoriesLayout } from '../layout.js';
import { scratchStore } from '../mapping/cells.js';

const PATH = ['directories'];

interface HeaderPlan {
  readonly struct: Struct;
  readonly self: IntegerField | undefined;
  readonly parent: IntegerField | undefined;
  readonly name: Field<string> | undefined;
}

interface LengthPlan {
  readonly unit: 'bytes' | 'blocks' | 'entries';
  readonly fixed: Formula | undefined;
  readonly initial: Formula | undefined;
  readonly field: IntegerField | undefined;
}

interface LivePlan {
  readonly field: IntegerField;
  readonly isInHeader: boolean;
  /** What each entry counts for. */
  readonly step: number;
}

/** What a layout says of directories and their entries. */
export class DirectoryPlan {
  readonly entry: Struct;
  readonly name: Field<string>;
  readonly empty: readonly Condition[];
  readonly root: Formula;
  readonly header: HeaderPlan | undefined;
  readonly length: LengthPlan;
  readonly live: LivePlan | undefined;
  readonly dots: NonNullable<DirectoriesLayout['dots']>;
  /** Whether the live entries come first, with no gap. */
  readonly isPacked: boolean;

  constructor(names: Names) {
    const { entry, directories, inodes } = names.layout;
    const struct = (this.entry = names.struct(entry.record, ['entry', 'record']));
    this.name = struct.text(entry.name, ['entry', 'name'], { about: 'Name' });
    this.empty = [entry.empty ?? []].flat().map((test, index) => {
      const path = ['entry', 'empty', ...(Array.isArray(entry.empty) ? [index] : [])];
      return conditionOf(struct, test, path, { about: 'Tells whether the slot is in use' });
    });
    const meaning = inodes ? asNode() : asBlock();
    this.root = names.formula(directories.root, [...PATH, 'root'], { about: 'The root', meaning });
    this.header = planHeader(names);
    this.length = planLength(names);
    this.live = this.planLive(names);
    this.dots = directories.dots ?? 'first';
    this.isPacked = directories.packed === true || this.empty.length === 0;
    this.requireCoherent(names);
  }

  get headerSize(): number {
    return this.header?.struct.size ?? 0;
  }

  /** The slots that are "." and "..", whatever they hold. */
  get reservedSlots(): number {
    return this.dots === 'first' ? 2 : 0;
  }

  isEmpty(store: Store, base: number): boolean {
    // With no test, only a length that is too long takes in a blank slot.
    if (this.empty.length === 0) return isZero(store.view(base, this.entry.size));
    return this.empty.some((condition) => condition.holds(store, base));
  }

  markLive(store: Store, base: number): void {
    for (const condition of this.empty) condition.make(false, store, base);
  }

  emptySlot(): Uint8Array {
    const bytes = this.entry.blank();
    for (const condition of this.empty) condition.make(true, scratchStore(bytes), 0);
    return bytes;
  }

  /** Whether a slot with this name would pass for an empty one. */
  isEmptyName(name: string): boolean {
    const store = scratchStore(this.entry.blank());
    this.name.write(store, 0, name);
    const written = this.name.read(store, 0);
    this.markLive(store, 0);
    return this.name.read(store, 0) !== written;
  }

  private planLive(names: Names): LivePlan | undefined {
    const { live } = names.layout.directories;
    if (!live) return undefined;
    const struct = this.header?.struct.has(live.field) ? this.header.struct : names.node();
    return {
      field: struct.integer(live.field, [...PATH, 'live', 'field'], { about: 'Live entries' }),
      isInHeader: struct === this.header?.struct,
      step: live.unit === 'bytes' ? this.entry.size : 1,
    };
  }

  private requireCoherent({ layout: { directories, files, inodes } }: Names): void {
    const { unit, fixed, field } = this.length;
    const mapping = directories.mapping ?? files.mapping;
    const refuse = (problem: string): never => {
      throw new JsonProblem(directories.length ? [...PATH, 'length'] : PATH, problem);
    };
    if (this.empty.length === 0 && (fixed || !field || unit === 'blocks')) {
      const fix = 'or count the entries exactly, with a length.field in bytes or entries';
      throw new JsonProblem(['entry'], `add the key "empty" (the test for an empty slot), ${fix}`);
    }
    if (mapping.kind === 'contiguous' && mapping.count === undefined && !fixed && !field) {
      refuse('nothing says how long a directory is; give length a "fixed" or a "field"');
    }
    if (this.dots === 'none' && !inodes) {
      const isListed = mapping.kind === 'extents' || mapping.kind === 'pointers';
      if (isListed || (!fixed && (field || mapping.kind === 'contiguous'))) {
        refuse('with no ".", the root needs a fixed length or a chain, since it has no entry');
      }
    }
    if (directories.aligned && this.headerSize % this.entry.size !== 0) {
      throw new JsonProblem(
        [...PATH, 'aligned'],
        'the header must then be a whole number of slots',
      );
    }
  }
}

function planHeader(names: Names): HeaderPlan | undefined {
  const { header } = names.layout.directories;
  if (!header) return undefined;
  const path = [...PATH, 'header'];
  const struct = names.struct(header.record, [...path, 'record']);
  const block = (key: 'self' | 'parent', about: string): IntegerField | undefined =>
    header[key] === undefined
      ? undefined
      : struct.integer(header[key], [...path, key], { about, meaning: asBlock() });
  return {
    struct,
    self: block('self', 'Its own first block'),
    parent: block('parent', "Its parent's first block"),
    name:
      header.name === undefined
        ? undefined
        : struct.text(header.name, [...path, 'name'], { about: 'Its own name' }),
  };
}

function planLength(names: Names): LengthPlan {
  const { unit = 'blocks', fixed, initial, field } = names.layout.directories.length ?? {};
  const path = [...PATH, 'length'];
  if (fixed !== undefined && initial !== undefined) {
    throw new JsonProblem(path, 'give "fixed" or, where directories grow, "initial"; not both');
  }
  const role = { about: `Length of a directory in ${unit}` };
  return {
    unit,
    fixed: names.optional(fixed, [...path, 'fixed'], role),
    initial: names.optional(initial, [...path, 'initial'], role),
    field: field === undefined ? undefined : names.node().integer(field, [...path, 'field'], role),
  };
}
