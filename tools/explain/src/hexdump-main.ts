import { type ImageOptions, addImageOptions } from '@fs/cli/image';
import { print, wantsColour, warn } from '@fs/cli/output';
import { UsageError, createProgram, runProgram } from '@fs/cli/program';
import { countValue } from '@fs/cli/values';
import { FsError } from '@fs/core/base/errors';
import { plural } from '@fs/core/base/text';
import { FILE_BLOCK } from '@fs/core/explain/decode/scene';
import { regionReader } from '@fs/core/explain/explain';
import { inkOf } from '@fs/report/explain/text/ink';
import { annotatedDump } from '@fs/report/hexdump/annotated';
import { type DumpRange, plainDump } from '@fs/report/hexdump/plain';
import { openStream } from './stream.js';
import { withSubject } from './subject.js';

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

function pastEnd(path: string, start: number, size: number): FsError {
  const blocks = Math.ceil(size / FILE_BLOCK);
  const reason = `no block ${start}: the file has ${plural(blocks, 'block')} of ${FILE_BLOCK} bytes`;
  return new FsError('EINVAL', reason, { path });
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

  if (options.explain) {
    await withSubject(path, options, (subject) => {
      const { image, failure } = subject;
      if (start > 0 && range.from >= image.size) throw pastEnd(path, start, image.size);
      if (failure) warn(`fs-hexdump: ${path}: ${failure.reason}`);
      const inside = { ...range, to: Math.min(range.to, image.size) };
      const ink = inkOf(wantsColour());
      for (const text of annotatedDump(image, inside, regionReader(subject), ink)) print(text);
    });
    return;
  }
  const stream = openStream(path, raw);
  try {
    const skipped = stream.skip(range.from);
    let isEmpty = true;
    for (const rows of plainDump(stream.read, range)) {
      isEmpty = false;
      print(rows);
    }
    if (isEmpty && start > 0 && count > 0) throw pastEnd(path, start, skipped);
  } finally {
    stream.close();
  }
}

runProgram('fs-hexdump', main);
