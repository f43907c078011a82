import { type Environment, liveEnvironment } from '../base/environment.js';
import { FsError } from '../base/errors.js';
import type { Device, Source } from '../device/device.js';
import { Transaction } from '../device/transaction.js';
import type { Finding } from '../findings/finding.js';
import { type Mountable, check } from '../fsck/check.js';
import { type Fault, FaultLog } from '../fsck/faults.js';
import { type RepairResult, repair } from '../fsck/repair.js';
import { finishChange } from '../parts/edits.js';
import type { FileSystem } from '../parts/file-system.js';
import type { Format } from '../parts/format.js';

export interface MountOptions {
  readonly format: Format;
  readonly environment?: Environment;
  /** Where the device starts in its image file. */
  readonly offset?: number;
  /** The whole image file, where the device is only a part of it. */
  readonly image?: Source;
}

/** A volume on a device: the open file system, and the transactions that change it. */
export class Mount implements Mountable {
  readonly format: Format;
  readonly environment: Environment;
  readonly offset: number;
  readonly image: Source;
  private readonly disk: Transaction;
  private opened: { fs: FileSystem; faults: readonly Fault[] } | undefined;
  private isKnownSafe = false;
  private isChanging = false;
  /** A step inside the current change failed after it had written something. */
  private isSpoiled = false;

  constructor(
    readonly device: Device,
    { format, environment = liveEnvironment, offset = 0, image = device }: MountOptions,
  ) {
    this.disk = new Transaction(device);
    this.format = format;
    this.environment = environment;
    this.offset = offset;
    this.image = image;
    this.open();
  }

  /** Do not keep it: a failed change or a repair replaces it. */
  get fs(): FileSystem {
    return this.open().fs;
  }

  /** Differs whenever the volume may have changed. */
  get version(): number {
    return this.disk.version;
  }

  /** Runs `action` as one change: all that it writes is saved, or nothing. Changes nest. */
  change<T>(action: () => T): T {
    if (this.isChanging) return this.step(action);
    this.requireWritable();
    this.isChanging = true;
    try {
      this.fs.change?.begin?.();
      const result = action();
      if (result instanceof Promise)
        throw new FsError('EINVAL', 'a transaction must be synchronous');
      if (this.isSpoiled) {
        throw new FsError('EINVAL', 'a step of the transaction failed half way, so none was saved');
      }
      finishChange(this.fs);
      this.disk.save();
      return result;
    } catch (error) {
      this.reset();
      throw error;
    } finally {
      this.isChanging = this.isSpoiled = false;
    }
  }

  check(): Finding[] {
    return this.faults().map(({ finding }) => finding);
  }

  /** Mends the findings that `isWanted` picks. */
  repair(isWanted: (finding: Finding) => boolean = () => true): RepairResult {
    this.requireIdle();
    try {
      return repair(this.device, this, isWanted);
    } finally {
      this.reset();
    }
  }

  private open(): { fs: FileSystem; faults: readonly Fault[] } {
    if (!this.opened) {
      const { reporter, faults } = new FaultLog(this.offset, this.format);
      this.opened = { fs: this.format.open(this.disk, this.environment, reporter()), faults };
    }
    return this.opened;
  }

  private faults(): readonly Fault[] {
    this.requireIdle();
    // Opening may have laid a backup or a log over the disk, which would hide the fault.
    return check(new Transaction(this.device), this).faults;
  }

  private reset(): void {
    this.disk.discard();
    this.opened = undefined;
  }

  private step<T>(action: () => T): T {
    const before = this.version;
    try {
      return action();
    } catch (error) {
      if (this.version !== before) this.isSpoiled = true;
      throw error;
    }
  }

  private requireIdle(): void {
    if (this.isChanging)
      throw new FsError('EBUSY', 'a volume cannot be checked inside a transaction');
  }

  private requireWritable(): void {
    const { fs, faults } = this.open();
    if (fs.traits.readOnly !== undefined) throw new FsError('EROFS', fs.traits.readOnly);
    if (!this.device.commit) throw new FsError('EROFS', 'the image is open for reading only');
    if (this.isKnownSafe) return;
    const hazard = (fs.check?.isClean?.() ? faults : this.faults()).find(
      ({ isUnsafe }) => isUnsafe,
    );
    if (hazard) {
      const { message, offset } = hazard.finding;
      const reason = `the volume is damaged, and a write could make it worse (${message}); mend it with fs-fsck -y`;
      throw new FsError('ECORRUPT', reason, { offset: offset ?? undefined });
    }
    this.isKnownSafe = true;
  }
}
