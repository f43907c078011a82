import { warn } from '@fs/cli';
import { applyUndo, openImageFile } from '@fs/host';
import type { Operation } from '../operation.js';

export const undo: Operation = {
  name: 'undo',
  operands: '<file>',
  about: 'restore the bytes that fs-fsck -y --undo FILE changed',
  // It works on the file, whatever volume that holds now.
  access: 'none',
  run({ session, operands: [undoFile = ''] }) {
    session.close();
    const image = openImageFile(session.path, {
      write: true,
      sync: session.options.sync,
      onNotice: warn,
    });
    try {
      applyUndo(image, undoFile);
    } finally {
      image.close();
    }
  },
};
