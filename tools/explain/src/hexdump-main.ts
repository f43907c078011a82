import { type ImageOptions, addImageOptions } from '@fs/cli/image';
import { print } from '@fs/cli/output';
import { UsageError, createProgram, runProgram } from '@fs/cli/program';
import { countValue } from '@fs/cli/values';
import { withPath } from '@fs/core/base/errors';
import { FILE_BLOCK } from '@fs/core/explain/decode/scene';
import { openImageFile } from '@fs/core/node/image-file';
import { type DumpRange, plainDump } from '@fs/report/hexdump/plain';
import { openStream, pastEnd } from './stream.js';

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

function printPlain(path: string, range: DumpRange, raw: boolean): void {
  const stream = openStream(path, raw);
  try {
    const skipped = stream.skip(range.from);
    let isEmpty = true;
    for (const rows of plainDump(stream.read, range)) {
      isEmpty = false;
      print(rows);
    }
    if (isEmpty && range.from > 0 && range.to > range.from)
      throw pastEnd(path, range.from, skipped);
  } finally {
    stream.close();
  }
}

/** The bytes that --offset or --partition picks. They are dumped unless --start says otherwise. */
async function extentOf(
  path: string,
  { offset = 0, partition }: Options,
): Promise<[number, number]> {
  if (partition === undefined) return [offset, Infinity];
  const { locateVolume } = await import('@fs/core/partitions/locate');
  const image = openImageFile(path);
  try {
    const site = locateVolume(image, { partition });
    return [site.offset, site.offset + site.device.size];
  } catch (error) {
    throw withPath(error, path);
  } finally {
    image.close();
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
  const { file, start, count = Infinity, squeeze = false, raw = false } = options;
  const [path, another] = [...program.args, ...(file === undefined ? [] : [file])];
  if (path === undefined) throw new UsageError('name the file to dump; see --help');
  if (another !== undefined) throw new UsageError('name only one file; see --help');
  if (raw && options.explain) throw new UsageError('--raw and --explain do not go together');
  const [first, end] = await extentOf(path, options);
  const from = start === undefined ? first : start * FILE_BLOCK;
  const range: DumpRange = { from, to: Math.min(end, from + count * FILE_BLOCK), squeeze };

  if (!options.explain) printPlain(path, range, raw);
  else await (await import('./annotate.js')).printAnnotated(path, range, options);
}

runProgram('fs-hexdump', main);
