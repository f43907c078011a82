/*
 * The commands of fs-ops, each described as data: its help, its parsing and its completion all come
 * from that. A command that writes makes one change, so it happens whole or not at all.
 */
import { warn } from '@fs/cli';
import { applyUndo, openImageFile } from '@fs/host';
import type { Operation } from '../operation.js';
import { ATTRIBUTES } from './attributes.js';
import { EDITING } from './editing.js';
import { FACTS } from './facts.js';
import { LISTING } from './listing.js';
import { TRANSFER } from './transfer.js';

const undo: Operation = {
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

/** What both the command line and the shell take. */
export const OPERATIONS: readonly Operation[] = [
  ...LISTING,
  ...TRANSFER,
  ...EDITING,
  ...ATTRIBUTES,
  ...FACTS,
  undo,
];
