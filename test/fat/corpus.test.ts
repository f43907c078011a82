import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Volume, mountDevice } from '@fs/core/engine';
import { Transaction } from '@fs/core/parts';
import { openImageFile } from '@fs/host';
import { describe, expect, it, onTestFinished } from 'vitest';
import { corpusImages } from '../support/corpus.js';
import { CORPUS, lacks } from '../support/needs.js';
import { scratch } from '../support/run.js';
import { SILENT, errorsOf, fsckFat, save, treeOf } from './support.js';

/** Where our verdict is not that of fsck.fat 4.2, and why. */
const DISAGREEMENTS = {
  'check-label-only-root': 'Windows keeps the label in the root alone, so that is only a note',
};

function peerExit(name) {
  const rows = readFileSync(join(CORPUS, 'fat/cases.tsv'), 'utf8').split('\n');
  return Number(rows.map((row) => row.split('\t')).find(([first]) => first === name)[2]);
}

describe.skipIf(lacks('corpus', 'fsck.fat'))('the images of dosfstools', () => {
  it.each(corpusImages('fat'))('$name', ({ name, path }) => {
    const file = openImageFile(path);
    onTestFinished(() => file.close());
    const image = new Transaction(file);
    const volume = new Volume(mountDevice(image));
    const isDamaged = errorsOf(volume.check()).length > 0;
    expect(isDamaged === (peerExit(name) !== 0)).toBe(!(name in DISAGREEMENTS));
    if (!isDamaged) return;
    const readable = Object.values(treeOf(volume)).filter(Boolean);
    expect(volume.repair().remaining).toEqual([]);
    expect(Object.values(treeOf(volume))).toEqual(expect.arrayContaining(readable));
    expect(fsckFat(save(join(scratch(), 'image'), image))).toEqual(SILENT);
  });
});
