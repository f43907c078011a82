import { expect, test } from 'vitest';
import * as deferred from './deferred.js';
import { ext2 } from './ext2.deferred.js';
import { fat } from './fat.deferred.js';
import { FORMATS } from './index.js';

test.each([ext2, fat, ...Object.values(deferred)])(
  'the list knows $name by its own names',
  (format) => {
    const listed = FORMATS.find(({ name }) => name === format.name);
    expect(listed.aliases).toEqual(format.aliases ?? []);
    expect(listed.probe).toBe(format.probe);
  },
);
