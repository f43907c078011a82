import { formatVolume, openVolume } from '@fs/core';
import { describe, expect, it } from 'vitest';
import { corpusImage, corpusImages } from './support/corpus.js';
import { lacks } from './support/needs.js';
import { byPath, complaintsOf, sha256, treeOf } from './support/tree.js';

const IMAGES = corpusImages('inode', 'contig', 'chain', 'sfs', 'flat', 'xv6');

/** The errors that each damaged image must give, with the blocks that its defects name. */
const DEFECTS = {
  'inode-bug-dupname': ['name-duplicate 1'],
  'inode-bug-fileparent': ['node-orphan 2'],
  'inode-bug-lostentry': ['entry-dangling 1', 'node-orphan 63'],
  'contig-final': ['block-leaked 18-28'],
  'contig-restarted': ['block-leaked 18-28'],
  'chain-allused': ['block-leaked 155-19530'],
  'chain-crosslinked': [
    'size-mismatch 161',
    'block-shared 155',
    'block-marked-free 0',
    'block-marked-free 156-161',
  ],
  'chain-final': ['size-mismatch 161', 'block-marked-free 0', 'block-marked-free 155-161'],
  'chain-sample': ['chain-broken 161', 'size-mismatch 161', 'block-leaked 162'],
  'sfs-bug-rootlost': ['node-invalid 129', 'node-invalid 129', 'entry-dangling 129'],
  'sfs-bug-unsaved': ['entry-dangling 129'],
};

const NO_VOLUME = {
  'sfs-bug-aborted': /formatting did not finish/,
  'flat-bug-pointers': /memory addresses/,
};

const errorsOf = (findings) =>
  findings
    .filter(({ severity }) => severity === 'error')
    .map(
      ({ code, blocks }) =>
        `${code} ${blocks.map(([first, last]) => (first === last ? first : `${first}-${last}`))}`,
    );

const timeOf = (volume) => volume.stat('/').modified ?? 0;

describe.skipIf(lacks('corpus'))('the teaching corpus', () => {
  it.each(IMAGES.filter(({ name }) => !NO_VOLUME[name]))(
    '$name gives its tree and verdict',
    (image) => {
      const { type, variant, tree, defects } = image.expected();
      const volume = openVolume(image.bytes());
      expect(volume.type).toBe(type);
      if (variant) expect(volume.info().details.variant).toBe(variant);
      expect(treeOf(volume)).toEqual(tree.toSorted(byPath));
      expect(image.name in DEFECTS).toBe(defects.length > 0);
      if (defects.length === 0) expect(complaintsOf(volume.check())).toEqual([]);
      else expect(errorsOf(volume.check())).toEqual(DEFECTS[image.name]);
    },
  );

  it.each(IMAGES.filter(({ name }) => NO_VOLUME[name]))(
    '$name is refused with its cause',
    (image) => {
      expect(() => openVolume(image.bytes())).toThrow(NO_VOLUME[image.name]);
    },
  );

  it.each(IMAGES.filter(({ name }) => DEFECTS[name]))(
    '$name repairs and keeps what was readable',
    (image) => {
      const volume = openVolume(image.bytes());
      const readable = treeOf(volume).filter(({ sha256 }) => sha256 !== null);
      expect(errorsOf(volume.repair().remaining)).toEqual([]);
      const repaired = openVolume(volume.bytes);
      expect(errorsOf(repaired.check())).toEqual([]);
      expect(treeOf(repaired)).toEqual(expect.arrayContaining(readable));
    },
  );

  it('puts an orphan back where its header says, or else in lost+found', () => {
    const [lost, underFile] = ['lostentry', 'fileparent'].map((bug) =>
      openVolume(corpusImage('inode', `inode-bug-${bug}`).bytes()),
    );
    lost.repair();
    underFile.repair();
    expect(lost.stat('/d/e61').size).toBe(20);
    expect(underFile.stat('/lost+found/g').size).toBe(10);
  });

  it.each(IMAGES.filter(({ name }) => !DEFECTS[name] && !NO_VOLUME[name]))(
    '$name stays sound when it is changed',
    (image) => {
      const volume = openVolume(image.bytes());
      const before = treeOf(volume);
      const file = before.find(({ type }) => type === 'file');
      if (file) volume.unlink(file.path);
      volume.writeFile('/added', 'x'.repeat(5000));
      expect(complaintsOf(volume.check())).toEqual([]);
      expect(treeOf(volume).filter(({ path }) => path !== '/added')).toEqual(
        before.filter((each) => each !== file),
      );
    },
  );

  it.each([
    ['inode-fresh-4k-400', {}],
    ['inode-fresh-1k-2', { blockSize: 1024, inodeCount: 2 }],
    ['inode-fresh-1k-5000', { blockSize: 1024, inodeCount: 5000 }],
    ['inode-fresh-63k-65535', { blockSize: 63 * 1024, inodeCount: 65535 }],
    ['inode-fresh47-4k-400', { options: { 'inode-size': '47' } }],
    ['contig-fresh', {}],
    ['contig-fresh1k', { blockSize: 1000 }],
    ['contig-fresh4k', { blockSize: 4096 }],
    ['chain-fresh', {}],
    ['chain-fresh-absolute', { options: { variant: 'absolute' } }],
    ['sfs-synth-fresh', {}],
    ['flat-fresh', {}],
  ])('formats %s byte for byte', (name, options) => {
    const [type] = name.split('-');
    const original = corpusImage(type, name).bytes();
    // The original left three stray bytes past the root's end.
    if (name === 'chain-fresh') original.fill(0, 0x136c8, 0x136cb);
    const { bytes } = formatVolume({ type, ...options, time: timeOf(openVolume(original)) });
    expect(sha256(bytes)).toBe(sha256(original));
  });

  it.each(['riscv', 'x86'])(
    "rebuilds what xv6's own mkfs made for %s, byte for byte",
    (variant) => {
      const original = openVolume(corpusImage('xv6', `xv6-${variant}`).bytes());
      const rebuilt = formatVolume({ type: 'xv6', options: { variant } });
      for (const name of original.readdir('/')) rebuilt.writeFile(name, original.readFile(name));
      expect(sha256(rebuilt.bytes)).toBe(sha256(original.bytes));
    },
  );

  it('makes a short sfs image full before it changes it', () => {
    const volume = openVolume(corpusImage('sfs', 'sfs-fresh').bytes());
    expect(volume.info().details.variant).toBe('short');
    volume.mkdir('/d');
    expect(volume.bytes.length).toBe(16 << 20);
    expect(openVolume(volume.bytes).info().details.variant).toBe('full');
  });

  it('refuses to write where the map offers blocks that are in use', () => {
    const bytes = corpusImage('chain', 'chain-final').bytes();
    const before = sha256(bytes);
    expect(() => openVolume(bytes).writeFile('/new', 'x')).toThrow(/fs-fsck/);
    expect(sha256(bytes)).toBe(before);
  });
});
