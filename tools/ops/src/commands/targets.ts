import { FsError } from '@fs/core/base';
import type { Volume } from '@fs/core/engine';

/** Where something called `name` goes: into `target` if that is a directory, as with cp and mv. */
export function destinationOf(volume: Volume, name: string, target: string): string {
  if (!isDirectory(volume, target)) return target;
  const path = `${target.replace(/[/\\]+$/, '')}/${name}`;
  // A name from an image may hold a separator. In a path, it would lead somewhere else.
  const splits = name !== '/' && /[/\\]/.test(name);
  if (splits && !(volume.exists(path) && volume.lstat(path).name === name)) {
    throw new FsError('EINVAL', 'the name holds a / or \\; give it a new one', { path: name });
  }
  return path;
}

export function isDirectory(volume: Volume, path: string): boolean {
  try {
    return volume.find(path).type === 'dir';
  } catch (error) {
    if (error instanceof FsError) return false;
    throw error;
  }
}

/** Points an EEXIST at the flag that would allow it. */
export function offeringForce(action: () => void): void {
  try {
    action();
  } catch (error) {
    if (!(error instanceof FsError) || error.reason !== 'already exists') throw error;
    throw new FsError(error.code, 'already exists; -f replaces it', error);
  }
}
