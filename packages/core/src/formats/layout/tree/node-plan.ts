import { AttributeFields, Field, type JsonPath, type Store, asTime } from '../../../parts/index.js';
import { type Condition, conditionOf } from '../language/condition.js';
import type { Names } from '../language/names.js';
import type { IntegerField, Struct } from '../language/struct.js';
import { bitField, largestOf } from '../language/types.js';
import type { MappingLayout } from '../layout.js';
import { planContiguous, planFatChain, planLinked } from '../mapping/chained.js';
import { planExtents, planPointers } from '../mapping/listed.js';
import { MappingFields, type MappingPlan } from '../mapping/mapping.js';

const TIMES = { created: 'Creation', modified: 'Last change', accessed: 'Last access' } as const;
const PERMISSIONS = 0o777n;

/** What a layout says of the record that describes a file or directory. */
export class NodePlan {
  readonly struct: Struct;
  readonly size: IntegerField;
  readonly directory: Condition;
  readonly file: Condition | undefined;
  readonly attributes: AttributeFields;
  readonly files: MappingPlan;
  readonly directories: MappingPlan;

  constructor(names: Names) {
    const { node, files, directories } = names.layout;
    const struct = (this.struct = names.node());
    this.size = struct.integer(node.size, ['node', 'size'], { about: 'Size' });
    this.files = planMapping(names, files.mapping, ['files', 'mapping']);
    this.directories = directories.mapping
      ? planMapping(names, directories.mapping, ['directories', 'mapping'])
      : this.files;
    const role = { about: 'Tells a directory from a file' };
    this.directory = conditionOf(struct, node.directory, ['node', 'directory'], role);
    this.file = node.file && conditionOf(struct, node.file, ['node', 'file'], role);
    this.attributes = planAttributes(names, struct);
  }

  isOfType(isDirectory: boolean, store: Store, base: number): boolean {
    const isFileIfNeeded = isDirectory || (this.file?.holds(store, base) ?? true);
    return this.directory.holds(store, base) === isDirectory && isFileIfNeeded;
  }

  setType(isDirectory: boolean, store: Store, base: number): void {
    this.directory.make(isDirectory, store, base);
    if (!isDirectory) this.file?.make(true, store, base);
  }
}

function planMapping(names: Names, layout: MappingLayout, path: JsonPath): MappingPlan {
  const fields = new MappingFields(names, layout, path);
  switch (layout.kind) {
    case 'contiguous':
      return planContiguous(fields, layout.start);
    case 'fat':
      return planFatChain(fields, layout.start);
    case 'linked':
      return planLinked(fields, layout);
    case 'extents':
      return planExtents(fields, layout);
    case 'pointers':
      return planPointers(fields, layout);
  }
}

function planAttributes({ layout: { node } }: Names, struct: Struct): AttributeFields {
  const fields: Record<string, Field<number>> = {};
  for (const key of ['created', 'modified', 'accessed'] as const) {
    const name = node[key];
    if (name === undefined) continue;
    const role = { about: TIMES[key], meaning: asTime };
    const { offset, type } = struct.integer(name, ['node', key], role);
    // A time that does not fit is no reason to refuse a file.
    const set = (bytes: Uint8Array, at: number, time: number): void =>
      type.set(bytes, at, Math.max(0, Math.min(Math.floor(time), largestOf(type))));
    fields[key] = new Field(name, offset, { type: { ...type, set }, about: '' });
  }
  if (node.mode !== undefined) {
    const { offset, type } = struct.integer(node.mode, ['node', 'mode'], { about: 'Permissions' });
    fields.mode = new Field(node.mode, offset, { type: bitField(type, PERMISSIONS), about: '' });
  }
  return new AttributeFields(fields);
}
