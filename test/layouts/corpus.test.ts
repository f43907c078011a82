import { formatVolume, openVolume } from '@fs/core';
import { formatRanges } from '@fs/core/base';
import { describe, expect, it } from 'vitest';
import { corpusImage, corpusImages } from '../support/corpus.js';
import { formatOf } from '../support/layouts.js';
import { lacks } from '../support/needs.js';
import { byPath, complaintsOf, treeOf } from '../support/tree.js';

/** Each defect that the volume's description lists and metadata can show, with its blocks. */
const DEFECTS = {
  v04: ['block-marked-free 14-29', 'block-marked-free 43-72'],
  v05: ['block-leaked 21-25', 'free-count'],
  v08: [
    'block-leaked 152-251',
    'block-marked-free 50-99',
    'map-invalid 19531-19532',
    'map-invalid 50-99',
  ],
  v09: ['block-leaked 175-181', 'free-count', 'map-invalid 19530'],
  v11: [
    'block-leaked 19530',
    'block-leaked 436',
    'block-leaked 452',
    'block-shared 294-363',
    'free-count',
    'size-mismatch 447-449',
  ],
  v12: [
    'block-marked-free 47',
    'block-shared 50',
    'free-count',
    'geometry-invalid',
    'geometry-invalid',
    'map-invalid 15168-19455',
    'map-invalid 19456-19530',
  ],
};
const TRUE_FREE_COUNTS = { v05: 19491, v09: 19328, v11: 19079, v12: 15111 };

const summarise = (findings) =>
  findings
    .filter(({ severity }) => severity !== 'note')
    .map(({ code, blocks }) => `${code} ${formatRanges(blocks)}`.trim())
    .sort();

describe.skipIf(lacks('corpus'))('layouts on the corpus', () => {
  describe.each(corpusImages('student'))('$name', ({ name, bytes, expected }) => {
    const open = () => openVolume(bytes(), { format: formatOf(`test/layouts/${name}.json`) });

    it('gives the tree and every defect', () => {
      const volume = open();
      expect(treeOf(volume)).toEqual(expected().tree);
      const findings = volume.check();
      expect(summarise(findings)).toEqual(DEFECTS[name] ?? []);
      const counter = findings.find(({ code }) => code === 'free-count');
      expect(counter?.message.split(' ').at(-1)).toBe(TRUE_FREE_COUNTS[name]?.toString());
    });

    it('is repaired with no loss, and then takes changes', () => {
      const volume = open();
      // No repair can lengthen a map that the format makes too short.
      const left = name === 'v12' ? ['map-invalid 19456-19530'] : [];
      expect(summarise(volume.repair().remaining)).toEqual(left);
      const kept = expected().tree.filter(
        ({ path, size }) => path !== '/olddir/entry' && size !== 0,
      );
      expect(treeOf(volume)).toEqual(expect.arrayContaining(kept));
      if (left.length > 0) return;
      volume.mkdir('/new');
      volume.rename('/docs', '/new/docs');
      volume.appendFile('/new/docs/big.txt', 'x'.repeat(3000));
      volume.rm('/new/docs/sub', { recursive: true });
      expect(summarise(volume.check())).toEqual([]);
    });
  });

  it('notes what is harmless', () => {
    const notes = (name) =>
      openVolume(corpusImage('student', name).bytes(), {
        format: formatOf(`test/layouts/${name}.json`),
      })
        .check()
        .filter(({ severity }) => severity === 'note')
        .map(({ code, paths }) => `${code} ${paths}`.trim());
    expect(notes('v01')).toEqual([]);
    expect(notes('v05')).toEqual(
      ['/', '/docs', '/docs/sub'].map((path) => `leftover-data ${path}`),
    );
    expect(notes('v10')).toEqual(['block-surplus /docs/big.txt', 'leftover-data']);
  });

  it.each(corpusImages('contig'))('reads $name as the built-in contig does', ({ bytes }) => {
    const builtIn = openVolume(bytes(), { type: 'contig' });
    const described = openVolume(bytes(), { format: formatOf('images/layouts/contig.json') });
    expect(treeOf(described)).toEqual(treeOf(builtIn));
    expect(described.check()).toEqual(builtIn.check());
  });

  it("reads and checks an image from xv6's own mkfs", () => {
    const { bytes, expected } = corpusImage('xv6', 'xv6-riscv');
    const volume = openVolume(bytes(), { format: formatOf('test/layouts/xv6.json') });
    expect(treeOf(volume)).toMatchObject(expected().tree.toSorted(byPath));
    expect(volume.check()).toEqual([]);
  });
});

it.each(['contig', 'xv6'])('writes %s volumes that the built-in format finds sound', (type) => {
  const format = formatOf(type === 'xv6' ? 'test/layouts/xv6.json' : 'images/layouts/contig.json');
  const volume = formatVolume({ format, size: 2_048_000 });
  volume.mkdir('/a/b', { recursive: true });
  volume.writeFile('/a/b/f', 'x'.repeat(20_000));
  volume.rename('/a/b', '/c');
  const builtIn = openVolume(volume.bytes, { type });
  expect(complaintsOf(builtIn.check())).toEqual([]);
  expect(treeOf(builtIn)).toEqual(treeOf(volume));
});
