import { expect, it } from 'vitest';
import { freshName } from './naming.js';

const traits = { maxNameLength: 10, nameUnit: 'bytes' };

it('finds a free name that fits, and keeps the extension', () => {
  const taken = new Set(['a.txt', 'report.txt']);
  const names = ['a.txt', 'a.txt', 'report.txt', 'x/\n', '..', 'éééééééé'];
  expect(names.map((name) => freshName(traits, name, taken))).toEqual([
    'a~1.txt',
    'a~2.txt',
    'repo~1.txt',
    'x__',
    '..~1',
    'ééééé',
  ]);
});
