import { listOf } from '@fs/core/base';
import type { AnyRecord } from '@fs/core/parts';
import { type Column, nameBonus, overlaps, readInt } from '../base/column.js';
import { best, countOf, range } from '../base/lists.js';
import { type Decision, type Namer, type Reasons, decide, notFound } from '../base/rank.js';
import type { RawVolume } from '../base/raw-volume.js';
import { columnsOf } from '../tree/dirent.js';
import type { IsUsed } from './usage.js';

/** Bytes from a known field, within which another is likely to belong to the same structure. */
const NEAR = 48;

/** The volume control block, as integers whose meaning is still to be found. */
export class Vcb {
  readonly columns: readonly Column[];
  /** The team's own record for it. */
  readonly record: AnyRecord | undefined;
  private readonly claimed: Column[] = [];

  /** `landmarks` are numbers besides the geometry that it is likely to hold. */
  constructor(
    readonly volume: RawVolume,
    records: readonly AnyRecord[],
    landmarks: readonly number[],
  ) {
    const { blockSize, blockCount } = volume;
    const expected = [blockSize, blockCount, blockSize * blockCount, 1, ...landmarks];
    const matches = (record: AnyRecord): number => {
      const values = columnsOf(record, 0)
        .filter(({ name }) => !name?.endsWith(']'))
        .map((column) => this.read(column));
      return countOf(expected, (value) => values.includes(value));
    };
    const fitting = records.filter((each) => each.size <= 4 * blockSize && matches(each) >= 2);
    const isCalledSo = ({ name }: AnyRecord): boolean => /vcb|volume|super|control/i.test(name);
    this.record = best(fitting, (each) => matches(each) + (isCalledSo(each) ? 1.5 : 0));
    this.columns = this.record
      ? columnsOf(this.record, 0).filter(({ size }) => size > 1)
      : this.guessColumns();
  }

  /** Its 32-bit words, and the halves of those that are too large to be a block or a count. */
  private guessColumns(): Column[] {
    const { blockCount, blockSize } = this.volume;
    const words = range(0, Math.min(blockSize, 512), 4);
    const wordAt = (at: number): number => this.read({ at, size: 4 });
    const anchor = words.find((at) => [blockSize, blockCount].includes(wordAt(at))) ?? 0;
    return words.flatMap((at) => {
      const isUpperHalf = at % 8 === 4 && wordAt(at - 4) > 2 ** 24;
      const distance = Math.max(0, Math.abs(at - anchor) - NEAR);
      const word = { at, size: 4, prior: -at / 1000 - distance / 16 - Number(isUpperHalf) / 2 };
      const halves = [at, at + 2].map((half) => ({ at: half, size: 2, prior: word.prior - 1 }));
      const isPair =
        this.read(word) > 0xffff &&
        halves.every((half) => this.read(half) <= Math.max(blockCount, blockSize));
      return isPair ? [word, ...halves] : [word];
    });
  }

  read({ at, size }: Pick<Column, 'at' | 'size'>): number {
    return readInt(this.volume.bytes, at, size);
  }

  holds(value: number): boolean {
    return this.columns.some((column) => this.read(column) === value);
  }

  /** Takes the likeliest unclaimed column whose value passes `test`. */
  claim(test: (value: number, column: Column) => boolean, likelyName: RegExp): Column | undefined {
    const fitting = this.columns
      .filter((column) => !this.claimed.some((other) => overlaps(column, other)))
      .filter((column) => test(this.read(column), column));
    const found = best(fitting, (column) => column.prior + nameBonus(column, likelyName));
    if (found) this.claimed.push(found);
    return found;
  }

  /** Whether a column lies near those with a meaning. The rest of the block is often leftovers. */
  isNearClaimed({ at }: Column): boolean {
    if (this.record) return true;
    return this.claimed.some((other) => Math.abs(other.at - at) <= NEAR);
  }
}

export type VcbRole =
  | 'blockSize'
  | 'blockCount'
  | 'volumeSize'
  | 'signature'
  | 'root'
  | 'mapStart'
  | 'fatStart'
  | 'freeHead'
  | 'freeTail'
  | 'freeRows'
  | 'freeBlocks';

export type VcbRoles = { readonly [R in VcbRole]?: Column | undefined };

/** What the rest of the volume says that the VCB holds: blocks, and two fields already known. */
interface VcbContext {
  readonly root?: number;
  readonly fatStart?: number;
  readonly mapStart?: number;
  readonly freeTail?: number;
  readonly freeHead?: Column;
  readonly freeRows?: Column;
}

