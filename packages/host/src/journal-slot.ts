import { existsSync, statSync, unlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { onHost } from './errors.js';
import type { JournalSlot } from './journal.js';
import { sideFile } from './paths.js';
import { HostFile, type SyncOption, flushFolder } from './raw-file.js';

/** Where the journal of the image at `realPath` lies on the host. */
export function journalBeside(realPath: string, { sync }: SyncOption): JournalSlot {
  const path = sideFile(realPath, 'journal');
  return {
    path,
    open: () => (existsSync(path) ? HostFile.open(path, 'r') : undefined),
    create() {
      // It holds parts of the image, so it is no more readable than the image.
      const mode = onHost(realPath, () => statSync(realPath).mode & 0o666);
      const file = HostFile.open(path, 'wx+', { mode, sync });
      flushFolder(dirname(path), { sync });
      return file;
    },
    remove() {
      onHost(path, () => unlinkSync(path));
      flushFolder(dirname(path), { sync });
    },
  };
}
