/* fs-hexdump: a plain dump streams any file, and only --explain or --partition looks inside it. */
import {
  type ImageOptions,
  UsageError,
  addImageOptions,
  countValue,
  createProgram,
  print,
  runProgram,
  warn,
} from '@fs/cli';
import { withPath } from '@fs/core/base';
import { FILE_BLOCK } from '@fs/core/explain';
import type { Source } from '@fs/core/parts';
import { openImageFile } from '@fs/host';
import { type DumpRange, plainDump } from '@fs/report';
import { openStream, pastEnd, seeking } from './stream.js';

interface Options extends ImageOptions {
  readonly file?: string;
  readonly start?: number;
  readonly count?: number;
  readonly squeeze?: boolean;
  readonly explain?: boolean;
  readonly raw?: boolean;
}

const EXAMPLES = [
  'fs-hexdump disk.img --start 1 --count 2      two blocks of 512 bytes',
  'fs-hexdump disk.img --squeeze                all of it, without repeated rows',
  'fs-hexdump disk.img -s 1 -c 1 --explain      each field beside its bytes',
];

/** The bytes to dump, of those from `first` to `end`. --start counts from the start of the file. */
function rangeOf(options: Options, first = options.offset ?? 0, end = Infinity): DumpRange {
  const { start, count = Infinity, squeeze = false } = options;
  const from = start === undefined ? first : start * FILE_BLOCK;
  return { from, to: Math.min(end, from + count * FILE_BLOCK), squeeze };
}

/** Like `rangeOf`, within the partition if one is asked for. */
async function rangeIn(image: Source, options: Options): Promise<DumpRange> {
  const { partition } = options;
  if (partition === undefined) return rangeOf(options);
  const { locateVolume } = await import('./annotate.js');
  const { offset, device } = locateVolume(image, { partition });
  return rangeOf(options, offset, offset + device.size);
}

async function printPlain(path: string, options: Options): Promise<void> {
  const { partition, raw = false } = options;
  // A pipe can be read only once, so the table and the rows come from the same open image.
  const image = partition === undefined ? undefined : openImageFile(path, { onNotice: warn });
  const stream = image && !raw ? seeking(image) : openStream(path, raw);
  try {
    const range = image ? await rangeIn(image, options) : rangeOf(options);
    const skipped = stream.skip(range.from);
    let isEmpty = true;
    for (const rows of plainDump(stream.read, range)) {
      isEmpty = false;
      print(rows);
    }
    if (isEmpty && range.from > 0 && range.to > range.from)
      throw pastEnd(path, range.from, skipped);
  } catch (error) {
    throw withPath(error, path);
  } finally {
    stream.close();
    if (raw) image?.close();
  }
}

async function main(): Promise<void> {
  const program = createProgram('fs-hexdump', 'Dump any file in hex, block by block.', EXAMPLES)
    .argument('[image]', 'the file, or - for standard input')
    .option('-f, --file <image>', 'the file, as an option')
    .option('-s, --start <block>', 'the first block, of 512 bytes (default: 0)', countValue)
    .option('-c, --count <blocks>', 'how many blocks (default: to the end)', countValue)
    .option('--squeeze', 'print * in place of rows that repeat')
    .option('--explain', 'put notes on the fields beside the rows')
    .option('--raw', 'dump a gzip file as it is, without unpacking it');
  addImageOptions(program, 'with --explain: the format, in place of detecting it').parse();
  const options = program.opts<Options>();
  const { file, raw } = options;
  const [path, another] = [...program.args, ...(file === undefined ? [] : [file])];
  if (path === undefined) throw new UsageError('name the file to dump; see --help');
  if (another !== undefined) throw new UsageError('name only one file; see --help');
  if (raw && options.explain) throw new UsageError('--raw and --explain do not go together');
  if (!options.explain) return printPlain(path, options);
  const { printAnnotated } = await import('./annotate.js');
  return printAnnotated(path, options, (image) => rangeIn(image, options));
}

runProgram('fs-hexdump', main);
