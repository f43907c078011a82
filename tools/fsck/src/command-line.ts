import { extname } from 'node:path';
import {
  type ImageOptions,
  UsageError,
  addImageOptions,
  addSourceOptions,
  addSyncOption,
  createProgram,
  listValue,
  requireOtherFile,
  requireWritable,
} from '@fs/cli';
import { suggest } from '@fs/core/base';
import { allFindings } from '@fs/core/engine';
import { Option } from 'commander';

export interface FsckOptions extends ImageOptions {
  readonly repair?: boolean;
  readonly undo?: string;
  readonly strict?: boolean;
  readonly ignore?: readonly string[];
  readonly expect?: string;
  readonly against?: string;
  readonly format: 'text' | 'json' | 'junit' | 'github';
  readonly output?: string;
  readonly verbose?: boolean;
}

const EXAMPLES = [
  'fs-fsck disk.img',
  'fs-fsck -y --undo disk.undo disk.img          repair, and keep a way back',
  'fs-fsck --against files/ disk.img             compare with what was copied in',
  'fs-fsck --format junit -o fsck.xml class/*.img',
];

const FORMAT_BY_EXTENSION = new Map<string, FsckOptions['format']>([
  ['.json', 'json'],
  ['.xml', 'junit'],
]);

const EXIT_HELP = `
Exit code, added up over the images as in fsck(8):
  0 clean   1 repaired   4 errors left   8 could not check   16 wrong usage`;

export function readCommandLine(): { images: string[]; options: FsckOptions } {
  const program = createProgram(
    'fs-fsck',
    'Check file system images, and with -y repair them.',
    EXAMPLES,
  )
    .argument('<image...>')
    .addHelpText('after', EXIT_HELP)
    .addOption(new Option('-n, --check-only', 'change nothing (the default)').conflicts('repair'))
    .option('-y, --repair', 'repair what can be repaired')
    .option('--undo <file>', 'with -y: save the old bytes, for fs-ops IMAGE undo FILE')
    .option('--strict', 'fail on warnings too')
    .option('--ignore <code>', 'neither report nor repair these findings', listValue)
    .option('--expect <manifest>', 'check paths, sizes, hashes, geometry and free space')
    .option('--against <folder|tar>', 'compare the tree and content with host files')
    .addOption(
      new Option('--format <format>', 'the form of the report')
        .choices(['text', 'json', 'junit', 'github'])
        .default('text'),
    )
    .option('-o, --output <file>', 'write the report to a file; .json and .xml pick the format')
    .option('-v, --verbose', 'show notes, and every finding of every image');
  addSyncOption(addSourceOptions(addImageOptions(program))).parse();

  const images = program.args;
  const options = program.opts<FsckOptions>();
  if (options.ignore) requireKnownCodes(options.ignore);
  if (options.undo !== undefined && (!options.repair || images.length > 1)) {
    throw new UsageError('--undo goes with -y and one image');
  }
  const { output, undo, expect, layout, against } = options;
  requireOtherFile(output, images, [undo, expect, layout, against]);
  requireOtherFile(undo, images);
  requireWritable(output);
  const implied = FORMAT_BY_EXTENSION.get(extname(output ?? '').toLowerCase());
  if (implied && program.getOptionValueSource('format') === 'default') {
    return { images, options: { ...options, format: implied } };
  }
  return { images, options };
}

function requireKnownCodes(typed: readonly string[]): void {
  const codes = Object.keys(allFindings());
  const unknown = typed.find((code) => !codes.includes(code));
  if (unknown === undefined) return;
  throw new UsageError(
    `--ignore: no finding has the code "${unknown}"; ${suggest(unknown, codes)}`,
  );
}
