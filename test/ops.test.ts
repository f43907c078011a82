import { formatVolume } from '@fs/core';
import { describe, expect, it } from 'vitest';
import { damaged } from './support/damage.js';
import { seeded } from './support/random.js';
import { programPath, runTool } from './support/run.js';
import { parseAs } from './support/schemas.js';
import { workspace } from './support/workspace.js';

const DATA = seeded(1).bytes(50_000);

function filled(options = {}) {
  const volume = formatVolume({ time: 1_700_000_000, ...options });
  volume.mkdir('/a/b', { recursive: true });
  volume.writeFile('/a/f', DATA);
  volume.writeFile('/note', 'text\n');
  return volume;
}

const pathsIn = (ok) => parseAs('dir', ok('fs-ops i dir -R --json')).map(({ path }) => path);

describe('fs-ops', () => {
  it.each(['fat12', 'ext2'])('says so if a directory lies past the end of a %s image', (type) => {
    const volume = formatVolume({ type, size: 1 << 20 });
    volume.writeFile('/first', Buffer.alloc(200_000, 1));
    volume.mkdir('/late');
    volume.writeFile('/late/f', 'text');
    const { attempt } = workspace({ i: volume.bytes.subarray(0, 150_000) });
    expect(attempt('fs-ops i dir /late').stderr).toMatch(/^fs-ops: i: the image is cut short/);
    expect(attempt('fs-ops i read -r /late out')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/some entries may be lost: the image ends before/),
    });
  });

  it('copies files and trees in and out', () => {
    const { ok, read, attempt } = workspace({
      i: formatVolume().bytes,
      'in/x/data': DATA,
      'in/empty': '',
    });
    ok('fs-ops i write -r /tree in');
    ok('fs-ops i write \\tree\\piped -', { input: 'one' });
    ok('fs-ops i write -f /tree/piped -', { input: 'two' });
    ok('fs-ops i read -r /tree out');
    ok('fs-ops i read /tree/x/../piped file');
    expect(Buffer.compare(read('out/x/data'), DATA)).toBe(0);
    expect(Buffer.compare(attempt('fs-ops i read /tree/x/data -').bytes, DATA)).toBe(0);
    expect(`${read('file')} ${ok('fs-ops i cat /tree/piped /tree/empty /tree/piped')}`).toBe(
      'two twotwo',
    );
  });

  it('moves, copies and removes', () => {
    const { ok } = workspace({ i: filled().bytes });
    for (const line of [
      'mkdir -p /c/d',
      'cp -r /a /c',
      'mv /note /c/d',
      'touch /t',
      'del -r /a',
      'rmdir /c/a/b',
      'mv -f /t /c/a/f',
    ]) {
      expect(ok(`fs-ops i ${line}`)).toBe('');
    }
    expect(pathsIn(ok)).toEqual(['/c', '/c/d', '/c/d/note', '/c/a', '/c/a/f']);
    expect(ok('fs-ops i tree /c')).toContain('│   └── note (5 bytes)');
    ok('fs-fsck --strict i');
  });

  it('sets what a format stores, and refuses what it does not', () => {
    const { ok, refuses } = workspace({
      i: filled({ type: 'ext2', size: 1 << 20 }).bytes,
      j: filled({ type: 'fat', size: 1 << 20 }).bytes,
    });
    for (const line of [
      'chmod 4750 /note',
      'chown 70000:5 /note',
      'ln /note /a',
      'ln -s ../note /a/link',
      'mknod /tty c 4 64',
    ])
      ok(`fs-ops i ${line}`);
    expect(parseAs('stat', ok('fs-ops i stat --json /a/note'))).toMatchObject({
      mode: 0o4750,
      uid: 70000,
      gid: 5,
      links: 2,
    });
    expect(ok('fs-ops i stat /tty')).toMatch(/device +4, 64/);
    expect(ok('fs-ops i cat /a/link')).toBe('text\n');
    ok('fs-ops j attrib hidden,system /note');
    ok('fs-ops j mv /a /A');
    expect(ok('fs-ops j stat /note') + ok('fs-ops j ls')).toMatch(/hidden, system[^]*\nA\nnote\n$/);
    refuses('fs-ops j chown 1:1 /note', /cannot store the owner/);
    refuses('fs-ops j ln -s note /l', /no symbolic links/);
    refuses('fs-ops i chown me /note', /1000:1000/, 2);
  });

  it('names a link in a directory after its target, however that is spelled', () => {
    const { ok } = workspace({ i: filled({ type: 'ext2', size: 1 << 20 }).bytes });
    ok('fs-ops i ln \\a\\f /a/b');
    ok('fs-ops i ln -s /a/ /a/b');
    expect(ok('fs-ops i ls /a/b')).toBe('a\nf\n');
  });

  it.skipIf(process.platform === 'win32')('does not take a backslash in a name for a path', () => {
    const { ok, refuses } = workspace({
      i: filled({ type: 'ext2', size: 1 << 20 }).bytes,
      'in/a\\f': 'other',
    });
    ok('fs-ops i write -r /in in');
    for (const command of ['cp -f', 'mv -f', 'ln'])
      refuses(`fs-ops i ${command} /in/a\\f /`, /a\\f: the name holds a \/ or \\/);
    refuses('fs-ops i cp2fs -f in/a\\f', /the name holds/);
    ok('fs-ops i write -r /again in');
    ok('fs-ops i cp -f /in/a\\f /again');
    ok('fs-ops i mv /in/a\\f /plain');
  });

  it('says what is wrong with a host path', () => {
    const { refuses } = workspace({ i: filled().bytes });
    refuses(`fs-ops i cp2l /note ${'x'.repeat(300)}`, /too long for the host/);
    refuses(`fs-ops i write /x ${'x'.repeat(300)}`, /too long for the host/);
  });

  it('gives the facts that the reference program gives', () => {
    const { ok } = workspace({ i: filled().bytes });
    expect(ok('fs-ops i dir /a/b')).toMatch(
      /2023-11-14 22:13:20 UTC[^]*32 bytes[^]*2 used slots\nparent +a \(i-node 1\)\ngrandparent +\/ \(i-node 0\)/,
    );
    expect(ok('fs-ops i dumpe2fs')).toMatch(
      /3 +file +50032 +1 a +\/a\/f +3-9, 11-16 \(last partly used/,
    );
    expect(parseAs('info', ok('fs-ops i info --json'))).toMatchObject({
      blockCount: 4086,
      freeBlocks: 4068,
      freeInodes: 395,
      directories: 3,
      files: 2,
    });
  });

  it('refuses in one line, and leaves the image and the host as they were', () => {
    const { refuses } = workspace({
      i: filled({ inodeCount: 6 }).bytes,
      keep: 'mine',
      huge: new Uint8Array(17 << 20).fill(1),
      'two/a': 'a',
      'two/b': 'b',
    });
    refuses('fs-ops i read /missing keep', /\/missing: no such file/);
    refuses('fs-ops i read /a keep', /is a directory/);
    refuses('fs-ops i read /note i', /image itself/);
    refuses('fs-ops i mkdir /a', /already exists/);
    refuses('fs-ops i mkdir /new /a', /already exists/);
    refuses('fs-ops i write /note keep', /already exists; -f/);
    refuses('fs-ops i write /note/g keep', /\/note is not a directory/);
    refuses('fs-ops i write /fourteen-bytes keep', /name too long.*13/);
    refuses('fs-ops i write /big huge', /no space left/);
    refuses('fs-ops i write -f /note huge', /no space left/);
    refuses('fs-ops i write -r /two two', /no free i-node/);
    refuses('fs-ops i write /x missing', /missing: no such/);
    refuses('fs-ops i write /new/ keep', /not a directory/);
    refuses('fs-ops i del -r /a/b/..', /directory itself/);
    refuses('fs-ops dir i', /image comes first/, 2);
    refuses('fs-ops i rmdir /a', /not empty/);
    refuses('fs-ops i rmdir /', /root/);
    refuses('fs-ops i del /a', /is a directory/);
    refuses('fs-ops i mv /a /a/b', /into itself/);
    refuses('fs-ops i mv /note /a/f', /already exists/);
    refuses('fs-ops i dir /note', /not a directory/);
    refuses('fs-ops keep dir', /keep: not a known file system image/);
    refuses('fs-ops i frobnicate /a', /unknown command/, 2);
    refuses('fs-ops i mkdir', /usage: mkdir/, 2);
  });

  it('copies all that it can from a damaged image, and names the rest', () => {
    const broken = damaged(filled(), ({ poke, recordOf }) =>
      poke(recordOf('/a/f'), { singleAdd: 30000 }),
    );
    const { attempt, read } = workspace({ i: broken });
    expect(attempt('fs-ops i read -r / out')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('/a/f: '),
    });
    expect(read('out/note').toString()).toBe('text\n');
  });

  it('shows names as text, and ends quietly on a closed pipe', () => {
    const volume = filled();
    volume.writeFile('/\x1b[31m\u009b', new Uint8Array(1 << 20));
    volume.cp('/\x1b[31m\u009b', '/-big');
    const { ok, cwd } = workspace({ i: volume.bytes });
    for (const command of ['dir', 'dir --json', 'ls -l', 'tree', 'info', 'manifest']) {
      expect(ok(`fs-ops i ${command}`).replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
    }
    const line = `"${process.execPath}" "${programPath('fs-ops')}" i cat -- -big | head -c 1`;
    expect(runTool('sh', ['-c', line], { cwd })).toMatchObject({ stdout: '\0', stderr: '' });
  });
});

