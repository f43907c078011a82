import type { Operation } from '../operation.js';
import { ATTRIBUTES } from './attributes.js';
import { EDITING } from './editing.js';
import { FACTS } from './facts.js';
import { LISTING } from './listing.js';
import { TRANSFER } from './transfer.js';
import { undo } from './undo.js';

/** What both the command line and the shell take. */
export const OPERATIONS: readonly Operation[] = [
  ...LISTING,
  ...TRANSFER,
  ...EDITING,
  ...ATTRIBUTES,
  ...FACTS,
  undo,
];
