import { type Range, formatRanges, mergeRanges } from '../base/extents.js';
import { listOf } from '../base/text.js';
import type { Claim } from './reverse-map.js';
import { pathOf } from './tree.js';

/** `block 7` or `blocks 18-28, 30`. */
export function nameRanges(unit: string, ranges: readonly Range[]): string {
  return `${unit}${isOne(ranges) ? '' : 's'} ${formatRanges(mergeRanges(ranges))}`;
}

/** `block 7 is` or `blocks 18-28 are`. */
export function rangesAre(unit: string, ranges: readonly Range[]): string {
  return `${nameRanges(unit, ranges)} ${isOne(ranges) ? 'is' : 'are'}`;
}

function isOne([first, ...rest]: readonly Range[]): boolean {
  return rest.length === 0 && first?.[0] === first?.[1];
}

export function ownerName(claim: Claim): string {
  return claim.role === 'metadata' ? `the ${claim.owner.label}` : pathOf(claim.owner);
}

export function pathsOf(claims: readonly Claim[]): string[] {
  return claims.flatMap((claim) => (claim.role === 'metadata' ? [] : [pathOf(claim.owner)]));
}

const MAX_NAMES = 8;

/** `/a, /b and others`. */
export function ownerNames(claims: readonly Claim[]): string {
  const names = [...new Set(claims.map(ownerName))];
  return listOf(
    names.length > MAX_NAMES ? [...names.slice(0, MAX_NAMES - 1), 'others'] : names,
    'and',
  );
}
