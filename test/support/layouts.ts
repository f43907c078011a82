import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { layoutFormat, parseLayout } from '@fs/core';
import { ROOT } from './needs.js';

/** The format of a layout file, named from the project's root. */
export const formatOf = (path) => layoutFormat(parseLayout(readFileSync(join(ROOT, path)), path));
