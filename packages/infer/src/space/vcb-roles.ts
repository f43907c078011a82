import { listOf } from '@fs/core/base';
import { type Column, readInt } from '../base/column.js';
import type { Decision } from '../base/rank.js';
import { countOf, range } from '../base/tally.js';
import type { FreeMap } from './maps.js';
import type { Vcb } from './vcb.js';

export type VcbRole =
  | 'blockSize'
  | 'blockCount'
  | 'volumeSize'
  | 'root'
  | 'mapStart'
  | 'fatStart'
  | 'freeHead'
  | 'freeTail'
  | 'freeRows'
  | 'freeBlocks'
  | 'signature';

export type VcbRoles = { readonly [R in VcbRole]?: Column | undefined };

export interface Known {
  readonly root?: number;
  readonly fatStart?: number | undefined;
  readonly free?: FreeMap | undefined;
}

/** Names the VCB's fields by the values that the rest of the volume says they should hold. */
export function chooseVcbRoles(vcb: Vcb, { root, fatStart, free }: Known): Decision<VcbRoles> {
  const { blockSize, blockCount } = vcb.grid;
  const holding = (wanted: number | undefined, suits: RegExp): Column | undefined =>
    vcb.claim((value, { prior }) => value === wanted && prior > -1.75, suits);
  const exactly = (wanted: Column | undefined): Column | undefined =>
    vcb.claim((_value, column) => column === wanted, /./);
  const roles: VcbRoles = {
    freeHead: exactly(free?.kind === 'chain' ? free.head : undefined),
    freeRows: exactly(free?.kind === 'extents' ? free.count : undefined),
    blockSize: holding(blockSize, /size/i),
    blockCount: holding(blockCount, /^(?!.*free)/i),
    volumeSize: holding(blockSize * blockCount, /size/i),
    root: holding(root, /root/i),
    fatStart: holding(fatStart, /fat|table/i),
    mapStart: holding(free && 'start' in free ? free.start : undefined, /map|free/i),
    freeTail: holding(
      free?.kind === 'chain' && free.last < blockCount ? free.last : undefined,
      /last|tail|end/i,
    ),
  };
  const value = { ...roles, signature: claimSignature(vcb) };
  const found = Object.entries(value).flatMap(([role, column]) => (column ? { role, column } : []));
  return {
    value,
    explain: (nameOf) =>
      found.length === 0
        ? { evidence: 'no field of block 0 holds a number that the volume confirms' }
        : {
            answer: listOf(
              found.sort((a, b) => a.column.at - b.column.at).map(({ column }) => nameOf(column)),
              'and',
            ),
            evidence: 'each but a signature holds a number that the rest of the volume confirms',
          },
  };
}

/** A large number that is neither a memory address nor a time. It is first, or has the name. */
function claimSignature(vcb: Vcb): Column | undefined {
  const { bytes, blockCount, blockSize } = vcb.grid;
  const isAddress = (at: number): boolean =>
    /^(5[56]|7f)..$/.test(readInt(bytes, at - (at % 8) + 4, 4).toString(16));
  const column = vcb.claim(
    (value, each) =>
      each.name === undefined
        ? value > blockCount &&
          value % blockSize !== 0 &&
          !isAddress(each.at) &&
          vcb.isNearClaimed(each)
        : value !== 0 && /sig|magic/i.test(each.name),
    /sig|magic/i,
  );
  if (!column || column.name !== undefined || column.at % 8 !== 0) return column;
  const upper = vcb.claim(
    (value, { at, size }) =>
      at === column.at + 4 && size === 4 && (value > blockCount || value < 0),
    /./,
  );
  return upper ? { ...column, size: 8 } : column;
}

/** Finds the count of free blocks. Most are wrong, so a number near the truth counts too. */
export function chooseCounter(
  vcb: Vcb,
  roles: VcbRoles,
  map: FreeMap | undefined,
): Decision<Column | undefined> {
  const { grid } = vcb;
  const none = (evidence: string): Decision<undefined> => ({
    value: undefined,
    explain: () => ({ answer: 'none', evidence }),
  });
  if (!map) return none('without a free map there is nothing to compare one with');
  const free = countOf(
    range(grid.first, Math.min(grid.count, 2 ** 21)),
    (block) => map.isUsed(block) === false,
  );
  const suits = /free|avail|remain/i;
  const exact = vcb.claim((value, column) => value === free && vcb.isNearClaimed(column), suits);
  const slack = Math.max(4 * (grid.count - free), grid.count / 20);
  const isNear = (value: number, column: Column): boolean =>
    Math.abs(value - free) <= slack &&
    value > grid.count / 2 &&
    (column.size > 2 || column.name !== undefined || roles.blockCount?.size === 2) &&
    vcb.isNearClaimed(column) &&
    (roles.blockCount !== undefined || Math.abs(value - grid.blockCount) > 1) &&
    (column.name === undefined || suits.test(column.name));
  const isCalledSo = (_value: number, { name = '' }: Column): boolean =>
    /^(num|number|n|total)(of)?free(blocks?|space)?$|^free(blocks?|space)?count$|^freeblocks$/i.test(
      name.replaceAll('_', ''),
    );
  const column =
    exact ??
    vcb.claim(isNear, suits) ??
    vcb.claim((value, each) => value === 0 && isCalledSo(value, each), suits);
  if (!column)
    return none(
      `no field of the VCB is near the ${free} free blocks${vcb.record ? '' : '; one that was never filled in shows only with --src'}`,
    );
  const value = vcb.read(column);
  return {
    value: column,
    explain: (nameOf) => ({
      answer: nameOf(column),
      evidence: `it holds ${value}, and the map has ${free} free blocks`,
      doubt: exact
        ? undefined
        : `the two differ, so the field may ${value === 0 ? 'not be what its name says' : 'count something else, such as the data blocks'}`,
    }),
  };
}
