import { FsError, withPath } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { byteLength, childPath } from '../base/names.js';
import { plural } from '../base/text.js';
import type { FileSystem } from '../parts/file-system.js';
import { nameError } from '../parts/naming.js';
import type { Item, NodeType } from '../parts/node.js';

const TYPE_NAMES: Record<NodeType, string> = {
  file: 'files',
  dir: 'subdirectories',
  symlink: 'symbolic links',
  'char-device': 'character devices',
  'block-device': 'block devices',
  fifo: 'named pipes',
  socket: 'sockets',
};

/** Several reasons why something does not fit into a volume. */
export class UnfitError extends FsError {
  constructor(readonly problems: readonly FsError[]) {
    super(
      problems[0]?.code ?? 'EINVAL',
      `${plural(problems.length, 'problem')}; nothing was written`,
    );
  }
}

/** One error for one problem or more. */
export function refusalOf(problems: readonly FsError[]): FsError {
  const [first, second] = problems;
  return first && !second ? first : new UnfitError(problems);
}

export function sizeError({ traits, type }: FileSystem, size: number): FsError | undefined {
  if (size <= traits.maxFileSize) return undefined;
  const limit = `a file on this ${type} volume holds at most ${traits.maxFileSize}`;
  return new FsError('EFBIG', `file too large: it has ${size} bytes, and ${limit}`);
}

function linkError({ traits }: FileSystem, target: string | undefined): FsError | undefined {
  if (target === undefined) return undefined;
  if (target === '') return new FsError('EINVAL', "the link's target is empty");
  const { maxLinkLength: limit = Infinity } = traits;
  const length = byteLength(target);
  if (length <= limit) return undefined;
  const reason = `the link's target has ${length} bytes, and the limit is ${limit}`;
  return new FsError('ENAMETOOLONG', reason);
}

/** Why the format cannot hold this one item, if it cannot. */
function itemError(fs: FileSystem, item: Item): FsError | undefined {
  if (!fs.traits.types.includes(item.type)) {
    return new FsError('ENOTSUP', `${fs.type} has no ${TYPE_NAMES[item.type]}`);
  }
  return (
    nameError(fs.traits, item.name) ??
    linkError(fs, item.target) ??
    sizeError(fs, item.content?.size ?? 0)
  );
}

/** Every item that the format cannot hold, and why. They go into `path`, `depth` below the root. */
export function preflight(
  fs: FileSystem,
  items: readonly Item[],
  path: string,
  depth: number,
  unfit = new Map<Item, FsError>(),
): Map<Item, FsError> {
  const folded = new Map<string, string>();
  for (const item of items) {
    let error = itemError(fs, item);
    if (depth >= LIMITS.depth)
      error = new FsError('ELIMIT', `nested more than ${LIMITS.depth} deep`);
    const key = fs.traits.foldName?.(item.name);
    const twin = key === undefined ? undefined : folded.get(key);
    if (twin !== undefined) {
      error ??= new FsError(
        'EEXIST',
        `on ${fs.type} this is the same name as "${twin}", whatever the case`,
      );
    } else if (key !== undefined) folded.set(key, item.name);
    if (error) unfit.set(item, withPath(error, childPath(path, item.name)) as FsError);
    if (item.children && depth < LIMITS.depth) {
      preflight(fs, item.children, childPath(path, item.name), depth + 1, unfit);
    }
  }
  return unfit;
}
