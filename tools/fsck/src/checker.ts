import { describeError, mountImage, warn } from '@fs/cli';
import { FsError } from '@fs/core/base';
import {
  type Mount,
  checkPartitionTable,
  formatNamed,
  infoOf,
  knownPartitions,
  readPartitionTable,
} from '@fs/core/engine';
import { type Device, type Finding, Transaction } from '@fs/core/parts';
import { openImageFile, recordingUndo } from '@fs/host';
import { type Usage, type Verdict, fails } from '@fs/report';
import type { FsckOptions } from './command-line.js';
import type { Comparison } from './compare.js';

/** Checks image after image with one set of options. */
export class Checker {
  constructor(
    private readonly options: FsckOptions,
    private readonly compare?: Comparison,
  ) {}

  /** Never throws: one image that cannot be read must not stop the rest. */
  async check(path: string): Promise<Verdict[]> {
    const { options } = this;
    const { repair: write, undo, sync } = options;
    try {
      const file = openImageFile(path, { write, sync, onNotice: warn });
      try {
        return await this.checkImage(
          path,
          undo === undefined ? file : recordingUndo(file, undo, options),
        );
      } finally {
        file.close();
      }
    } catch (error) {
      return [unchecked(path, options.type ?? null, error)];
    }
  }

  /** With no choice of volume, a disk has its table and every known partition checked. */
  private async checkImage(path: string, image: Device): Promise<Verdict[]> {
    const { type, partition, offset } = this.options;
    const table =
      partition === undefined && offset === undefined ? readPartitionTable(image) : undefined;
    if (!table) return [await this.checkVolume(path, image, partition)];
    const known = knownPartitions(image, table, type === undefined ? undefined : formatNamed(type));
    const disk = this.verdictOf(path, table.scheme, [], checkPartitionTable(table, known));
    const verdicts = disk.findings.length > 0 ? [disk] : [];
    // A comparison is about one volume, and opening with no choice says why there is not just one.
    if (known.length === 0 || (this.compare && known.length > 1)) {
      return [...verdicts, await this.checkVolume(path, image, undefined)];
    }
    // The repairs of all partitions are one change, with one undo file.
    const repairs = new Transaction(image);
    for (const { number } of known) verdicts.push(await this.checkVolume(path, repairs, number));
    repairs.save();
    return verdicts;
  }

  private async checkVolume(
    path: string,
    image: Device,
    partition: number | undefined,
  ): Promise<Verdict> {
    let type = this.options.type ?? null;
    try {
      const mount = await mountImage(path, image, { ...this.options, partition });
      type = mount.fs.type;
      return { ...this.judge(path, mount), partition };
    } catch (error) {
      return { ...unchecked(path, type, error), partition };
    }
  }

  private readonly isWanted = ({ code }: Finding): boolean => !this.options.ignore?.includes(code);

  private judge(path: string, mount: Mount): Verdict {
    const repaired = this.options.repair ? mount.repair(this.isWanted).repaired : [];
    const remaining = [...mount.check(), ...(this.compare?.(mount) ?? [])];
    return {
      ...this.verdictOf(path, mount.fs.type, repaired, remaining),
      usage: usageOf(mount),
      caveat: mount.fs.check?.caveat?.(),
    };
  }

  private verdictOf(
    path: string,
    type: string,
    repaired: readonly Finding[],
    remaining: readonly Finding[],
  ): Verdict {
    const { strict = false, verbose } = this.options;
    const left = remaining.filter(this.isWanted);
    const findings = [
      ...repaired.map((finding) => ({ ...finding, repaired: true })),
      ...left.map((finding) => ({ ...finding, repaired: false })),
    ].filter(({ severity }) => verbose === true || severity !== 'note');
    const isDamaged = left.some((finding) => fails(finding, strict));
    const status = isDamaged ? 'damaged' : repaired.length > 0 ? 'repaired' : 'clean';
    return { path, type, status, findings };
  }
}

function unchecked(path: string, type: string | null, error: unknown): Verdict {
  const reason =
    error instanceof FsError && error.path === path
      ? error.reason
      : describeError(error).join('; ');
  return { path, type, status: 'unchecked', error: reason, findings: [] };
}

function usageOf({ fs }: Mount): Usage {
  const { blockCount, freeBlocks, inodeCount, freeInodes = 0 } = infoOf(fs);
  const inodes =
    inodeCount === undefined ? {} : { usedInodes: inodeCount - freeInodes, inodeCount };
  return { usedBlocks: blockCount - freeBlocks, blockCount, ...inodes };
}
