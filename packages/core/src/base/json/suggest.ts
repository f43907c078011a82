import { printable } from '../names.js';
import { listOf } from '../text.js';

const MAX_LISTED = 16;

/** `did you mean "size"?` where one of `known` is close to `typed`, or else the choices. */
export function suggest(typed: string, known: readonly string[]): string {
  const close = nearest(typed, known);
  if (close !== undefined) return `did you mean "${printable(close)}"?`;
  if (known.length === 0) return 'there is none to choose from';
  const listed = known.slice(0, MAX_LISTED).map(printable);
  return `use ${known.length > MAX_LISTED ? `${listed.join(', ')}, ...` : listOf(listed)}`;
}

function nearest(typed: string, known: readonly string[]): string | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, '');
  const wanted = plain(typed.slice(0, 100));
  let best: string | undefined;
  let least = Math.floor(wanted.length / 3) + 1;
  for (const candidate of known) {
    const distance = editDistance(wanted, plain(candidate.slice(0, 100)));
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

/** How many letters must be added, dropped, replaced or swapped with a neighbour. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        (previous[j] ?? 0) + 1,
        (row[j - 1] ?? 0) + 1,
        (previous[j - 1] ?? 0) + (a[i - 1] === b[j - 1] ? 0 : 1),
        isSwap ? (older[j - 2] ?? 0) + 1 : Infinity,
      );
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length] ?? 0;
}
