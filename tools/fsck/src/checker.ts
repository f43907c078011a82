import { readFileSync } from 'node:fs';
import { openImage } from '@fs/cli/image';
import { describeError } from '@fs/cli/program';
import { FsError } from '@fs/core/base/errors';
import { FaultLog } from '@fs/core/check/faults';
import type { Device } from '@fs/core/device/device';
import type { Finding } from '@fs/core/findings/finding';
import { onHost } from '@fs/core/node/errors';
import { sha256 } from '@fs/core/node/hash';
import { readHostTree } from '@fs/core/node/host-source';
import { recordingUndo } from '@fs/core/node/undo';
import type { Item } from '@fs/core/parts/node';
import { compareWithItems } from '@fs/core/verify/against';
import { type Manifest, compareWithManifest, parseManifest } from '@fs/core/verify/manifest';
import type { Mount } from '@fs/core/volume/mount';
import { infoOf } from '@fs/core/volume/stats';
import { type Usage, type Verdict, fails } from '@fs/report/findings/verdict';
import type { FsckOptions } from './command-line.js';

/** Checks image after image with one set of options. */
export class Checker {
  private readonly manifest: Manifest | undefined;
  private readonly hostTree: Item | undefined;

  constructor(
    private readonly options: FsckOptions,
    images: readonly string[],
  ) {
    const { expect, against } = options;
    if (expect !== undefined)
      this.manifest = parseManifest(
        onHost(expect, () => readFileSync(expect)),
        expect,
      );
    if (against !== undefined) this.hostTree = readHostTree(against, { exclude: [...images] });
  }

  /** Never throws: one image that cannot be read must not stop the rest. */
  async check(path: string): Promise<Verdict[]> {
    const { options } = this;
    const { repair: write, undo } = options;
    const wrap =
      undo === undefined ? undefined : (file: Device) => recordingUndo(file, undo, options);
    let type: string | null = options.type ?? null;
    try {
      const image = await openImage(path, options, { write, wrap });
      try {
        type = image.mount.fs.type;
        return [this.judge(path, image.mount)];
      } finally {
        image.close();
      }
    } catch (error) {
      const reason =
        error instanceof FsError && error.path === path
          ? error.reason
          : describeError(error).join('; ');
      return [{ path, type, status: 'unchecked', error: reason, findings: [] }];
    }
  }

  private judge(path: string, mount: Mount): Verdict {
    const { ignore = [], strict = false, verbose, repair } = this.options;
    const isWanted = ({ code }: Finding): boolean => !ignore.includes(code);
    const mended = repair ? mount.repair(isWanted).repaired : [];
    const left = [...mount.check(), ...this.compare(mount)].filter(isWanted);
    const findings = [
      ...mended.map((finding) => ({ ...finding, repaired: true })),
      ...left.map((finding) => ({ ...finding, repaired: false })),
    ].filter(({ severity }) => verbose === true || severity !== 'note');
    const isDamaged = left.some((finding) => fails(finding, strict));
    const status = isDamaged ? 'damaged' : mended.length > 0 ? 'repaired' : 'clean';
    return { path, type: mount.fs.type, status, findings, usage: usageOf(mount) };
  }

  private compare({ fs, offset }: Mount): Finding[] {
    const { reporter, faults } = new FaultLog(offset);
    if (this.manifest) compareWithManifest(fs, this.manifest, sha256, reporter());
    if (this.hostTree) compareWithItems(fs, this.hostTree, reporter());
    return faults.map(({ finding }) => finding);
  }
}

function usageOf({ fs }: Mount): Usage {
  const { blockCount, freeBlocks, inodeCount, freeInodes = 0 } = infoOf(fs);
  const inodes = inodeCount === undefined ? {} : { usedInodes: inodeCount - freeInodes, inodeCount };
  return { usedBlocks: blockCount - freeBlocks, blockCount, ...inodes };
}
