import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FsError, layoutFormat, parseLayout } from '@fs/core';
import { mountDevice } from '@fs/core/engine';
import { explainImage } from '@fs/core/explain';
import { openImageFile } from '@fs/host';
import { htmlReport } from '@fs/report';
import { describe, expect, onTestFinished, test } from 'vitest';
import { corpusImages } from '../support/corpus.js';
import { contentFrom, expectCovered, expectValid } from '../support/explain.js';
import { ROOT, lacks } from '../support/needs.js';

function probe(image, name) {
  const layout = join(ROOT, 'test/layouts', `${name}.json`);
  const format = existsSync(layout) ? layoutFormat(parseLayout(readFileSync(layout))) : undefined;
  try {
    return { image, mount: mountDevice(image, { format }) };
  } catch (error) {
    if (!(error instanceof FsError)) throw error;
    return { image, failure: { reason: error.reason, offset: 0 } };
  }
}

describe.skipIf(lacks('corpus'))('--all covers each byte of a corpus image once', () => {
  const described = ['inode', 'contig', 'chain', 'sfs', 'flat', 'xv6', 'student'];

  test.each(corpusImages(...described, 'ext2', 'fat'))('$folder/$name', (image) => {
    const file = openImageFile(image.path);
    onTestFinished(() => file.close());
    const probed = probe(file, image.name);
    const all = explainImage(probed, { all: true });
    expectCovered(all, file);

    if (all.regions.every(({ kind }) => kind === 'unknown')) {
      expect(() => explainImage(probed, {})).toThrow(probed.failure.reason);
      return;
    }
    const brief = explainImage(probed, {});
    expectValid({ version: 1, ...brief });
    expect([...htmlReport(brief, image.name)].join('').length).toBeLessThan(1_000_000);

    const { tree = [], defects } = described.includes(image.folder) ? image.expected() : {};
    if (defects?.length !== 0) return;
    // In student layouts, some names are split between blocks that lie apart.
    const named = all.regions.filter(({ path, fields }) =>
      fields.some(({ value }) => value === path?.slice(path.lastIndexOf('/') + 1)),
    );
    const unnamed = new Set(tree.map(({ path }) => path));
    for (const { path } of named) unnamed.delete(path);
    expect([...unnamed]).toEqual([]);
    for (const { path, size, sha256 } of tree.filter((node) => node.sha256)) {
      const content = contentFrom(all, file, path, size);
      expect([path, createHash('sha256').update(content).digest('hex')]).toEqual([path, sha256]);
    }
  });
});
