import { decodeName, hasRawBytes } from '@fs/core/base';

export const DOT = 0x2e;

/** What the bytes at a name's place look like. */
export type Look = 'dot' | 'named' | 'blank' | 'junk';

export function nameAt(bytes: Uint8Array, at: number, room: number): string {
  let end = at;
  while (end < at + room && bytes[end]) end++;
  return decodeName(bytes, at, end);
}

export function lookOf(name: string): Look {
  if (name === '') return 'blank';
  if (name === '.' || name === '..') return 'dot';
  return /[\p{Cc}/]/u.test(name) || hasRawBytes(name) || name.length > 255 ? 'junk' : 'named';
}

/** Whether it is a name as people give them, and so unlikely to be leftovers. */
export function isPlainName(name: string): boolean {
  return /^\w[\w -]*(\.\w+)*$/.test(name);
}

export interface Marks {
  readonly dots: readonly number[];
  readonly dotDots: readonly number[];
}

const MAX_MARKS = 4000;

/** The offsets of the strings "." and "..". */
export function findMarks(bytes: Uint8Array, from: number): Marks {
  const dots: number[] = [];
  const dotDots: number[] = [];
  for (let at = bytes.indexOf(DOT, from); at >= 0; at = bytes.indexOf(DOT, at + 1)) {
    if (bytes[at + 1] !== 0) continue;
    // A table of numbers near 0x2E00 is full of dots, which lie closer together than entries can.
    if ([2, 4, 8].some((gap) => bytes[at - gap] === DOT && bytes[at + gap] === DOT)) continue;
    if (bytes[at - 1] === DOT) dotDots.push(at - 1);
    else dots.push(at);
    if (dots.length + dotDots.length === MAX_MARKS) break;
  }
  return { dots, dotDots };
}
