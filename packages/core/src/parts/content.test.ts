import { describe, expect, test } from 'vitest';
import { readBytes } from '../device/device.js';
import { MemoryDevice } from '../device/memory.js';
import { Transaction } from '../device/transaction.js';
import { openContent, resizeContent, snapshotContent, writeContent } from './content.js';
import { NO_BLOCKS, storage } from './mapping/block-map.js';

const BLOCK = 4;
const NODE = 1;
const geometry = { unit: 'block', blockSize: BLOCK, origin: 0, firstData: 1, end: 4 };

/** A file in blocks 1 to 3. The last two are unwritten, and hold what another file left there. */
function preallocated(size) {
  const disk = new Transaction(new MemoryDevice(Buffer.from('....goodOLD1OLD2')));
  const unwritten = new Set([1, 2]);
  const map = {
    ...NO_BLOCKS,
    walk(_node, visit) {
      for (const logical of [0, 1, 2])
        visit(1 + logical, 1, logical, 'data', unwritten.has(logical));
    },
    reserve(_node, from, to, visit) {
      for (let logical = from; logical < to; logical++) {
        if (unwritten.delete(logical)) visit(1 + logical, 1, logical, 'data');
      }
    },
  };
  const nodes = {
    storageOf: () => storage(geometry, map, { holes: 'made' }),
    sizeOf: () => size,
    setSize: (_node, to) => (size = to),
  };
  return { disk, geometry, nodes, unwritten };
}

const textOf = (source) =>
  Buffer.from(readBytes(source, 0, source.size))
    .toString()
    .replaceAll('\0', '_');

describe('unwritten blocks', () => {
  test('read as zeros, also in a snapshot', () => {
    const host = preallocated(12);
    const content = openContent(host, NODE);
    expect(textOf(content)).toBe('good________');
    expect(textOf(snapshotContent(host, content))).toBe('good________');
  });

  test('are holes to whoever copies the file', () => {
    const { segments } = openContent(preallocated(12), NODE);
    expect(segments).toEqual([{ position: 0, offset: BLOCK, length: BLOCK }]);
  });

  test('show nothing stale around a write, and the others stay unwritten', () => {
    const host = preallocated(12);
    writeContent(host, NODE, 5, Buffer.from('xy'));
    expect(textOf(openContent(host, NODE))).toBe('good_xy_____');
    expect([...host.unwritten]).toEqual([2]);
  });

  test('past the size are not touched when the file grows over them', () => {
    const host = preallocated(3);
    resizeContent(host, NODE, 10);
    expect(textOf(openContent(host, NODE))).toBe('goo_______');
    expect(textOf(host.disk)).toBe('....goo_OLD1OLD2');
  });
});
