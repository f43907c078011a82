import { expect, test } from 'vitest';
import { plainTable } from './table.js';

test('a long table is laid out as a short one is', () => {
  const rows = [
    ['漢字', 7, '', 'a name'],
    ['tab\t', 1234, 'x', ''],
  ];
  const head = ['name', 'size', 'flag', 'note'];
  const short = plainTable(rows, head);
  expect(short).toBe('name     size  flag  note\n漢字        7        a name\ntab\\x09  1234  x\n');
  expect(plainTable(Array(1000).fill(rows).flat(), head).slice(0, short.length)).toBe(short);
});
