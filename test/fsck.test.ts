import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { formatVolume } from '@fs/core';
import { describe, expect, it } from 'vitest';
import { damaged } from './support/damage.js';
import { ROOT } from './support/needs.js';
import { seeded } from './support/random.js';
import { parseAs } from './support/schemas.js';
import { sha256 } from './support/tree.js';
import { workspace } from './support/workspace.js';

const DATA = seeded(1).bytes(3000);
const HOSTILE = '<a>&%\n::x\x1b';

function sample() {
  const volume = formatVolume({ type: 'contig', size: 100_000 });
  volume.mkdir('/d');
  volume.writeFile('/d/data', DATA);
  volume.writeFile(`/${HOSTILE}`, 'x');
  return volume;
}

const leaky = () => damaged(sample(), ({ fs }) => fs.space.map.mark(100, 11, true));
const findingsOf = ({ stdout }) =>
  parseAs('fsck', stdout).images.flatMap(({ findings }) => findings);

describe('fs-fsck', () => {
  it('names blocks, offset, cause and repair, and changes nothing', () => {
    const image = leaky();
    const { attempt, read } = workspace({ i: image });
    const text = attempt('fs-fsck i');
    expect(text.status).toBe(4);
    expect(text.stdout).toMatch(
      /^error block-leaked: blocks 100-110 .*\n.*byte 1036.*\n.*usual cause.*\n.*-y would.*\ni: contig, 1 error/,
    );
    expect(findingsOf(attempt('fs-fsck --format json i'))).toMatchObject([
      { code: 'block-leaked', blocks: [[100, 110]], paths: [], offset: 1036 },
    ]);
    expect(attempt('fs-fsck --ignore block-leaked -y i').status).toBe(0);
    expect(sha256(read('i'))).toBe(sha256(image));
  });

  it('repairs, is then clean, and undoes to the exact bytes', () => {
    const image = leaky();
    const { attempt, ok, read } = workspace({ i: image });
    expect(attempt('fs-fsck -y --undo u i')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^repaired block-leaked[^]*1 repaired, clean/),
    });
    ok('fs-fsck -y i');
    ok('fs-ops i undo u');
    expect(sha256(read('i'))).toBe(sha256(image));
  });

  it('fails on warnings only with --strict, and shows notes only with -v', () => {
    const warned = damaged(formatVolume({ type: 'flat' }), ({ disk }) => disk.fill(0, 1, 1));
    const noted = damaged(sample(), ({ poke, areaOf }) =>
      poke(areaOf('vcb'), { numFreeBlocks: 1 }),
    );
    const { attempt, ok } = workspace({ warned, noted });
    expect(ok('fs-fsck warned')).toMatch(/^warning map-untidy/);
    expect(attempt('fs-fsck --strict warned').status).toBe(4);
    expect(ok('fs-fsck --strict noted')).not.toMatch(/free-count/);
    expect(ok('fs-fsck -v noted')).toMatch(/^note free-count/);
  });

  it('checks a class at once, a line each, past images that it cannot read', () => {
    const { attempt } = workspace({
      good: gzipSync(sample().bytes),
      bad: leaky(),
      blank: new Uint8Array(5000),
      header: sample().bytes.fill(0, 512),
    });
    const { status, stdout } = attempt('fs-fsck good missing bad blank header');
    expect(status).toBe(12);
    expect(stdout.split('\n')).toEqual(
      [
        /^good: contig, clean/,
        /^missing: could not check/,
        /^bad: .*block-leaked/,
        /^blank: .*blank/,
        /^header: .*partition header/,
        /^5 volumes: 1 clean, 1 damaged, 3 could not/,
        /^$/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  it('keeps names as text in JUnit and GitHub annotations', () => {
    const image = damaged(sample(), ({ fs, blockOf }) =>
      fs.space.map.mark(blockOf(`/${HOSTILE}`), 1, false),
    );
    const { attempt, read } = workspace({ 'a,b': image });
    expect(attempt('fs-fsck --format junit -o r.xml a,b missing').status).toBe(12);
    expect(read('r.xml').toString()).toMatch(
      /tests="2" failures="1" errors="1"[^]*<failure[^]*\/&#60;a&#62;&#38;%\\x0A::x\\x1B/,
    );
    const lines = attempt('fs-fsck --format github a,b').stdout.trimEnd().split('\n');
    expect(lines).toEqual([
      expect.stringMatching(/^::error file=a%2Cb,title=block-marked-free::.*%25\\x0A::x\\x1B$/),
      'fs-fsck: a,b: 1 error',
    ]);
  });

  it('says that an empty flat volume may just be a blank file', () => {
    expect(workspace({ i: new Uint8Array(16 << 20) }).ok('fs-fsck i')).toMatch(
      /flat, clean.*blank file/,
    );
  });

  it('refuses wrong usage with 16', () => {
    const { refuses } = workspace({ i: sample().bytes });
    refuses('fs-fsck', /missing/, 16);
    refuses('fs-fsck -n -y i', /cannot be used with/, 16);
    refuses('fs-fsck --undo u i', /-y/, 16);
    refuses('fs-fsck --ignore block-leak i', /did you mean "block-leaked"/, 16);
  });

  it('refuses a report that cannot be written, or would destroy another file, before it repairs', () => {
    const { refuses, attempt, read } = workspace({ i: leaky(), m: '{"version": 1}' });
    refuses('fs-fsck -o i i', /image itself/, 8);
    refuses('fs-fsck -y --undo same -o ./same i', /given twice/, 8);
    refuses('fs-fsck --expect m -o m i', /given twice/, 8);
    refuses('fs-fsck -y -o missing/report i', /no such file/, 8);
    attempt('fs-fsck -o report.json i');
    expect(parseAs('fsck', read('report.json')).images[0].status).toBe('damaged');
  });
});

describe('fs-fsck --against', () => {
  it('gives the first differing byte and its block, and what is missing or extra', () => {
    const volume = sample();
    const changed = DATA.slice();
    changed[1100] ^= 1;
    const { attempt } = workspace({ i: volume.bytes, 'host/d/data': changed, 'host/other': '' });
    const result = attempt('fs-fsck --format json --against host i');
    const [differs, ...rest] = findingsOf(result);
    expect(result.status).toBe(4);
    expect(differs).toMatchObject({
      code: 'content-differs',
      paths: ['/d/data'],
      message: expect.stringContaining('byte 1100'),
    });
    expect(volume.bytes[differs.offset]).toBe(DATA[1100]);
    expect(differs.blocks).toEqual([Array(2).fill(Math.floor(differs.offset / 512) - 1)]);
    expect(rest.map(({ code, paths }) => [code, ...paths])).toEqual([
      ['path-missing', '/other'],
      ['path-unexpected', `/${HOSTILE}`],
    ]);
  });
});

describe('fs-fsck --expect', () => {
  it('takes the manifest of fs-ops, however it was saved', () => {
    const { ok, write, attempt } = workspace({ i: sample().bytes });
    const text = ok('fs-ops i manifest');
    expect(parseAs('manifest', text).paths).toContainEqual({
      path: '/d/data',
      type: 'file',
      size: 3000,
      sha256: sha256(DATA),
    });
    const windows = `\ufeff${text.replaceAll('\n', '\r\n').replace(/[0-9a-f]{64}/g, (hash) => hash.toUpperCase())}`;
    for (const saved of [text, windows, Buffer.from(windows, 'utf16le')]) {
      write('m.json', saved);
      ok('fs-fsck --expect m.json i');
    }
    ok('fs-ops i write -f /d/data -', { input: DATA.toReversed() });
    ok('fs-ops i touch /new');
    const codes = findingsOf(attempt('fs-fsck --format json --expect m.json i')).map(
      ({ code }) => code,
    );
    expect(codes).toEqual(['volume-differs', 'content-differs', 'path-unexpected']);
  });

  it('still takes a manifest of version 1', () => {
    const files = ['test/fixtures/v1.manifest.json', 'images/contig.img.gz'].map((file) =>
      join(ROOT, file),
    );
    expect(workspace().ok(['fs-fsck', '--expect', ...files])).toMatch(/clean/);
  });

  it('checks only what a manifest says', () => {
    const manifest = (rest) =>
      JSON.stringify({ version: 1, paths: [{ path: '/d/data', size: 3000 }], ...rest });
    const { ok, attempt } = workspace({
      i: sample().bytes,
      few: manifest({}),
      roomy: manifest({ free: { minBytes: 1e6 } }),
    });
    ok('fs-fsck --expect few i');
    expect(attempt('fs-fsck --expect roomy i')).toMatchObject({
      status: 4,
      stdout: expect.stringContaining('asks for 1000000'),
    });
  });

  it('names the place and the fix in a bad manifest', () => {
    const { refuses } = workspace({
      i: sample().bytes,
      m: '{"version": 1,\n"paths": [{"path": "/a", "sha265": ""}]}',
      v: '{"version": 2}',
    });
    refuses('fs-fsck --expect m i', /m: line 2.*did you mean "sha256"/, 8);
    refuses('fs-fsck --expect v i', /version/, 8);
  });
});
