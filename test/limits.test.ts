import { describe, expect, it } from 'vitest';
import { LIMITS } from '@fs/core/base/limits';
import { formatVolume, openVolume } from '@fs/core/index';
import { createNode } from '@fs/core/parts/edits';
import { u32 } from '@fs/core/record/types';
import { damaged } from './support/damage.js';

const overLimit = expect.objectContaining({ code: 'ELIMIT' });

function nested(depth) {
  const volume = formatVolume({ type: 'xv6', size: 4 << 20, inodeCount: depth + 10 });
  return damaged(volume, ({ fs }) => {
    for (let level = 0, parent = fs.root; level < depth; level++)
      parent = createNode(fs, parent, 'd', { type: 'dir' }).node;
  });
}

describe('untrusted images', () => {
  it('may be as deep as the limit, for every operation', () => {
    const volume = openVolume(nested(LIMITS.depth));
    expect(volume.check()).toEqual([]);
    expect(() => volume.mkdir('/d'.repeat(LIMITS.depth + 1))).toThrow(overLimit);
    volume.mkdir('/other');
    expect(() => volume.rename('/d', '/other/d')).toThrow(overLimit);
    volume.rm('/d', { recursive: true });
    expect(volume.readdir('/')).toEqual(['other']);
  });

  it('are refused when they are deeper', () => {
    expect(() => openVolume(nested(LIMITS.depth + 1)).check()).toThrow(overLimit);
  });

  it('are refused when their files claim the same blocks without end', () => {
    const volume = formatVolume({ type: 'xv6', inodeCount: 8000 });
    const bomb = damaged(volume, ({ fs, disk, poke }) => {
      for (let slot = 0; slot < 256; slot++) disk.set(u32, 1900 * 1024 + 4 * slot, 1901);
      const addrs = [...Array(12).fill(0), 1900];
      for (let node = 2; node < 8000; node++)
        poke(fs.nodes.areasOf(node)[0], { type: 2, size: 1, addrs });
    });
    expect(() => openVolume(bomb).check()).toThrow(overLimit);
  });
});
