import { symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { openVolume } from '@fs/core';
import { describe, expect, it } from 'vitest';
import { lacks } from './support/needs.js';
import { seeded } from './support/random.js';
import { run, runTool } from './support/run.js';
import { sha256 } from './support/tree.js';
import { workspace } from './support/workspace.js';

const TYPES = ['inode', 'contig', 'chain', 'sfs', 'flat', 'xv6', 'minix', 'fat', 'ext2'];
const FILES = { 'in/b.txt': 'text', 'in/a.bin': seeded(1).bytes(70_000), 'in/empty': '' };
const EPOCH = { SOURCE_DATE_EPOCH: '1700000000' };

it.each(['fs-mkfs', 'fs-fsck', 'fs-ops', 'fs-explain', 'fs-hexdump', 'fs-layout'])(
  '%s has help with examples, and a version',
  (program) => {
    expect(run(program, ['--help'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Examples:'),
    });
    expect(run(program, ['--version']).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
    expect(run(program, ['--nonsense']).status).toBe(program === 'fs-fsck' ? 16 : 2);
  },
);

it('finds a partition in the programs that only look', () => {
  const { ok, attempt } = workspace();
  ok('fs-mkfs -t contig -s 3M -O table=mbr disk');
  expect(ok('fs-hexdump --partition 1 -c 1 disk')).toMatch(/^100000: .*CSC-415/);
  expect(attempt('fs-layout infer --partition 1 disk').stderr).toContain('built-in format contig');
});

describe('fs-mkfs', () => {
  it("makes the same image from its defaults, its flags and the course's form", () => {
    const { ok, read } = workspace();
    expect(ok('fs-mkfs a', { env: EPOCH })).toMatch(/blocks +4086/);
    expect(ok('fs-mkfs -q -t inode -b 4k -N 400 -s 16M b', { env: EPOCH })).toBe('');
    ok('fs-mkfs 4 400 c', { env: EPOCH });
    expect(new Set(['a', 'b', 'c'].map((name) => sha256(read(name)))).size).toBe(1);
  });

  it('refuses a bad value with the valid ones', () => {
    const { refuses } = workspace({ taken: 'x' });
    refuses('fs-mkfs -b 4 a', /1k to 63k.*-b 4k/, 2);
    refuses('fs-mkfs 64 400 a', /1k to 63k/, 2);
    refuses('fs-mkfs -N 65536 a', /from 2 to 65535/, 2);
    refuses('fs-mkfs -O inode-size=50 a', /55 or 47/, 2);
    refuses('fs-mkfs -O variant=x a', /no option "variant"; it has inode-size/, 2);
    refuses('fs-mkfs -s 1M a', /always 16 MiB/, 2);
    refuses('fs-mkfs -s big a', /4k, 16M/, 2);
    refuses('fs-mkfs -t contig -b 256 a', /from 512/, 2);
    refuses('fs-mkfs -t contig -s 4k a', /too few/);
    refuses('fs-mkfs -d missing a', /missing: no such/);
    refuses('fs-mkfs taken', /-f/);
  });

  it.each(TYPES)('builds %s from a folder, the same in any order, zone and host time', (type) => {
    const hashes = [Object.entries(FILES), Object.entries(FILES).reverse()].map((files, index) => {
      const { ok, read, cwd } = workspace(Object.fromEntries(files));
      utimesSync(join(cwd, 'in/b.txt'), 1_800_000_000 + index, 1_800_000_000 + index);
      ok(`fs-mkfs -t ${type} -s auto -d in a.img`, {
        env: { ...EPOCH, TZ: ['UTC', 'Asia/Tokyo'][index] },
      });
      if (index === 0) expect(ok('fs-fsck --strict --against in a.img')).toMatch(`a.img: ${type}`);
      return sha256(read('a.img'));
    });
    expect(hashes[0]).toBe(hashes[1]);
  });

  it.each(['contig', 'xv6', 'fat', 'ext2'])(
    'finds a tight size for %s, and leaves headroom',
    (type) => {
      const { ok, read } = workspace(FILES);
      ok(`fs-mkfs -t ${type} -s auto -d in tight.img`);
      ok(`fs-mkfs -t ${type} -s auto --headroom 1M -d in roomy.img`);
      const [tight, roomy] = ['tight.img', 'roomy.img'].map(
        (name) => openVolume(read(name)).info().freeBytes,
      );
      expect(tight).toBeLessThan(16 << 10);
      expect(roomy).toBeGreaterThanOrEqual(1 << 20);
      expect(roomy).toBeLessThan((1 << 20) + (32 << 10));
    },
  );

  it('finds a size that lies just below the limit of the format', () => {
    const { ok, attempt } = workspace({ 'in/a': Buffer.alloc(3500 << 10, 1) });
    ok('fs-mkfs -t fat12 -b 1024 -s auto -d in a.img');
    ok('fs-fsck --strict --against in a.img');
    expect(attempt('fs-mkfs -t fat12 -b 512 -s auto -d in b.img').stderr).toMatch(
      /too large for FAT12/,
    );
  });

  it('reports all that does not fit at once, with the size that would do', () => {
    const { attempt, ok, cwd } = workspace({
      'in/Same': '',
      'in/same': '',
      'in/a:b': '',
      'in/big': new Uint8Array(300_000).fill(1),
      'fits/big': new Uint8Array(300_000).fill(1),
    });
    symlinkSync('big', join(cwd, 'in/link'));
    const { status, stderr } = attempt('fs-mkfs -t fat -s 128k -d in a.img');
    expect(status).toBe(1);
    for (const part of ['/a:b:', '/link: ', '/same: ', 'no space left', '4 problems'])
      expect(stderr).toContain(part);
    ok(`fs-mkfs -t fat -s ${/-s (\d+k)/.exec(stderr)[1]} -d fits a.img`);
  });

  it('says how many i-nodes would do', () => {
    const { attempt, ok } = workspace(FILES);
    const { stderr } = attempt('fs-mkfs -N 2 -d in a.img');
    expect(stderr).toMatch(/no free i-node/);
    ok(`fs-mkfs -N ${/-N (\d+)/.exec(stderr)[1]} -d in a.img`);
  });

  describe.skipIf(lacks('tar'))('with a tar', () => {
    it('fills a teaching format', () => {
      const { ok, cwd } = workspace({ ...FILES, 'in/sub/deep': 'x' });
      runTool('tar', ['czf', 'in.tar.gz', '-C', 'in', '.'], { cwd });
      ok('fs-mkfs -t chain -d in.tar.gz a.img');
      expect(ok('fs-fsck --against in a.img')).toMatch(/clean/);
    });
  });
});
