import { closeSync, openSync, statSync } from 'node:fs';
import { warn } from '@fs/cli';
import { FsError, plural } from '@fs/core/base';
import { FILE_BLOCK } from '@fs/core/explain';
import type { Pull } from '@fs/core/parts';
import {
  HostFile,
  type ImageFile,
  STANDARD_STREAM,
  isGzip,
  labelOf,
  native,
  onHost,
  openImageFile,
  readFully,
  unpacked,
} from '@fs/host';

/** A file that is read from front to back. */
export interface Stream {
  readonly read: Pull;
  /** Passes over the first bytes, and says how many there were. */
  skip(count: number): number;
  close(): void;
}

const SKIP_BY = 2 ** 16;

/** Opens a file or a pipe, and holds none of it in memory. Unless `raw`, gzip data is unpacked. */
export function openStream(path: string, raw: boolean): Stream {
  const label = labelOf(path);
  const stats = path === STANDARD_STREAM ? undefined : onHost(path, () => statSync(native(path)));
  // The files of /proc have content, but no size.
  if (stats && (stats.size > 0 || stats.isBlockDevice()) && !stats.isFIFO()) {
    if (raw) return seeking(HostFile.open(path, 'r'));
    if (stats.isDirectory() || !startsAsGzip(path))
      return seeking(openImageFile(path, { onNotice: warn }));
  }
  const fd = stats ? onHost(path, () => openSync(native(path), 'r')) : 0;
  const pull: Pull = (into) => onHost(label, () => readFully(fd, into, into.length, null));
  const read = raw ? pull : unpacked(pull, label);
  return {
    read,
    skip(count) {
      const scrap = new Uint8Array(SKIP_BY);
      let done = 0;
      for (let got = 1; done < count && got > 0; done += got)
        got = read(scrap.subarray(0, count - done));
      return done;
    },
    close: () => stats && closeSync(fd),
  };
}

export function pastEnd(path: string, offset: number, size: number): FsError {
  const blocks = plural(Math.ceil(size / FILE_BLOCK), 'block');
  const reason =
    offset % FILE_BLOCK === 0
      ? `no block ${offset / FILE_BLOCK}: the file has ${blocks} of ${FILE_BLOCK} bytes`
      : `no offset ${offset}: the file has ${plural(size, 'byte')}`;
  return new FsError('EINVAL', reason, { path: labelOf(path) });
}

function startsAsGzip(path: string): boolean {
  const file = HostFile.open(path, 'r');
  try {
    const head = new Uint8Array(3);
    file.read(0, head);
    return isGzip(head);
  } finally {
    file.close();
  }
}

/** An open image as a stream, which closes it. */
export function seeking(file: ImageFile): Stream {
  let offset = 0;
  return {
    read(into) {
      const count = Math.min(into.length, file.size - offset);
      file.read(offset, into.subarray(0, count));
      offset += count;
      return count;
    },
    skip: (count) => (offset = Math.min(count, file.size)),
    close: () => file.close(),
  };
}
