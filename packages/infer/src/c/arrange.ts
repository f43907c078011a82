import { roundUp } from '@fs/core/base';
import type { CMember, CStruct, CType } from './types.js';

/** What `__attribute__` and `_Alignas` ask for. */
export interface Alignment {
  readonly packed: boolean;
  readonly aligned: number;
}

export interface Declared extends Alignment {
  readonly name: string;
  readonly type: CType;
  /** In a bit-field. */
  readonly width: number | undefined;
}

/** Places members as gcc does under the System V ABI. `pack` is the `#pragma pack` in force. */
export function arrange(
  kind: CStruct['kind'],
  declared: readonly Declared[],
  whole: Alignment,
  pack = Infinity,
): Omit<CStruct, 'name'> {
  const members: CMember[] = [];
  let align = whole.aligned;
  let end = 0;
  for (const member of declared) {
    const { name, type, width } = member;
    const packed = whole.packed || member.packed;
    const natural = packed && (width === undefined || pack === Infinity) ? 1 : type.align;
    const own = Math.min(pack, Math.max(natural, member.aligned));
    const next = kind === 'union' ? 0 : end;
    const bit =
      width === undefined
        ? roundUp(next, own * 8)
        : placeBits(next, width, type, packed || pack !== Infinity);
    end = Math.max(end, bit + (width ?? type.size * 8));
    if (width !== undefined && name === '') continue;
    align = Math.max(align, own);
    const bits = width === undefined ? undefined : { shift: bit % 8, width };
    members.push({ name, type, offset: Math.floor(bit / 8), bits });
  }
  return { kind, members, align, size: roundUp(Math.ceil(end / 8), align) };
}

/** Unless it is packed, a bit-field spans no more units of alignment than its type does. */
function placeBits(next: number, width: number, type: CType, packed: boolean): number {
  const unit = type.align * 8;
  const fits = (next % unit) + width <= type.size * 8;
  return width > 0 && (packed || fits) ? next : roundUp(next, unit);
}
