import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatVolume, layoutFormat, openVolume, parseLayout } from '@fs/core';
import { describe, expect, it } from 'vitest';
import { formatOf } from '../support/layouts.js';
import { ROOT } from '../support/needs.js';
import { complaintsOf, treeOf } from '../support/tree.js';

const BLOCK = 512;

/** A volume with 30 files in each of two directories. */
function filled(format) {
  const volume = formatVolume({ format, size: 300_000 });
  volume.mkdir('/d');
  for (let file = 0; file < 60; file++) {
    volume.writeFile(`${file % 2 ? '/d' : ''}/f${file}`, `content ${file}`);
  }
  const bytes = volume.bytes.slice();
  return { bytes, view: new DataView(bytes.buffer), tree: treeOf(volume) };
}

describe("a directory length in the VCB, against the root's dots", () => {
  const PATH = 'images/layouts/contig.json';
  const format = formatOf(PATH);
  const LENGTH = BLOCK + 48;
  const sizeOfDot = (view, slot) => (view.getInt32(BLOCK + 40, true) + 1) * BLOCK + slot * 112 + 8;
  const edited = (length) => {
    const layout = parseLayout(readFileSync(join(ROOT, PATH)));
    Object.assign(layout.directories.length, length);
    return layoutFormat(layout);
  };

  it.each([2, 18, 49])('is mended where it is too short: %i entries', (entries) => {
    const { bytes, view, tree } = filled(format);
    const sound = Buffer.from(bytes);
    view.setInt32(LENGTH, entries, true);
    const volume = openVolume(bytes, { format });
    expect(treeOf(volume)).toEqual(tree);
    expect(volume.repair()).toMatchObject({
      repaired: [{ code: 'geometry-invalid', offset: LENGTH }],
      remaining: [],
    });
    expect(sound.equals(volume.bytes)).toBe(true);
  });

  it.each([
    ['it is too long', format, (view) => view.setInt32(LENGTH, 114, true)],
    [
      'the dots are too short',
      format,
      (view) => [0, 1].forEach((slot) => view.setInt32(sizeOfDot(view, slot), 224, true)),
    ],
    [
      'no one field decides it',
      edited({ fixed: 'directoryLength * 112 + numFreeBlocks * 0' }),
      (view) => view.setInt32(LENGTH, 18, true),
    ],
  ])('stops every write where %s', (_, reader, damage) => {
    const { bytes, view, tree } = filled(format);
    damage(view);
    const before = Buffer.from(bytes);
    const volume = openVolume(bytes, { format: reader });
    expect(volume.check()[0]).toMatchObject({ code: 'geometry-invalid', repair: null });
    expect(volume.repair().repaired).toEqual([]);
    expect(() => volume.mkdir('/new')).toThrow('"fixed"');
    expect(before.equals(volume.bytes)).toBe(true);

    const settled = openVolume(bytes, { format: edited({ fixed: 5600 }) });
    expect(complaintsOf(settled.repair().remaining)).toEqual([]);
    expect(treeOf(settled)).toEqual(tree);
  });

  it('outvotes a single dot', () => {
    const { bytes, view, tree } = filled(format);
    view.setInt32(sizeOfDot(view, 0), 11_200, true);
    const volume = openVolume(bytes, { format });
    expect(volume.repair()).toMatchObject({ repaired: [{ code: 'size-mismatch' }], remaining: [] });
    expect(treeOf(volume)).toEqual(tree);
  });
});

it.each([0, 2 ** 31])('a chained directory keeps its entries when its length is %i', (length) => {
  const format = formatOf('images/layouts/fat-chain.json');
  const { bytes, view, tree } = filled(format);
  const dots = [];
  for (let at = 0; at < bytes.length; at += BLOCK) {
    if (bytes[at] === 0x2e && bytes[at + 1] === 0 && bytes[at + 72] === 0x2e) dots.push(at);
  }
  expect(dots).toHaveLength(2);
  for (const at of dots) view.setUint32(at + 52, length, true);
  const volume = openVolume(bytes, { format });
  expect(complaintsOf(volume.repair().remaining)).toEqual([]);
  expect(treeOf(volume)).toEqual(tree);
});

it('measures a linked directory that has a count of blocks and no length', () => {
  const layout = parseLayout(readFileSync(join(ROOT, 'images/layouts/contig.json')));
  const link = { at: -4, type: 'i32' };
  layout.files.mapping = { kind: 'linked', start: 'location', count: 'identifier', link };
  delete layout.directories.length;
  const format = layoutFormat(layout);
  const { bytes, tree } = filled(format);
  expect(tree).toHaveLength(61);
  expect(complaintsOf(openVolume(bytes, { format }).check())).toEqual([]);
});
