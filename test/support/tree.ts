import { createHash } from 'node:crypto';
import { FsError } from '@fs/core';

export const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

export const byPath = (a, b) => (a.path < b.path ? -1 : a.path > b.path ? 1 : 0);

/** A volume's tree as the corpus lists one. A file that cannot be read whole has a null hash. */
export function treeOf(volume) {
  const hashOf = (path) => {
    try {
      return sha256(volume.readFile(path));
    } catch (error) {
      if (error instanceof FsError) return null;
      throw error;
    }
  };
  return volume
    .list('/', { recursive: true })
    .map(({ path, type, size, target }) =>
      type === 'file'
        ? { path, type, size, sha256: hashOf(path) }
        : { path, type, ...(target && { target }) },
    )
    .sort(byPath);
}

/** The errors and warnings of a check, as lines that read well in a failed assertion. */
export function complaintsOf(findings) {
  return findings
    .filter(({ severity }) => severity !== 'note')
    .map(({ code, message }) => `${code}: ${message}`);
}
