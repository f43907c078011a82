import type { RecordLayout } from '@fs/core/layout';
import type { Solution } from '../solve.js';
import type { VcbRole, VcbRoles } from '../space/vcb-roles.js';
import { RecordBuilder, identifier } from './records.js';

/** The records of a layout that is being written. Its sections add the fields that they name. */
export class Draft {
  readonly entry: RecordBuilder;
  readonly vcb: RecordBuilder;
  readonly records: Record<string, RecordLayout> = {};

  constructor(
    readonly solution: Solution,
    readonly roles: VcbRoles,
  ) {
    const { frame } = solution.scene;
    this.entry = new RecordBuilder(frame.firstName - solution.header, frame.struct?.record);
    this.vcb = new RecordBuilder(0, solution.vcb.record);
  }

  /** Returns the name that it gets, which is neither a type's nor another record's. */
  addRecord(wanted: string, record: RecordLayout): string {
    const name = identifier(wanted);
    const isTaken = name in this.records || /^([iu]\d+|char|(time|ptr)\d+)$/.test(name);
    if (isTaken) return this.addRecord(`${name}_`, record);
    this.records[name] = record;
    return name;
  }

  vcbField(role: VcbRole): string | undefined {
    const column = this.roles[role];
    return column && this.vcb.add(column, role);
  }
}

/** A list of one is written as its item. */
export function only<T>(items: readonly T[]): T | readonly T[] {
  const [first] = items;
  return items.length === 1 && first !== undefined ? first : items;
}
