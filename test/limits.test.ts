import { formatVolume, openVolume } from '@fs/core';
import { LIMITS } from '@fs/core/base';
import { createNode, u32 } from '@fs/core/parts';
import { describe, expect, it, vi } from 'vitest';
import { InodeDirectories } from '../packages/core/src/formats/inode/directories.js';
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

  it('have many second entries dropped in one pass over their directory', () => {
    const volume = formatVolume();
    volume.writeFile('/f', '');
    const bytes = damaged(volume, ({ fs, find }) => {
      for (let copy = 0; copy < 300; copy++) fs.table.link(fs.root, `f${copy}`, find('/f').node);
    });
    const list = vi.spyOn(InodeDirectories.prototype, 'list');
    expect(openVolume(bytes).repair().remaining).toEqual([]);
    expect(list.mock.calls.length).toBeLessThan(20);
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