describe('fs-ops shell', () => {
  const script = [
    '# a comment',
    'md "my docs"  # another',
    'cd my\\ docs',
    "cp2fs host.txt 'a b'",
    'touch .hidden',
    'pwd',
    'ls',
    'ls -a',
    'cp2l "a b" back.txt',
    'history',
    'exit',
    'rm never',
  ];

  it.each([
    ['plain', Buffer.from(script.join('\n'))],
    ['with a BOM and CRLF', Buffer.from(`\ufeff${script.join('\r\n')}\r\n`)],
    ['in UTF-16', Buffer.from(`\ufeff${script.join('\r\n')}`, 'utf16le')],
  ])('runs a script, %s', (_form, input) => {
    const { ok, read } = workspace({
      i: formatVolume({ type: 'contig' }).bytes,
      'host.txt': 'text',
    });
    expect(ok('fs-ops i shell', { input })).toMatch(
      /^\/my docs\na b\n\.\n\.\.\n\.hidden\na b\n +1 {2}md "my docs"/,
    );
    expect(read('back.txt').toString()).toBe('text');
  });

  it.runIf(process.platform === 'linux')('takes host names that are not UTF-8', () => {
    const volume = formatVolume();
    volume.writeFile('/caf\udce9', 'text');
    const { ok } = workspace({ i: volume.bytes });
    const input = Buffer.from('cp2l /caf\\xE9\nwrite /back caf\xe9\ncat /back\n', 'latin1');
    expect(ok('fs-ops i shell', { input })).toBe('text');
  });

  it.each([
    ['rm missing', /line 3: missing: no such file/],
    ['md "open', /line 3: a " is never closed/],
    ['sl', /line 3: unknown command "sl"/],
    ['write x -', /line 3: standard input holds the commands/],
  ])('stops at %s', (line, message) => {
    const { attempt, ok } = workspace({ i: formatVolume().bytes });
    expect(attempt('fs-ops i shell', { input: `md first\n\n${line}\nmd second\n` })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(message),
    });
    expect(pathsIn(ok)).toEqual(['/first']);
  });
});
