import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { projectOf } from '../support/c-project.js';
import { guess, treeLines } from '../support/inference.js';
import { ROOT, lacks } from '../support/needs.js';
import { runTool, scratch } from '../support/run.js';

const SOURCE = join(ROOT, 'test/support/toy-fs.c');
const FILES = {
  '/small.txt': 90,
  '/docs/big.txt': 5000,
  '/docs/empty.txt': 0,
  '/docs/sub/mid.txt': 1300,
};
const TREE = treeLines([
  ...['/docs', '/docs/sub'].map((path) => ({ path, type: 'dir' })),
  ...Object.entries(FILES).map(([path, size]) => ({
    path,
    type: 'file',
    content: Buffer.alloc(size, path.split('/').at(-1)),
  })),
]);

function volumeOf(settings) {
  const folder = scratch();
  const [program, volume] = ['toy', 'SampleVolume'].map((name) => join(folder, name));
  const flags = settings.split(' ').map((setting) => `-D${setting}`);
  expect(runTool('gcc', [...flags, SOURCE, '-o', program]).stderr).toBe('');
  expect(runTool(program, [volume]).status).toBe(0);
  return readFileSync(volume);
}

describe.skipIf(lacks('gcc'))('a volume that a C program wrote', () => {
  it.each([
    ['EMPTY=0 BUG=0', []],
    ['EMPTY=0 BUG=2 NAME_LAST', ['block-marked-free']],
    ['EMPTY=1 BUG=1 NAME_LENGTH=254', ['block-leaked']],
    ['EMPTY=1 BUG=0 NAME_LAST FAT', []],
    ['EMPTY=2 BUG=1 FAT', ['block-leaked']],
    ['EMPTY=2 BUG=0 BLOCK=4096 NAME_LENGTH=99', []],
  ])('gives its tree and its bug: %s', (settings, codes) => {
    const { tree, errors } = guess(volumeOf(settings));
    expect(tree).toEqual(TREE);
    expect([...new Set(errors.map(({ code }) => code))]).toEqual(codes);
  });

  it("is described in its sources' own names", () => {
    const text = `#define EMPTY 1\n${readFileSync(SOURCE, 'utf8')}`;
    const project = projectOf({ 'toy-fs.c': text });
    const { layout, tree } = guess(volumeOf('EMPTY=1 BUG=0'), project);
    expect(tree).toEqual(TREE);
    expect(layout).toMatchObject({
      volume: { record: 'VolumeControl', blockCount: 'totalBlocks', magic: { field: 'magic' } },
      entry: { record: 'Entry', name: 'fileName', empty: { field: 'taken', equals: 0 } },
      node: { size: 'bytes', directory: { field: 'kind', equals: 'D' }, created: 'createdAt' },
      files: { mapping: { kind: 'contiguous', start: 'firstBlock' } },
      directories: { root: 'rootStart' },
      free: { kind: 'bitmap', start: 'spaceStart', order: 'msb' },
      counters: { freeBlocks: 'freeBlocks' },
    });
    expect(layout.records.VolumeControl.fields.spaceInMemory).toEqual({ at: 16, type: 'ptr64' });
  });
});

describe.skipIf(lacks('gcc'))('the times in an entry', () => {
  it.each([
    ['createTime', 'accTime', { created: 'createTime', accessed: 'accTime' }],
    ['modTime', 'stamp', { modified: 'modTime', created: 'stamp' }],
  ])('each get a role of their own: %s and %s', (first, second, roles) => {
    const cwd = scratch();
    const example = join(ROOT, 'images/student');
    const source = readFileSync(join(example, 'myfs.c'), 'utf8');
    writeFileSync(join(cwd, 'myfs.c'), source.replace('time(NULL)', '1790000000'));
    runTool('gcc', ['-I', example, 'myfs.c', '-o', 'myfs'], { cwd });
    runTool(join(cwd, 'myfs'), ['SampleVolume'], { cwd });
    const header = readFileSync(join(example, 'myfs.h'), 'utf8')
      .replace('time_t created', `time_t ${first}`)
      .replace('time_t modified', `time_t ${second}`);
    const project = projectOf({ 'myfs.h': header });
    expect(guess(readFileSync(join(cwd, 'SampleVolume')), project).layout.node).toMatchObject(
      roles,
    );
  });
});
