import type { Format } from '../../parts/format.js';
import { RECORDS, maker, open } from './deferred.js';
import { landmarks, probe } from './locate.js';

export const ext2: Format = {
  name: 'ext2',
  probe,
  landmarks,
  open: (disk, environment, report) => open(disk, environment, report),
  get records() {
    return RECORDS;
  },
  get maker() {
    return maker;
  },
};
