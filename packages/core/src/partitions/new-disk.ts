/* A new disk around a new volume: `fs-mkfs -O table=mbr|gpt`. */
import { roundUp } from '../base/bytes.js';
import type { Environment } from '../base/environment.js';
import { FsError } from '../base/errors.js';
import { printable } from '../base/names.js';
import { formatSize, listOf, parseSize } from '../base/text.js';
import type { Patch } from '../device/device.js';
import { bytesPatch, overlay, zerosPatch } from '../device/patches.js';
import type { Traits } from '../parts/file-system.js';
import { u32 } from '../record/types.js';
import { MAX_NAME_LENGTH, encodeGpt, gptSize, guid } from './gpt.js';
import { PROTECTIVE, parseGptKind, parseMbrKind } from './kinds.js';
import { encodeMbr } from './mbr.js';
import { SECTOR_SIZES, type Scheme } from './partition.js';

/** The `-O` keys that every format takes, each with a line of help. */
export const DISK_OPTIONS = {
  table: 'mbr or gpt: make a disk that has the volume as its one partition',
  'partition-type':
    'esp, data (GPT), linux, an MBR code or a GUID (default: what suits the volume)',
  'partition-name': "the partition's name in a GPT",
  'sector-size': "bytes in the disk's sectors: 512 (default), 1024, 2048 or 4096",
};

/** Where partitioning tools start the first partition, so that it is aligned on any medium. */
const START = 1 << 20;
const ALIGNMENT = 4096;
const MAX_MBR_SECTORS = 2 ** 32 - 1;

type Options = Readonly<Partial<Record<keyof typeof DISK_OPTIONS, string>>>;

function refuse(options: Options, key: keyof Options, reason: string): never {
  throw new FsError('EOPTION', `-O ${key}=${printable(options[key] ?? '')}: ${reason}`);
}

/** The disk that the options ask for, if they ask for one. */
export function newDiskOf(
  options: Options,
  environment: Environment,
  seed: string,
): NewDisk | undefined {
  const { table, 'partition-name': name } = options;
  if (table === undefined) {
    const key = (['partition-type', 'partition-name'] as const).find((each) => each in options);
    return key && refuse(options, key, 'that needs -O table=mbr or -O table=gpt');
  }
  if (table !== 'mbr' && table !== 'gpt') refuse(options, 'table', 'use mbr or gpt');
  if (name !== undefined && (table === 'mbr' || name.length > MAX_NAME_LENGTH)) {
    refuse(
      options,
      'partition-name',
      `only a GPT has names, of up to ${MAX_NAME_LENGTH} characters`,
    );
  }
  const sectorSize = parseSize(options['sector-size'] ?? '512') ?? 0;
  if (!SECTOR_SIZES.includes(sectorSize)) {
    refuse(options, 'sector-size', `use ${listOf(SECTOR_SIZES.toSorted((a, b) => a - b))}`);
  }
  return new NewDisk(table, sectorSize, options, (length, what) =>
    environment.random(length, `${what} ${seed}`),
  );
}

export class NewDisk {
  /** Where the volume starts. */
  readonly offset = START;
  /** Bytes that the table needs after the volume. */
  private readonly tail: number;

  constructor(
    readonly scheme: Scheme,
    private readonly sectorSize: number,
    private readonly options: Options,
    private readonly random: (length: number, what: string) => Uint8Array,
  ) {
    this.tail = scheme === 'gpt' ? roundUp(gptSize(sectorSize), ALIGNMENT) : 0;
  }

  /** What is left for the volume in a disk of this size. */
  roomIn(diskSize: number): number {
    const room = Math.floor((diskSize - START - this.tail) / ALIGNMENT) * ALIGNMENT;
    if (room > 0) return room;
    const taken = formatSize(START + this.tail);
    throw new FsError(
      'ENOSPC',
      `${formatSize(diskSize)} is too small: the table and its gap take ${taken}`,
    );
  }

  /** The smallest disk that holds a volume of this size. */
  around(volumeSize: number): number {
    return START + roundUp(volumeSize, ALIGNMENT) + this.tail;
  }

  /** Makes the table, and returns what turns the volume's patches into those of the disk. */
  enclose(
    size: number,
    { partitionTypes }: Traits,
  ): (volume: readonly Patch[], isFresh: boolean) => Patch[] {
    const kind = this.options['partition-type'] ?? partitionTypes?.[this.scheme] ?? 'linux';
    const table = this.scheme === 'mbr' ? this.mbr(size, kind) : this.gpt(size, kind);
    const end = START + this.roomIn(size);
    return (volume, isFresh) => {
      // What is left of an older table must not show.
      const gaps = isFresh ? [] : [zerosPatch(0, START), zerosPatch(end, size - end)];
      const moved = volume.map((patch) => ({ ...patch, offset: START + patch.offset }));
      return overlay(
        overlay(
          gaps.filter(({ length }) => length > 0),
          table,
        ),
        moved,
      );
    };
  }

  private mbr(size: number, kind: string): Patch[] {
    const { sectorSize } = this;
    const count = this.roomIn(size) / sectorSize;
    if (size / sectorSize > MAX_MBR_SECTORS) {
      refuse(
        this.options,
        'table',
        `an MBR reaches only ${formatSize(2 ** 32 * sectorSize)}; use gpt`,
      );
    }
    const id = u32.get(this.random(u32.size, 'disk'), 0);
    return [
      bytesPatch(
        0,
        encodeMbr({ code: parseMbrKind(kind), start: START / sectorSize, count }, id, true),
      ),
    ];
  }

  private gpt(size: number, kind: string): Patch[] {
    const { sectorSize } = this;
    const sectors = Math.floor(size / sectorSize);
    const [head, tail] = encodeGpt({
      sectorSize,
      sectors,
      id: this.newGuid('disk'),
      partition: {
        kind: parseGptKind(kind),
        id: this.newGuid('partition'),
        start: START / sectorSize,
        count: this.roomIn(size) / sectorSize,
        name: this.options['partition-name'] ?? '',
      },
    });
    const whole = { code: PROTECTIVE, start: 1, count: Math.min(MAX_MBR_SECTORS, sectors - 1) };
    return [
      bytesPatch(0, encodeMbr(whole, 0, false)),
      bytesPatch(sectorSize, head),
      bytesPatch(sectors * sectorSize - tail.length, tail),
    ];
  }

  /** With the digits that mark a random UUID. */
  private newGuid(what: string): string {
    return guid
      .get(this.random(guid.size, what), 0)
      .replace(/^(.{14}).(.{4})./, (_, a: string, b: string) => `${a}4${b}8`);
  }
}