/** Names the VCB's fields by the values that the rest of the volume says they should hold. */
export function chooseVcbRoles(vcb: Vcb, known: VcbContext): Decision<VcbRoles> {
  const { blockSize, blockCount } = vcb.volume;
  const holding = (wanted: number | undefined, likelyName: RegExp): Column | undefined =>
    vcb.claim((value, { prior }) => value === wanted && prior > -1.75, likelyName);
  const exactly = (wanted: Column | undefined): Column | undefined =>
    vcb.claim((_value, column) => column === wanted, /./);
  const { freeTail = blockCount } = known;
  const value = {
    freeHead: exactly(known.freeHead),
    freeRows: exactly(known.freeRows),
    blockSize: holding(blockSize, /size/i),
    blockCount: holding(blockCount, /^(?!.*free)/i),
    volumeSize: holding(blockSize * blockCount, /size/i),
    root: holding(known.root, /root/i),
    fatStart: holding(known.fatStart, /fat|table/i),
    mapStart: holding(known.mapStart, /map|free/i),
    freeTail: holding(freeTail < blockCount ? freeTail : undefined, /last|tail|end/i),
    signature: claimSignature(vcb),
  };
  const found = Object.values(value)
    .flatMap((column) => column ?? [])
    .sort((a, b) => a.at - b.at);
  const explain = (nameOf: Namer): Reasons =>
    found.length === 0
      ? { evidence: 'no field of block 0 holds a number that the volume confirms' }
      : {
          answer: listOf(found.map(nameOf), 'and'),
          evidence: 'each but a signature holds a number that the rest of the volume confirms',
        };
  return { value, explain };
}

/** A large number that is neither a memory address nor a time. It is first, or has the name. */
function claimSignature(vcb: Vcb): Column | undefined {
  const { bytes, blockCount, blockSize } = vcb.volume;
  const isAddress = (at: number): boolean =>
    /^(5[56]|7f)..$/.test(readInt(bytes, at - (at % 8) + 4, 4).toString(16));
  const likelyName = /sig|magic/i;
  const column = vcb.claim((value, each) => {
    if (each.name !== undefined) return value !== 0 && likelyName.test(each.name);
    const isLarge = value > blockCount && value % blockSize !== 0;
    return isLarge && !isAddress(each.at) && vcb.isNearClaimed(each);
  }, likelyName);
  if (!column || column.name !== undefined || column.at % 8 !== 0) return column;
  const isUpperHalf = (value: number, { at, size }: Column): boolean =>
    at === column.at + 4 && size === 4 && (value > blockCount || value < 0);
  return vcb.claim(isUpperHalf, /./) ? { ...column, size: 8 } : column;
}

/** Finds the count of free blocks. Most are wrong, so a number near the truth counts too. */
export function chooseCounter(
  vcb: Vcb,
  roles: VcbRoles,
  isUsed: IsUsed | undefined,
): Decision<Column | undefined> {
  const { volume } = vcb;
  if (!isUsed) return notFound('without a free map there is nothing to compare one with', 'none');
  const blocks = range(volume.first, Math.min(volume.count, 2 ** 21));
  const free = countOf(blocks, (block) => isUsed(block) === false);
  const likelyName = /free|avail|remain/i;
  const exact = vcb.claim((value, each) => value === free && vcb.isNearClaimed(each), likelyName);
  const slack = Math.max(4 * (volume.count - free), volume.count / 20);
  const isNear = (value: number, column: Column): boolean =>
    Math.abs(value - free) <= slack &&
    value > volume.count / 2 &&
    (column.size > 2 || column.name !== undefined || roles.blockCount?.size === 2) &&
    vcb.isNearClaimed(column) &&
    (roles.blockCount !== undefined || Math.abs(value - volume.blockCount) > 1) &&
    (column.name === undefined || likelyName.test(column.name));
  const isCalledSo = (_value: number, { name = '' }: Column): boolean =>
    /^(num|number|n|total)(of)?free(blocks?|space)?$|^free(blocks?|space)?count$|^freeblocks$/i.test(
      name.replaceAll('_', ''),
    );
  const column =
    exact ??
    vcb.claim(isNear, likelyName) ??
    vcb.claim((value, each) => value === 0 && isCalledSo(value, each), likelyName);
  if (!column) {
    const aside = vcb.record ? '' : '; one that was never filled in shows only with --src';
    return notFound(`no field of the VCB is near the ${free} free blocks${aside}`, 'none');
  }
  const value = vcb.read(column);
  const evidence = `it holds ${value}, and the map has ${free} free blocks`;
  const doubt = `the two differ, so the field may ${value === 0 ? 'not be what its name says' : 'count something else, such as the data blocks'}`;
  const describe = (field: Column, nameOf: Namer): string => nameOf(field);
  return decide({ value: column, points: 0 }, describe, evidence, exact ? undefined : doubt);
}
