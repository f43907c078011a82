/* What a layout says of directories and their entries. */
import { Field, JsonProblem, type Store, asBlock, asNode, isZero } from '../../../parts/index.js';
import { type Condition, type Formula, compileTest } from '../language/expressions.js';
import type { IntegerField, Scope, Struct } from '../language/records.js';
import type { DirectoriesLayout } from '../layout.js';
import { scratchStore } from '../mapping/mapping.js';

const PATH = ['directories'];

interface HeaderSpec {
  readonly struct: Struct;
  readonly self: IntegerField | undefined;
  readonly parent: IntegerField | undefined;
  readonly name: Field<string> | undefined;
}

interface LengthSpec {
  readonly unit: 'bytes' | 'blocks' | 'entries';
  readonly fixed: Formula | undefined;
  readonly initial: Formula | undefined;
  readonly field: IntegerField | undefined;
}

interface LiveSpec {
  readonly field: IntegerField;
  readonly isInHeader: boolean;
  /** What each entry counts for. */
  readonly step: number;
}

export class DirectorySpec {
  readonly entry: Struct;
  readonly name: Field<string>;
  readonly empty: readonly Condition[];
  readonly root: Formula;
  readonly header: HeaderSpec | undefined;
  readonly length: LengthSpec;
  readonly live: LiveSpec | undefined;
  readonly dots: NonNullable<DirectoriesLayout['dots']>;

  constructor(scope: Scope) {
    const { entry, directories, inodes } = scope.layout;
    const struct = (this.entry = scope.struct(entry.record, ['entry', 'record']));
    this.name = struct.text(entry.name, ['entry', 'name'], { about: 'Name' });
    this.empty = [entry.empty ?? []].flat().map((test, index) => {
      const path = ['entry', 'empty', ...(Array.isArray(entry.empty) ? [index] : [])];
      return compileTest(struct, test, path, { about: 'Tells whether the slot is in use' });
    });
    const meaning = inodes ? asNode() : asBlock();
    this.root = scope.formula(directories.root, [...PATH, 'root'], { about: 'The root', meaning });
    this.header = compileHeader(scope);
    this.length = compileLength(scope);
    this.live = this.compileLive(scope);
    this.dots = directories.dots ?? 'first';

    this.requireCoherent(scope);
  }

  get headerSize(): number {
    return this.header?.struct.size ?? 0;
  }

  /** The length of a directory with this many slots. */
  bytesFor(slots: number): number {
    return this.headerSize + slots * this.entry.size;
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

  private compileLive(scope: Scope): LiveSpec | undefined {
    const { live } = scope.layout.directories;
    if (!live) return undefined;
    const struct = this.header?.struct.has(live.field) ? this.header.struct : scope.node();
    return {
      field: struct.integer(live.field, [...PATH, 'live', 'field'], { about: 'Live entries' }),
      isInHeader: struct === this.header?.struct,
      step: live.unit === 'bytes' ? this.entry.size : 1,
    };
  }

  private requireCoherent({ layout: { directories, files, inodes } }: Scope): void {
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

function compileHeader(scope: Scope): HeaderSpec | undefined {
  const { header } = scope.layout.directories;
  if (!header) return undefined;
  const path = [...PATH, 'header'];
  const struct = scope.struct(header.record, [...path, 'record']);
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

function compileLength(scope: Scope): LengthSpec {
  const { unit = 'blocks', fixed, initial, field } = scope.layout.directories.length ?? {};
  const path = [...PATH, 'length'];
  if (fixed !== undefined && initial !== undefined) {
    throw new JsonProblem(path, 'give "fixed" or, where directories grow, "initial"; not both');
  }
  const role = { about: `Length of a directory in ${unit}` };
  return {
    unit,
    fixed: scope.optional(fixed, [...path, 'fixed'], role),
    initial: scope.optional(initial, [...path, 'initial'], role),
    field: field === undefined ? undefined : scope.node().integer(field, [...path, 'field'], role),
  };
}
