import {
  type ImageOptions,
  OWNER_HELP,
  type Owner,
  UsageError,
  addImageOptions,
  addSyncOption,
  countValue,
  createProgram,
  hostOwnerValue,
  listValue,
  print,
  sizeValue,
} from '@fs/cli';
import type { Headroom } from '@fs/core/engine';
import { CommanderError } from 'commander';

export interface MkfsOptions extends ImageOptions {
  readonly blockSize?: number;
  readonly inodes?: number;
  readonly size?: number | 'auto';
  readonly headroom?: Headroom;
  readonly label?: string;
  readonly option?: readonly string[];
  readonly directory?: string;
  readonly owner?: Owner | 'host';
  readonly force?: boolean;
  readonly quiet?: boolean;
}

const EXAMPLES = [
  'fs-mkfs disk.img                              inode, 4 KiB blocks, 400 i-nodes',
  "fs-mkfs 4 400 disk.img                        the same, in the course's own form",
  'fs-mkfs -t chain -O variant=absolute vol.img',
  'fs-mkfs -t fat -s auto -d out/ esp.img        just large enough for the folder',
  'fs-mkfs -t ext2 -s 1G -d rootfs.tar.gz root.img',
  'fs-mkfs -t fat32 -O table=gpt -d out/ efi.img  a disk that EFI firmware boots',
  'fs-mkfs -t ext2 --partition 2 disk.img        one partition of a disk that exists',
];

const KIB = 1024;

function headroomValue(text: string): Headroom {
  return /^\d+(\.\d+)?%$/.test(text) ? { percent: parseFloat(text) } : { bytes: sizeValue(text) };
}

export async function readCommandLine(): Promise<{ image: string; options: MkfsOptions }> {
  const program = createProgram(
    'fs-mkfs',
    'Make a file system image, empty or from a folder or tar.',
    EXAMPLES,
  )
    .usage('[options] IMAGE\n       fs-mkfs [options] BLOCK_KIB INODES IMAGE')
    .argument('<image...>');
  addImageOptions(program, 'the format (default: inode)')
    .option(
      '-b, --block-size <bytes>',
      'bytes in a block or cluster, such as 4096 or 4k',
      sizeValue,
    )
    .option('-N, --inodes <count>', 'how many i-nodes', countValue)
    .option('-s, --size <size>', 'the size, or "auto" for one that just holds -d', (text) =>
      text === 'auto' ? text : sizeValue(text),
    )
    .option(
      '--headroom <amount>',
      'free space that -s auto leaves, such as 4M or 10%',
      headroomValue,
    )
    .option('-L, --label <label>', "the volume's label")
    .option('-O, --option <key=value>', 'what only one format has; see below', listValue)
    .option('-d, --directory <folder|tar>', 'fill the volume from a folder, or a plain or gzip tar')
    .option('--owner <owner>', OWNER_HELP, hostOwnerValue)
    .option('-f, --force', 'replace a file that exists and is not empty')
    .option('-q, --quiet', 'do not print the geometry');
  try {
    addSyncOption(program).parse();
  } catch (error) {
    // Commander cannot wait for the drivers, which hold the last part of the help.
    if (error instanceof CommanderError && error.code === 'commander.helpDisplayed')
      print(await (await import('./help.js')).formatOptionsHelp());
    throw error;
  }

  const { image, options } = withCourseForm(program.args, program.opts<MkfsOptions>());
  if (options.headroom && options.size !== 'auto')
    throw new UsageError('--headroom goes with -s auto');
  if (isInPlace(options) && 'table' in formatOptionsOf(options)) {
    throw new UsageError(
      '-O table makes a new disk, so it does not go with --partition or --offset',
    );
  }
  return { image, options };
}

/** Whether the volume goes into a part of a disk that exists. */
export function isInPlace({ partition, offset }: MkfsOptions): boolean {
  return partition !== undefined || offset !== undefined;
}

function withCourseForm(
  operands: readonly string[],
  options: MkfsOptions,
): { image: string; options: MkfsOptions } {
  const [first = '', inodes = '', image = ''] = operands;
  if (operands.length === 1) return { image: first, options };
  if (operands.length !== 3 || !/^\d+$/.test(first) || !/^\d+$/.test(inodes)) {
    throw new UsageError(
      'give one IMAGE, or block size in KiB, i-node count and IMAGE, as in: fs-mkfs 4 400 disk.img',
    );
  }
  if (options.blockSize !== undefined || options.inodes !== undefined) {
    throw new UsageError(
      'give the block size and i-node count either as -b and -N or before IMAGE, not both',
    );
  }
  return { image, options: { ...options, blockSize: Number(first) * KIB, inodes: Number(inodes) } };
}

/** `-O key=value` pairs. A key alone means `key=yes`, and `^key` means `key=no`. */
export function formatOptionsOf({ option = [] }: MkfsOptions): Record<string, string> {
  return Object.fromEntries(
    option.map((pair) => {
      const split = pair.indexOf('=');
      if (split >= 0) return [pair.slice(0, split), pair.slice(split + 1)];
      return pair.startsWith('^') ? [pair.slice(1), 'no'] : [pair, 'yes'];
    }),
  );
}
