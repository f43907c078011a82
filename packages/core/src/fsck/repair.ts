import { FsError } from '../base/errors.js';
import type { Device } from '../device/device.js';
import { Transaction } from '../device/transaction.js';
import { STAGES, type Stage } from '../findings/catalogue.js';
import type { Finding } from '../findings/finding.js';
import { finishChange } from '../parts/edits.js';
import type { FileSystem } from '../parts/file-system.js';
import { type Mountable, check } from './check.js';
import type { Fault } from './faults.js';

export interface RepairResult {
  /** What was mended, in that order. A fix can bring further faults to light. */
  readonly repaired: readonly Finding[];
  /** What a check finds afterwards. */
  readonly remaining: readonly Finding[];
}

const MAX_ROUNDS = 200;
/** Of one code, in one round. Each round walks the whole volume, so they must be few. */
const MAX_FIXES = 100_000;
/** A fault that is back after this many fixes will not go away. */
const MAX_TRIES = 3;
/** After this many fixes of one code have failed, the rest would too: the volume is full. */
const MAX_FAILURES = 4;

const keyOf = ({ code, message, offset }: Finding): string => `${code} ${offset ?? ''} ${message}`;

/** Mends what can be mended, and commits it to the device as one change. */
export function repair(
  device: Device,
  subject: Mountable,
  isWanted: (finding: Finding) => boolean,
): RepairResult {
  const work = new Transaction(device);
  const attempts = new Attempts();
  const repaired = new Map<string, Finding>();
  for (let round = 0; ; round++) {
    // Each round has its own transaction, so a fix that fails half way leaves nothing behind.
    const disk = new Transaction(work);
    const { fs, faults } = check(disk, subject, MAX_FIXES);
    const wanted = safeAmong(faults, isWanted);
    const due =
      round < MAX_ROUNDS && fs.traits.readOnly === undefined ? nextStage(wanted, attempts) : [];
    if (due.length === 0) {
      work.save();
      for (const { finding } of faults) repaired.delete(keyOf(finding));
      return { repaired: [...repaired.values()], remaining: faults.map(({ finding }) => finding) };
    }
    const isDone = attempts.run(due, fs, disk);
    if (isDone) for (const { finding } of due) repaired.set(keyOf(finding), finding);
  }
}

/** The wanted faults, but for those whose fix relies on one that is to be left as it is. */
function safeAmong(faults: readonly Fault[], isWanted: (finding: Finding) => boolean): Fault[] {
  const rank = (stage: Stage): number => STAGES.indexOf(stage);
  const left = faults.filter((fault) => fault.isUnsafe && !isWanted(fault.finding));
  const hazard = STAGES.findIndex((stage) => left.some((fault) => fault.stage === stage));
  const isSafe = ({ stage }: Fault): boolean =>
    hazard < 0 ||
    hazard > rank('unshare') ||
    rank(stage) <= hazard ||
    // From here on, no fix takes a block or writes into one that a file may own.
    (hazard > rank('geometry') && rank(stage) >= rank('release'));
  return faults.filter((fault) => isWanted(fault.finding) && isSafe(fault));
}

function nextStage(faults: readonly Fault[], attempts: Attempts): Fault[] {
  // Notes are harmless, so they are mended only along with something that is not.
  if (attempts.isFirst && faults.every(({ finding }) => finding.severity === 'note')) return [];
  for (const stage of STAGES) {
    const staged = faults.filter((fault) => fault.stage === stage);
    const due = staged.filter((fault) => attempts.allows(fault));
    if (due.length > 0) return due;
    // While the structures cannot be located for sure, any write could land on something else.
    if (stage === 'geometry' && staged.some(({ isUnsafe }) => isUnsafe)) break;
  }
  return [];
}

/** Remembers what was tried, so that repair ends. */
class Attempts {
  private readonly tries = new Map<string, number>();
  private readonly failures = new Map<string, number>();
  private readonly lackedSpace: Finding[] = [];

  get isFirst(): boolean {
    return this.tries.size === 0;
  }

  allows({ finding, fix }: Fault): boolean {
    return (
      fix !== undefined &&
      (this.tries.get(keyOf(finding)) ?? 0) < MAX_TRIES &&
      (this.failures.get(finding.code) ?? 0) < MAX_FAILURES
    );
  }

  /** Runs the fixes, last first, and saves them. False if a step was refused. */
  run(faults: readonly Fault[], fs: FileSystem, disk: Transaction): boolean {
    let suspects = faults;
    try {
      fs.change?.begin?.();
      for (const fault of faults.toReversed()) {
        suspects = [fault];
        fault.fix?.();
      }
      suspects = faults;
      finishChange(fs);
      disk.save();
    } catch (error) {
      if (!(error instanceof FsError)) throw error;
      for (const { finding } of suspects) {
        this.tries.set(keyOf(finding), MAX_TRIES);
        this.failures.set(finding.code, (this.failures.get(finding.code) ?? 0) + 1);
        if (error.code === 'ENOSPC') this.lackedSpace.push(finding);
      }
      return false;
    }
    for (const key of new Set(faults.map(({ finding }) => keyOf(finding)))) {
      this.tries.set(key, (this.tries.get(key) ?? 0) + 1);
    }
    if (faults[0]?.stage === 'release') this.forgiveLackOfSpace();
    return true;
  }

  /** With the leaks freed, there may be room for what did not fit. */
  private forgiveLackOfSpace(): void {
    for (const finding of this.lackedSpace.splice(0)) {
      this.tries.delete(keyOf(finding));
      this.failures.delete(finding.code);
    }
  }
}
