import { type Stats, fchmodSync, fchownSync, renameSync, unlinkSync } from 'node:fs';
import { attempt, onHost } from './errors.js';
import { orElse } from './interrupt.js';
import { native } from './paths.js';
import { HostFile, type SyncOption } from './raw-file.js';

export interface Replacement extends SyncOption {
  /** Where the new file is written: beside `path`, and ours alone. */
  readonly draft: string;
  readonly path: string;
  /** What errors call the file. */
  readonly label: string;
  /** The file that is replaced, whose mode and owner carry over. */
  readonly old?: Stats | undefined;
}

/** Has `fill` write a new file, and only then gives it its name. */
export function replaceFile(replacement: Replacement, fill: (file: HostFile) => void): void {
  const { draft, path, label, old, sync } = replacement;
  let file: HostFile | undefined;
  const discard = (): void => {
    file?.close();
    attempt(() => unlinkSync(native(draft)));
  };
  orElse(() => {
    discard();
    file = HostFile.open(draft, 'wx+', { label, sync });
    if (old) inherit(file.fd, old);
    fill(file);
    file.flush();
    file.close();
    onHost(label, () => renameSync(native(draft), native(path)));
  }, discard);
}

function inherit(fd: number, { uid, gid, mode }: Stats): void {
  attempt(() => fchownSync(fd, uid, gid));
  attempt(() => fchmodSync(fd, mode & 0o777));
}
