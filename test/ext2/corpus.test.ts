import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openVolume } from '@fs/core';
import { describe, expect, test } from 'vitest';
import { corpusImages } from '../support/corpus.js';
import { SILENT, e2fsckBytes } from '../support/e2fsprogs.js';
import { CORPUS, lacks } from '../support/needs.js';
import { scratch } from '../support/run.js';

/**
 * Each image on which our verdict differs from e2fsck's, or that e2fsck rejects after our repair,
 * with the reason. There is none.
 */
const DISAGREEMENTS = {};

function peerExits() {
  const [, ...rows] = readFileSync(join(CORPUS, 'ext2/cases.tsv'), 'utf8').trim().split('\n');
  return new Map(rows.map((row) => row.split('\t')).map(([name, , exit]) => [name, exit]));
}

describe.skipIf(lacks('corpus', 'e2fsck'))('the regression images of e2fsprogs', () => {
  const images = corpusImages('ext2').filter(({ name }) => !(name in DISAGREEMENTS));

  test.each(images)('$name gets the verdict of e2fsck, and passes it once repaired', (image) => {
    const volume = openVolume(image.bytes());
    const findings = volume.check();
    const isDamaged = peerExits().get(image.name) !== '0';
    expect(findings.some(({ severity }) => severity === 'error')).toBe(isDamaged);
    if (findings.length === 0) return;
    expect(volume.repair().remaining).toEqual([]);
    expect(e2fsckBytes(scratch(), volume.bytes)).toEqual(SILENT);
  });
});
