import { type ErrorCode, FsError } from '@fs/core/base';

const KNOWN: Readonly<Record<string, readonly [ErrorCode, string]>> = {
  EACCES: ['EACCES', 'permission denied'],
  EBADF: ['EBADF', 'not open for this use'],
  EBUSY: ['EBUSY', 'in use by another program'],
  EDQUOT: ['ENOSPC', 'the disk quota is used up; free some space and try again'],
  EEXIST: ['EEXIST', 'already exists'],
  EFBIG: ['EFBIG', 'the host does not allow a file this large'],
  EILSEQ: ['EINVAL', 'the host does not allow this name'],
  EINVAL: ['EINVAL', 'the host does not allow this name or operation'],
  EIO: ['EIO', 'the host reported an input/output error'],
  EISDIR: ['EISDIR', 'is a folder'],
  ELOOP: ['ELOOP', 'too many levels of symbolic links'],
  EMFILE: ['EIO', 'too many open files; raise the limit with ulimit -n'],
  EMLINK: ['EMLINK', 'too many links'],
  ENAMETOOLONG: ['ENAMETOOLONG', 'the name or path is too long for the host'],
  ENOENT: ['ENOENT', 'no such file or folder'],
  ENOSPC: ['ENOSPC', 'the host disk is full; free some space and try again'],
  ENOTDIR: ['ENOTDIR', 'a part of the path is not a folder'],
  ENOTEMPTY: ['ENOTEMPTY', 'the folder is not empty'],
  ENOTSUP: ['ENOTSUP', 'the host file system does not support this'],
  ENXIO: ['ENOTSUP', 'cannot be opened as a file'],
  EPERM: ['EPERM', 'operation not permitted'],
  EROFS: ['EROFS', 'the host file system is read-only'],
};

/** The errno name of a failed system call; undefined for any other error. */
export function errnoOf(error: unknown): string | undefined {
  return error instanceof Object && 'syscall' in error && 'code' in error
    ? String(error.code)
    : undefined;
}

/** A failed system call as an FsError about `path`. A closed pipe and all else pass unchanged. */
export function hostError(error: unknown, path: string): unknown {
  const errno = errnoOf(error);
  if (errno === undefined || errno === 'EPIPE') return error;
  const [code, reason] = KNOWN[errno] ?? ['EIO', `the host reported ${errno}`];
  return new FsError(code, reason, { path });
}

/** Runs system calls on `path`, and names it if they fail. */
export function onHost<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw hostError(error, path);
  }
}

/** Runs system calls that are allowed to fail, and gives the errno name if they do. */
export function attempt(work: () => unknown): string | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    const errno = errnoOf(error);
    if (errno === undefined) throw error;
    return errno;
  }
}
