import { ext2 } from '@fs/core/formats/ext2/format';
import { formatVolume, openVolume } from '@fs/core/index';
import { expect, test } from 'vitest';
import { mutateField, targetsOf } from '../support/mutate-fields.js';
import { seeded } from '../support/random.js';

/** ext2, with each volume that it opens passed through `change`. */
const variant = (change) => ({ ...ext2, open: (...args) => change(ext2.open(...args)) });

const thorough = variant((fs) =>
  Object.assign(fs, { summarised: undefined, beforeCheck: undefined }),
);
const summaryOnly = variant((fs) => Object.assign(fs.summarised(), { summarised: undefined }));

function findingsOf(bytes, format) {
  try {
    return openVolume(bytes, { format }).check();
  } catch (error) {
    expect(error.code).toBe('EFORMAT');
    return [error.message];
  }
}

test.each(['128', '256'])('the short cuts of a check change no finding (i-nodes of %s)', (size) => {
  const options = { 'inode-size': size };
  const volume = formatVolume({
    type: 'ext2',
    size: 128 * 1024,
    inodeCount: 32,
    options,
    time: 1.7e9,
  });
  volume.mkdir('/d');
  [0, 1, 1024, 1025, 5000, 12_288, 12_289].forEach((length, index) => {
    volume.writeFile(`/${index}`, new Uint8Array(length));
    volume.writeFile(`/d/.${index}`, 'text');
  });
  volume.link('/2', '/d/2');
  expect(findingsOf(volume.bytes, summaryOnly)).toEqual([]);

  const targets = targetsOf(volume.mount.fs);
  let damaged = 0;
  for (let seed = 0; seed < 300; seed++) {
    const bytes = volume.bytes.slice();
    const damage = mutateField(bytes, targets, seeded(seed * 7919));
    const expected = findingsOf(bytes, thorough);
    expect(findingsOf(bytes, ext2), damage).toEqual(expected);
    if (expected.length > 0) damaged++;
  }
  expect(damaged).toBeGreaterThan(100);
});
