import { hex, plural, printable } from '@fs/core/base';
import { nameRanges } from '@fs/core/engine';
import { paletteOf } from '../palette.js';
import { type Status, type Usage, type Verdict, summaryOf, titleOf } from './verdict.js';

export interface TextOptions {
  readonly colour: boolean;
  /** List every finding, even for many images. */
  readonly verbose: boolean;
  /** Only the line that sums each image up. */
  readonly brief: boolean;
}

/** Findings of one code that are listed without `verbose`. */
const MAX_LISTED = 20;

const COLOURS = { error: 'red', warning: 'yellow', note: 'cyan' } as const;
const STATUS_COLOURS = {
  clean: 'green',
  repaired: 'green',
  damaged: 'red',
  unchecked: 'red',
} as const;

/** An image's findings, then the line that sums it up. */
export function verdictText(verdict: Verdict, { colour, verbose, brief }: TextOptions): string {
  const palette = paletteOf(colour);
  const lines: string[] = [];
  const counts = new Map<string, number>();
  for (const finding of brief ? [] : verdict.findings) {
    const { code, severity, message, blocks, offset, cause, repair, repaired } = finding;
    const count = (counts.get(code) ?? 0) + 1;
    counts.set(code, count);
    if (count > MAX_LISTED && !verbose) continue;
    const label = repaired ? palette.green('repaired') : palette[COLOURS[severity]](severity);
    lines.push(`${label} ${palette.bold(code)}: ${printable(message)}`);
    const detail = (name: string, text: string): number =>
      lines.push(`    ${palette.dim(name.padEnd(12))} ${printable(text)}`);
    const places = [
      ...(offset === null ? [] : [`byte ${offset} (${hex(offset)})`]),
      ...(blocks.length > 0 ? [nameRanges('block', blocks)] : []),
    ];
    if (places.length > 0) detail('at', places.join('; '));
    // The cause is the same for every finding of a code.
    if (count === 1 && !repaired) detail('usual cause', cause);
    if (repair !== null)
      detail(repaired ? 'action' : '-y would', repair.charAt(0).toLowerCase() + repair.slice(1));
  }
  for (const [code, count] of counts) {
    if (count > MAX_LISTED && !verbose)
      lines.push(`and ${count - MAX_LISTED} more of ${code}; -v lists them all`);
  }
  const { type, usage, status, caveat } = verdict;
  const codes = brief && status === 'damaged' ? ` (${codesOf(verdict)})` : '';
  const contents = (usage ? `; ${usageText(usage)}` : '') + (caveat ? `; ${caveat}` : '');
  const summary = palette[STATUS_COLOURS[status]](printable(summaryOf(verdict)));
  lines.push(
    `${printable(titleOf(verdict))}: ${type ? `${printable(type)}, ` : ''}${summary}${codes}${contents}`,
  );
  return `${lines.join('\n')}\n`;
}

function usageText({ usedBlocks, blockCount, usedInodes = 0, inodeCount }: Usage): string {
  const inodes = inodeCount === undefined ? '' : `${usedInodes}/${inodeCount} i-nodes, `;
  return `${inodes}${usedBlocks}/${blockCount} blocks`;
}

function codesOf({ findings }: Verdict): string {
  return [...new Set(findings.filter(({ repaired }) => !repaired).map(({ code }) => code))].join(
    ', ',
  );
}

const STATUS_NAMES: Record<Status, string> = {
  clean: 'clean',
  repaired: 'repaired',
  damaged: 'damaged',
  unchecked: 'could not be checked',
};

/** The total over several images. */
export function totalText(verdicts: readonly Verdict[]): string {
  const counts = Object.entries(STATUS_NAMES).flatMap(([status, name]) => {
    const count = verdicts.filter((verdict) => verdict.status === status).length;
    return count > 0 ? [`${count} ${name}`] : [];
  });
  return `${plural(verdicts.length, 'volume')}: ${counts.join(', ')}\n`;
}
