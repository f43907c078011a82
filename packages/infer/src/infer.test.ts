import { describe, expect, it } from 'vitest';
import { guess, treeLines } from '../../../test/support/inference.js';
import { seeded } from '../../../test/support/random.js';
import { Structs } from '../../../test/support/student/structs.js';
import { studentVolume } from '../../../test/support/student/volume.js';

/** Packed directories whose entries start with a one-byte flag, so that a name follows at once. */
function flagFirst() {
  const structs = new Structs(seeded(0));
  const entry = {
    used: 'u8',
    name: 'char[20]',
    start: 'u32',
    isDir: 'u8',
    size: 'i32',
    created: 'time64',
  };
  structs.add('DirEntry', [Object.entries(entry)]);
  structs.add('VCB', [['magic', 'blockCount', 'root'].map((name) => [name, 'i32'])]);
  const layout = {
    records: structs.records,
    volume: {
      header: 'course',
      blockCount: 'blockCount',
      magic: { field: 'magic', equals: 0x1415c5c },
    },
    entry: { name: 'name', empty: { field: 'used', equals: 0 } },
    node: {
      size: 'size',
      directory: { field: 'isDir', equals: 1 },
      file: { equals: 0 },
      created: 'created',
    },
    files: { mapping: { kind: 'contiguous', start: 'start', none: 0 }, minBlocks: 0 },
    directories: { root: 'root', length: { unit: 'bytes', fixed: 960 }, packed: true },
    free: { kind: 'bitmap', start: 1, used: 1 },
    counters: {},
  };
  return { layout, habits: { blockSize: 512 } };
}

describe('a flag', () => {
  it.each([
    ['with leftovers in the padding after it is not taken for a time', 197, { bugs: 'none' }],
    [
      "before the name is not taken for the last slot's",
      1,
      { design: flagFirst(), bugs: ['freesTooMany'] },
    ],
  ])('%s', (_name, seed, options) => {
    const { bytes, tree } = studentVolume(seed, { ...options, blocks: 2000 });
    expect(guess(bytes).tree).toEqual(treeLines(tree));
  });
});
