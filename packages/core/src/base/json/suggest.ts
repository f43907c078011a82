import { distance } from 'fastest-levenshtein';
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
  let min = Math.floor(wanted.length / 3) + 1;
  for (const candidate of known) {
    const edits = editDistance(wanted, plain(candidate.slice(0, 100)));
    if (edits < min) [best, min] = [candidate, edits];
  }
  return best;
}

/** How many letters must be added, dropped or replaced. Swapping two neighbours counts as one. */
function editDistance(typed: string, known: string): number {
  let min = distance(typed, known);
  for (let at = 1; at < typed.length; at++) {
    const swapped =
      typed.slice(0, at - 1) + typed.charAt(at) + typed.charAt(at - 1) + typed.slice(at + 1);
    min = Math.min(min, 1 + distance(swapped, known));
  }
  return min;
}
