/** Named after errno where errno has the case. */
export type ErrorCode =
  | 'EACCES'
  | 'EBADF'
  | 'EBUSY'
  | 'EEXIST'
  | 'EFBIG'
  | 'EINVAL'
  | 'EIO'
  | 'EISDIR'
  | 'ELOOP'
  | 'EMLINK'
  | 'ENAMETOOLONG'
  | 'ENOENT'
  | 'ENOSPC'
  | 'ENOTDIR'
  | 'ENOTEMPTY'
  | 'ENOTSUP'
  | 'EPERM'
  | 'EROFS'
  /** The volume is damaged in a way that stops this operation. */
  | 'ECORRUPT'
  /** The image holds no volume that can be opened. */
  | 'EFORMAT'
  /** A journal or undo file does not belong to the image as it is now. */
  | 'EJOURNAL'
  /** The input is past one of the limits in `limits.ts`. */
  | 'ELIMIT'
  /** A formatting option is unknown or out of range. */
  | 'EOPTION';

export interface ErrorPlace {
  /** The path, in the volume or on the host, that the error is about. */
  readonly path?: string;
  /** The byte of the image that the error is about. */
  readonly offset?: number;
}

/** Every failure that input can cause. Its message is one line, fit to show to a user. */
export class FsError extends Error {
  override readonly name = 'FsError';
  readonly path: string | undefined;
  readonly offset: number | undefined;

  constructor(
    readonly code: ErrorCode,
    /** The message without the path. */
    readonly reason: string,
    place: ErrorPlace = {},
  ) {
    super(place.path ? `${place.path}: ${reason}` : reason);
    this.path = place.path;
    this.offset = place.offset;
  }
}

/** Names `path` in an error that came from a layer which knows no paths. */
export function withPath(error: unknown, path: string): unknown {
  return error instanceof FsError && error.path === undefined
    ? new FsError(error.code, error.reason, { path, offset: error.offset })
    : error;
}
