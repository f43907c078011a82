/*
 * fs-fsck: checks images, repairs them if asked, and reports a verdict for each volume. An image that
 * cannot be read gets a verdict too, so that the rest are still checked. Exit codes follow fsck(8).
 */
import { Progress, print, runProgram, showsProgress, wantsColour, writeResult } from '@fs/cli';
import { plural } from '@fs/core/base';
import {
  type Status,
  type Verdict,
  githubReport,
  jsonText,
  junitReport,
  totalText,
  verdictText,
} from '@fs/report';
import { Checker } from './checker.js';
import { type FsckOptions, readCommandLine } from './command-line.js';

const EXIT_CODES: Record<Status, number> = { clean: 0, repaired: 1, damaged: 4, unchecked: 8 };
const USAGE_EXIT = 16;

function textOf(
  verdicts: readonly Verdict[],
  colour: boolean,
  verbose: boolean,
  brief: boolean,
): string {
  const each = verdicts.map((verdict) => verdictText(verdict, { colour, verbose, brief }));
  return each.join('') + (verdicts.length > 1 ? totalText(verdicts) : '');
}

function reportOf(verdicts: readonly Verdict[], imageCount: number, options: FsckOptions): string {
  const { format, output, strict = false, verbose = false, repair } = options;
  if (format === 'json') return jsonText({ images: verdicts });
  if (format === 'junit') return junitReport(verdicts);
  if (format === 'github') return githubReport(verdicts, strict);
  // Many images get a line each, unless there are repairs to account for.
  const brief = imageCount > 1 && !verbose && !repair;
  return textOf(verdicts, output === undefined && wantsColour(), verbose, brief);
}

async function main(): Promise<void> {
  const { images, options } = readCommandLine();
  const compares = options.expect !== undefined || options.against !== undefined;
  const comparison = compares
    ? (await import('./compare.js')).readComparison(options, images)
    : undefined;
  const checker = new Checker(options, comparison);
  const progress = showsProgress()
    ? new Progress('checking', images.length, (count) => plural(count, 'image'))
    : undefined;
  const verdicts: Verdict[] = [];
  for (const image of images) {
    verdicts.push(...(await checker.check(image)));
    progress?.advance(1);
  }
  progress?.clear();
  process.exitCode = verdicts.reduce((code, { status }) => code | EXIT_CODES[status], 0);
  writeResult(options.output, reportOf(verdicts, images.length, options));
  // The report went to a file, and a CI log should still show what happened.
  if (options.output !== undefined && options.output !== '-')
    print(textOf(verdicts, wantsColour(), false, true));
}

runProgram('fs-fsck', main, { failure: EXIT_CODES.unchecked, usage: USAGE_EXIT });
