import { type ImageOptions, addImageOptions } from '@fs/cli/image';
import { print } from '@fs/cli/output';
import { UsageError, createProgram, runProgram } from '@fs/cli/program';
import { countValue } from '@fs/cli/values';
import { FILE_BLOCK } from '@fs/core/explain/decode/scene';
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
  const { file, start = 0, count = Infinity, squeeze = false, raw = false } = options;
  const [path, another] = [...program.args, ...(file === undefined ? [] : [file])];
  if (path === undefined) throw new UsageError('name the file to dump; see --help');
  if (another !== undefined) throw new UsageError('name only one file; see --help');
  if (raw && options.explain) throw new UsageError('--raw and --explain do not go together');
  const range: DumpRange = { from: start * FILE_BLOCK, to: (start + count) * FILE_BLOCK, squeeze };

  if (!options.explain) printPlain(path, range, raw);
  else await (await import('./annotate.js')).printAnnotated(path, range, options);
}

runProgram('fs-hexdump', main);
