import type { Finding } from '../findings/finding.js';
import type { Partition, PartitionTable } from '../partitions/partition.js';
import { FaultLog } from './faults.js';

/** What there is to say of a disk apart from the volumes in the `checked` partitions. */
export function checkPartitionTable(
  table: PartitionTable,
  checked: readonly Partition[],
): Finding[] {
  const { reporter, faults } = new FaultLog(0);
  const report = reporter();
  for (const { message, offset, isHarmless } of table.faults) {
    report('partition-table', message, { offset, severity: isHarmless ? 'warning' : 'error' });
  }
  for (const partition of table.partitions) {
    if (checked.includes(partition)) continue;
    const message = `partition ${partition.number} (${partition.kind}) holds no volume that can be checked`;
    report('partition-skipped', message, { offset: partition.offset });
  }
  return faults.map(({ finding }) => finding);
}
