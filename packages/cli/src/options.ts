/* The options that several programs have, and parsers for the values of options. */
import { parseSize } from '@fs/core/base';
import { TYPE_NAMES } from '@fs/core/engine';
import type { Format } from '@fs/core/parts';
import type { DataModel } from '@fs/infer';
import { type Command, InvalidArgumentError, Option } from 'commander';

export interface ImageOptions {
  readonly type?: string;
  readonly layout?: string;
  /** C sources, for a layout that has to be inferred. */
  readonly src?: string;
  readonly model?: DataModel;
  /** What to take for a volume of no known format, in place of inferring its own. */
  readonly fallback?: Format;
  /** False leaves a volume of no known format unknown. */
  readonly infers?: boolean;
  readonly offset?: number;
  readonly partition?: number;
  /** False for `--no-sync`. */
  readonly sync?: boolean;
}

export function addImageOptions(
  command: Command,
  typeHelp = 'the format, in place of detecting it',
): Command {
  const layoutHelp = 'a format of your own, as a layout file';
  command
    .addOption(new Option('-t, --type <type>', typeHelp).choices(TYPE_NAMES))
    .addOption(new Option('--layout <file>', layoutHelp).conflicts('type'));
  return addPlaceOptions(command);
}

export function addPlaceOptions(command: Command): Command {
  const partition = new Option('--partition <number>', 'which partition of an MBR or GPT disk');
  return command
    .addOption(partition.argParser(countValue).conflicts('offset'))
    .option('--offset <bytes>', 'where the volume starts in the image', sizeValue);
}

export function addModelOption(command: Command): Command {
  const help = 'the sizes of C types: 64-bit Linux (the default) or 32-bit';
  return command.addOption(new Option('--model <model>', help).choices(['lp64', 'ilp32']));
}

export function addSourceOptions(command: Command): Command {
  return addModelOption(
    command.option(
      '--src <folder>',
      'the C sources of a file system of your own, for its field names',
    ),
  );
}

export function addSyncOption(command: Command): Command {
  return command.option(
    '--no-sync',
    'do not wait for the disk: faster, but not safe against power loss',
  );
}

export function sizeValue(text: string): number {
  const size = parseSize(text);
  if (size === undefined)
    throw new InvalidArgumentError('Give a size such as 4096, 4k, 16M, 1.5G or 0x1000.');
  return size;
}

export function countValue(text: string): number {
  const count = /^(\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : NaN;
  if (!Number.isSafeInteger(count)) throw new InvalidArgumentError('Give a whole number.');
  return count;
}

export interface Owner {
  readonly uid: number;
  readonly gid: number;
}

export function ownerValue(text: string): Owner {
  const [uid = NaN, gid = NaN] = /^\d+:\d+$/.test(text) ? text.split(':').map(Number) : [];
  if (!(uid < 2 ** 32 && gid < 2 ** 32))
    throw new InvalidArgumentError(`An owner is two numbers, as in 1000:1000, not "${text}".`);
  return { uid, gid };
}

export const OWNER_HELP =
  'who owns the files: UID:GID, or "host" to keep the host\'s owners (default: root, or what a tar says)';

export function hostOwnerValue(text: string): Owner | 'host' {
  return text === 'host' ? text : ownerValue(text);
}

/** For an option that may be given several times, each time with a comma-separated list. */
export function listValue(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(',').filter(Boolean)];
}
