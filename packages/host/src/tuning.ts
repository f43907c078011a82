/*
 * V8 11, in Node 20, optimises eagerly and at great cost: a third of the CPU time of a job that
 * takes a second. With two cores, that time is taken from the job. Only the programs come here.
 */

const FLAGS = [
  '--no-turbo-inlining',
  '--interrupt-budget=750000',
  // Memory is slow the first time that it is used, and most of what we make dies young.
  '--semi-space-growth-factor=1',
];

export function countCores(): number {
  return process.getBuiltinModule('node:os').availableParallelism();
}

/**
 * Call it once work has turned out to be large. It takes some 10 ms, and whatever loads afterwards
 * has to do without its saved bytecode.
 */
export function tuneForBulkWork(): void {
  if (!process.versions.v8.startsWith('11.') || countCores() > 2) return;
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  for (const flag of FLAGS) setFlagsFromString(flag);
}
