import { describe, expect, it } from 'vitest';
import { seeded } from '../../../../../test/support/random.js';
import { formatVolume, openVolume } from '../../volume/open.js';
import { LogHeader } from './records.js';

const BLOCK = 1024;
const codesOf = (volume) => volume.check().map(({ code }) => code);

/** An image whose log holds the committed creation of /new, with `installed` blocks copied home. */
function crashedImage(installed) {
  const volume = formatVolume({ type: 'xv6' });
  const image = volume.bytes.slice();
  volume.writeFile('/new', 'from the log');
  const blockOf = (bytes, block) => Buffer.from(bytes.subarray(block * BLOCK, (block + 1) * BLOCK));
  const homes = [...Array(2000).keys()].filter(
    (block) => !blockOf(image, block).equals(blockOf(volume.bytes, block)),
  );
  homes.forEach((home, slot) => {
    image.set(blockOf(volume.bytes, home), (3 + slot) * BLOCK);
    if (slot < installed) image.set(blockOf(volume.bytes, home), home * BLOCK);
  });
  image.set(LogHeader.encode({ n: homes.length, block: homes }), 2 * BLOCK);
  return image;
}

describe('a committed log', () => {
  it.each([0, 1, 2])(
    'is read through with %i blocks installed, and nothing is written',
    (installed) => {
      const image = crashedImage(installed);
      const volume = openVolume(image.slice());
      expect(Buffer.from(volume.readFile('/new')).toString()).toBe('from the log');
      expect(codesOf(volume)).toEqual(['log-pending']);
      expect(Buffer.compare(volume.bytes, image)).toBe(0);
    },
  );

  it.each([(volume) => volume.mkdir('/d'), (volume) => volume.repair()])(
    'is installed by any change (%#)',
    (change) => {
      const image = crashedImage(1);
      change(openVolume(image));
      expect(LogHeader.fields.n.get(image, 2 * BLOCK)).toBe(0);
      expect(codesOf(openVolume(image))).toEqual([]);
      expect(openVolume(image).stat('/new').size).toBe(12);
    },
  );

  it.each([{ n: 31 }, { n: -1 }, { n: 1, block: [1] }])(
    'is not replayed if its header is %j',
    (header) => {
      const image = crashedImage(0);
      image.set(LogHeader.encode(header), 2 * BLOCK);
      const volume = openVolume(image);
      expect(volume.readdir('/')).toEqual([]);
      expect(codesOf(volume)).toEqual(['log-invalid']);
      expect(volume.repair().remaining).toEqual([]);
    },
  );
});

describe('the double-indirect layout', () => {
  it.each([12, 13, 267, 268, 900])(
    'is detected from the pointers of a file of %i blocks',
    (blocks) => {
      const content = seeded(blocks).bytes(blocks * BLOCK);
      const volume = formatVolume({
        type: 'xv6',
        size: 2 << 20,
        options: { 'double-indirect': 'yes' },
      });
      volume.writeFile('/big', content);
      const unmarked = openVolume(volume.bytes.fill(0, 2 * BLOCK - 16, 2 * BLOCK));
      expect(unmarked.info().details.doubleIndirect).toBe(true);
      expect(Buffer.compare(unmarked.readFile('/big'), content)).toBe(0);
      expect(codesOf(unmarked)).toEqual([]);
    },
  );

  it('is not suggested by content that looks like an indirect block', () => {
    const content = new Uint8Array(12 * BLOCK);
    content[11 * BLOCK] = 100;
    const volume = formatVolume({ type: 'xv6' });
    volume.writeFile('/twelve', content);
    expect(openVolume(volume.bytes).info().details.doubleIndirect).toBe(false);
  });
});

it("accepts the block that xv6's mkfs adds to a full root's size", () => {
  const volume = formatVolume({ type: 'xv6' });
  for (let file = 0; file < 62; file++) volume.writeFile(`/f${file}`, '');
  volume.mount.change(() => volume.mount.fs.nodes.setSize(1, 2 * BLOCK));
  expect(codesOf(volume)).toEqual([]);
  volume.writeFile('/fourteen-bytes', '');
  expect(codesOf(volume)).toEqual([]);
  expect(volume.readdir('/')).toContain('fourteen-bytes');
});

it('reads the old layout with its log at the end', () => {
  const { bytes } = formatVolume({ type: 'xv6', options: { variant: 'old', log: '10' } });
  expect([...new Uint32Array(bytes.buffer, 512, 4)]).toEqual([1024, 985, 200, 10]);
  expect(openVolume(bytes).info()).toMatchObject({ freeBlocks: 984, details: { variant: 'old' } });
});

describe('an x86 superblock with a wrong start, whose counts fit the old layout too', () => {
  const damaged = (...words) => {
    const volume = formatVolume({ type: 'xv6', options: { variant: 'x86' } });
    volume.writeFile('/f', 'precious');
    const bytes = volume.bytes.slice();
    for (const word of words) new Uint32Array(bytes.buffer, 512)[word] = 999_999;
    return { bytes, sound: Buffer.from(volume.bytes) };
  };

  it.each([4, 5, 6])('is mended in word %i alone', (word) => {
    const { bytes, sound } = damaged(word);
    const volume = openVolume(bytes);
    expect(volume.repair()).toMatchObject({
      repaired: [{ code: 'geometry-invalid' }],
      remaining: [],
    });
    expect(sound.equals(volume.bytes)).toBe(true);
  });

  it('is refused with two', () => {
    expect(() => openVolume(damaged(5, 6).bytes, { type: 'xv6' })).toThrow('no xv6 volume');
  });
});

it.each([
  ['riscv', BLOCK + 4],
  ['x86', 512],
  ['old', 512],
])("mends a size that is too small from the image's length: %s", (variant, offset) => {
  const volume = formatVolume({ type: 'xv6', options: { variant } });
  volume.writeFile('/f', 'x'.repeat(70_000));
  const bytes = volume.bytes.slice();
  new DataView(bytes.buffer).setUint32(offset, 100, true);
  const damaged = openVolume(bytes);
  expect(damaged.repair().remaining).toEqual([]);
  expect(Buffer.from(volume.bytes).equals(damaged.bytes)).toBe(true);
});
