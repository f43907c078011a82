/* fs-explain: reads the command line, asks core for an explanation and writes it in one form. */
import { basename, extname } from 'node:path';
import {
  type ImageOptions,
  UsageError,
  addImageOptions,
  addSourceOptions,
  countValue,
  createProgram,
  requireOtherFile,
  runProgram,
  sizeValue,
  wantsColour,
  warn,
  writeResult,
} from '@fs/cli';
import type { Range } from '@fs/core/base';
import { type Explanation, type Overlay, type Request, explainImage } from '@fs/core/explain';
import { paletteOf, textReport } from '@fs/report';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { withImage } from './probe.js';

/** Each form of the report, and the extensions of a file's name that ask for it. */
const FORMS = {
  text: ['', '.txt', '.text', '.log', '.out'],
  md: ['.md', '.markdown'],
  html: ['.html', '.htm'],
  svg: ['.svg'],
  json: ['.json'],
};
type Form = keyof typeof FORMS;

/** A row of the dump takes nearly all of it, and prose reads badly when it is wider. */
const TEXT_WIDTH = 80;

interface Options extends ImageOptions {
  readonly inode?: number[];
  readonly block?: Range[];
  readonly at?: number[];
  readonly all?: boolean;
  readonly diff?: string;
  readonly format?: Form;
  readonly output?: string;
  readonly struct?: string;
  readonly count?: number;
}

const EXAMPLES = [
  'fs-explain disk.img                          the map and the main structures',
  'fs-explain disk.img -o report.html           the same, as a page to hand in',
  'fs-explain disk.img vcb free /docs/a.txt     some structures, and a file',
  'fs-explain disk.img --at 0x218               what one byte is',
  'fs-explain after.img --diff before.img       what an operation wrote',
  'fs-explain disk.img --src . --struct vcb --block 0',
];

const NOT_WITH_ALL = ['inode', 'block', 'at', 'diff', 'struct'];

function rangeValue(text: string): Range {
  const [first, last = first, extra] = text.split('-').map(countValue);
  if (first === undefined || last === undefined || extra !== undefined || last < first) {
    throw new InvalidArgumentError('Give a block or a range, such as 7 or 7-17.');
  }
  return [first, last];
}

function repeatable<T>(parse: (text: string) => T): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}

function describeProgram(): Command {
  const program = createProgram('fs-explain', 'Say what the bytes of an image mean.', EXAMPLES)
    .argument('<image>', 'the image, which may be gzip-compressed')
    .argument('[what...]', 'paths, or header, vcb, superblock, descriptors, free, fat, inodes, log')
    .option('--inode <n>', 'an i-node and what it owns', repeatable(countValue))
    .option('--block <n[-m]>', "blocks, in the format's own numbering", repeatable(rangeValue))
    .option('--at <offset>', 'the byte at an offset of the image file', repeatable(sizeValue))
    .addOption(new Option('--all', 'every byte of the file').conflicts(NOT_WITH_ALL))
    .option('--diff <older>', 'what has changed since an older copy of the image')
    .addOption(new Option('--format <form>', 'the form of the report').choices(Object.keys(FORMS)))
    .option('-o, --output <file>', 'write to a file, whose extension picks the form')
    .option('--struct <name>', 'lay a C structure from --src over --block')
    .option('--count <n>', 'how many structures lie end to end (default: 1)', countValue);
  return addSourceOptions(addImageOptions(program));
}

function chooseForm({ format, output = '' }: Options): Form {
  const extension = extname(output).toLowerCase();
  const form =
    format ?? (Object.keys(FORMS) as Form[]).find((each) => FORMS[each].includes(extension));
  if (form) return form;
  throw new UsageError(
    `${output}: no form has this extension; use .html (which prints to PDF), .md, .svg, .json or .txt, or give --format`,
  );
}

async function overlayOf(options: Options): Promise<Overlay | undefined> {
  const { struct, src, model, count = 1, block: [range, another] = [] } = options;
  if (struct === undefined) {
    if (options.count !== undefined) throw new UsageError('--count needs --struct');
    return undefined;
  }
  if (src === undefined)
    throw new UsageError('--struct needs --src, the folder with the C sources');
  if (!range || another || range[0] !== range[1]) {
    throw new UsageError('--struct needs one --block N to start at; give more with --count');
  }
  if (count === 0) throw new UsageError('--count must be at least 1');
  const { loadRecord } = await import('./struct.js');
  return { record: await loadRecord(src, struct, model), block: range[0], count };
}

async function main(): Promise<void> {
  const program = describeProgram().parse();
  const [path, select] = program.processedArgs as [string, string[]];
  const options = program.opts<Options>();
  const { output, diff, all } = options;
  if (all && select.length > 0)
    throw new UsageError(`--all shows everything; leave out "${select.join(' ')}"`);
  const form = chooseForm(options);
  requireOtherFile(output, diff === undefined ? [path] : [path, diff], [options.layout]);

  const overlay = await overlayOf(options);
  const request: Request = {
    select,
    inodes: options.inode,
    blocks: overlay ? [] : options.block,
    at: options.at,
    all,
    overlay,
    overview: form === 'svg',
  };
  const explanation = await withImage<Explanation>(
    path,
    { ...options, infers: !overlay },
    (probed) =>
      diff === undefined
        ? explainImage(probed, request)
        : withImage(diff, { ...options, fallback: probed.mount?.format }, (older) =>
            explainImage(probed, { ...request, diff: older }),
          ),
  );
  const isToFile = output !== undefined && output !== '-';
  const name = basename(path);
  const report =
    form === 'text'
      ? textReport(explanation, name, paletteOf(!isToFile && wantsColour()), TEXT_WIDTH)
      : (await import('./documents.js')).DOCUMENTS[form](explanation, name);
  writeResult(output, report);
  if (isToFile && explanation.problem !== undefined && !overlay) {
    warn(`fs-explain: ${path}: ${explanation.problem}`);
  }
}

runProgram('fs-explain', main);
