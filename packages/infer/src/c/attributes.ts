const PIECE =
  /\b(?:struct|union|enum)\s+(__attribute__ \( \((?:[^;{}()\n]|\([^;{}()\n]*\))*\) \))(?=[\s\w]*\{)|[{}]/g;
const NEIGHBOURS = /\) \)(\s+)__attribute__ \( \(/g;

/**
 * Moves each attribute that comes before a tag to behind the closing brace, where it means the
 * same: the grammar takes only one, and only there on a union or enum. No line moves.
 */
export function gatherAttributes(text: string): string {
  const join = (code: string): string =>
    code.replace(NEIGHBOURS, (all, gap: string, at: number) =>
      /__attribute__[^;{}]*$/.test(code.slice(Math.max(0, at - 200), at)) ? `,${gap}` : all,
    );
  const open: string[] = [];
  let waiting = '';
  const moved = join(text).replace(PIECE, (piece, attribute?: string) => {
    if (piece === '}') return `} ${open.pop() ?? ''}`;
    if (piece === '{') open.push(waiting);
    waiting = attribute ?? '';
    return piece.replace(waiting, '');
  });
  return join(moved);
}
