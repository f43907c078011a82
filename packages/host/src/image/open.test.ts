import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { readBytes } from '@fs/core/parts';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../../../../test/support/needs.js';
import { seeded } from '../../../../test/support/random.js';
import { scratch } from '../../../../test/support/run.js';
import { bytesSource } from '../../../core/src/device/device.js';
import { spoolFile } from '../archive/spool.js';
import { hostEnvironment } from '../environment.js';
import { createImageFile } from './create.js';
import { ownIdentity } from './lock.js';
import { openImageFile } from './open.js';
import { applyUndo, recordingUndo } from './undo.js';

const failure = (code, message = /./) =>
  expect.objectContaining({ code, message: expect.stringMatching(message) });

function put(device, offset, text, size = Math.max(device.size, offset + text.length)) {
  const source = bytesSource(Buffer.from(text));
  device.commit({
    size,
    patches: [{ offset, length: text.length, source, from: 0, unused: false }],
  });
}

function using(path, options, action) {
  const image = openImageFile(path, { sync: false, ...options });
  try {
    return action(image);
  } finally {
    image.close();
  }
}

const bytesIn = (path, options) =>
  using(path, options, (image) => Buffer.from(readBytes(image, 0, image.size)));

function imageOf(content, name = 'a.img') {
  const folder = scratch();
  fs.writeFileSync(join(folder, name), content);
  return { folder, path: join(folder, name) };
}

describe('an image file', () => {
  test.each(['a.img', 'n'.repeat(255)])('changes, with nothing left beside it', (name) => {
    const { folder, path } = imageOf('hello world', name);
    using(path, { write: true, sync: true }, (image) => put(image, 6, 'there!'));
    expect(fs.readFileSync(path, 'utf8')).toBe('hello there!');
    expect(fs.readdirSync(folder)).toEqual([name]);
    expect(using(path, {}, (image) => image.commit)).toBeUndefined();
  });

  test('cannot be read once it is closed', () => {
    const image = using(imageOf('hello').path, {}, (opened) => opened);
    expect(() => readBytes(image, 0, 1)).toThrow(failure('EBADF'));
  });

  test('is refused in one line if it is missing, a folder or no regular file', () => {
    const folder = scratch();
    expect(() => openImageFile(join(folder, 'no'))).toThrow(failure('ENOENT', /no: no such file/));
    expect(() => openImageFile(folder)).toThrow(failure('EISDIR'));
    expect(() => openImageFile('-', { write: true })).toThrow(failure('EROFS', /standard input/));
  });
});

describe('gzip', () => {
  const random = seeded(1);
  const [first, second] = [Buffer.from(random.bytes(1_300_000)), Buffer.alloc(700_001, 5)];
  const blank = Buffer.alloc(20 << 20);

  test.each([
    ['one member', gzipSync(first), first],
    ['two', Buffer.concat([gzipSync(first), gzipSync(second)]), Buffer.concat([first, second])],
    ['padding', Buffer.concat([gzipSync(second), Buffer.alloc(600_000)]), second],
    ['little padding', Buffer.concat([gzipSync(second), Buffer.alloc(9)]), second],
    [
      'much in a member that is not the last',
      Buffer.concat([gzipSync(blank), gzipSync('')]),
      blank,
    ],
    ['nothing', gzipSync(''), Buffer.alloc(0)],
  ])('with %s is read', (_what, packed, bytes) => {
    expect(bytesIn(imageOf(packed).path).equals(bytes)).toBe(true);
  });

  test('larger than what is kept in memory is read', () => {
    const bytes = Buffer.alloc(40 << 20);
    for (let at = 0; at < bytes.length; at += 70_001) bytes.writeUInt32LE(at + 1, at);
    expect(bytesIn(imageOf(gzipSync(bytes, { level: 1 })).path).equals(bytes)).toBe(true);
  });

  test.each([
    ['small', second],
    ['large', first],
  ])('that is %s has its end checked', (_what, bytes) => {
    const packed = gzipSync(bytes);
    const flipped = (at) =>
      packed.map((byte, index) => (index === packed.length + at ? ~byte : byte));
    for (const [bad, message] of [
      [flipped(-8), /incorrect data check/],
      [flipped(-1), /incorrect length check/],
      [packed.subarray(0, -8), /unexpected end of file/],
      [packed.subarray(0, 3), /unexpected end of file/],
      [Buffer.concat([packed, Buffer.from('garbage')]), /incorrect header check/],
    ]) {
      expect(() => openImageFile(imageOf(bad).path)).toThrow(failure('EIO', message));
    }
  });

  test('is refused for writing, when cut short or damaged, and past the limit', () => {
    const packed = gzipSync(first);
    const { path, folder } = imageOf(packed);
    expect(() => openImageFile(path, { write: true })).toThrow(failure('EROFS', /gunzip/));
    expect(() => spoolFile(path, { limit: 1e6, unpack: true })).toThrow(failure('ELIMIT'));
    for (const bad of [packed.subarray(0, -3), Buffer.from(packed).fill(9, 5000, 5001)]) {
      fs.writeFileSync(path, bad);
      expect(() => openImageFile(path)).toThrow(failure('EIO', /gzip data is damaged/));
    }
    expect(fs.readdirSync(folder)).toEqual(['a.img']);
  });
});

describe('the lock', () => {
  function plant(path, access, identity) {
    const { pid, started, machine } = { ...ownIdentity(), ...identity };
    fs.mkdirSync(`${path}.fs-lock`, { recursive: true });
    fs.writeFileSync(`${path}.fs-lock/0-${access}-${pid}-${started}-${machine}`, '');
  }

  test('of a process that has ended, or whose number was used again, is cleared', () => {
    const { folder, path } = imageOf('old');
    plant(path, 'write', { pid: spawnSync(process.execPath, ['-v']).pid });
    if (process.platform === 'linux') plant(path, 'read', { started: 1 });
    expect(String(bytesIn(path))).toBe('old');
    using(path, { write: true }, (image) => put(image, 0, 'new'));
    expect(fs.readdirSync(folder)).toEqual(['a.img']);
  });

  test('of another machine is respected, through a symbolic link too', () => {
    const { folder, path } = imageOf('old');
    const link = join(folder, 'link');
    fs.symlinkSync(path, link);
    plant(path, 'read', { machine: 'elsewhere' });
    expect(String(bytesIn(link, { patience: 5 }))).toBe('old');
    const busy = failure('EBUSY', /elsewhere.*delete .*a\.img\.fs-lock/);
    expect(() => openImageFile(link, { write: true, patience: 5 })).toThrow(busy);
    plant(path, 'write', { machine: 'elsewhere' });
    expect(() => openImageFile(link, { patience: 5 })).toThrow(busy);
    expect(fs.readdirSync(`${path}.fs-lock`)).toHaveLength(2);
  });

  test('never has a process wait for itself', () => {
    const { path } = imageOf('old');
    using(path, { write: true }, () => {
      expect(String(bytesIn(path))).toBe('old');
      expect(() => openImageFile(path, { write: true })).toThrow(failure('EBUSY'));
    });
  });

  test('that cannot be taken stops a writer, and has a reader watch for changes', () => {
    const { path } = imageOf('old');
    fs.writeFileSync(`${path}.fs-lock`, '');
    expect(() => openImageFile(path, { write: true })).toThrow(/cannot put a lock/);
    using(path, {}, (image) => {
      expect(readBytes(image, 0, 1)).toEqual(Uint8Array.of(111));
      fs.utimesSync(path, 5, 5);
      expect(() => readBytes(image, 0, 1)).toThrow(failure('EBUSY'));
    });
  });
});

describe('version 1 files', () => {
  const BEFORE = 'The quick brown fox jumps over the lazy dog';
  const AFTER = 'The quick green fox jumps over the lazy dog, twice';
  const fixture = (name) => join(ROOT, 'test/fixtures', name);

  function interrupted() {
    const { folder, path } = imageOf(AFTER.replace('green', 'grewn'));
    fs.copyFileSync(fixture('v1.fs-journal'), `${path}.fs-journal`);
    return { folder, path };
  }

  test('a journal is read through, and then recovered from', () => {
    const { folder, path } = interrupted();
    const notices = [];
    expect(String(bytesIn(path, { onNotice: (line) => notices.push(line) }))).toBe(BEFORE);
    expect(notices).toEqual([expect.stringMatching(/interrupted; run fs-fsck -y/)]);
    expect(fs.readFileSync(path, 'utf8')).toContain('grewn');
    using(path, { write: true }, () => undefined);
    expect(fs.readFileSync(path, 'utf8')).toBe(BEFORE);
    expect(fs.readdirSync(folder)).toEqual(['a.img']);
  });

  test.each([true, false])('a journal goes with the image that is replaced', (isOwn) => {
    const { folder, path } = interrupted();
    if (!isOwn) fs.writeFileSync(path, 'another');
    createImageFile(path, { force: true, sync: false }, (device) => put(device, 0, 'new'));
    expect(fs.readdirSync(folder)).toEqual(['a.img']);
  });

  test('an undo file is applied', () => {
    const { path } = imageOf(AFTER);
    using(path, { write: true }, (image) => applyUndo(image, fixture('v1.undo')));
    expect(fs.readFileSync(path, 'utf8')).toBe(BEFORE);
  });
});

describe('a new image', () => {
  const options = { sync: false };

  test('is sparse, takes several changes, and appears only at the end', () => {
    const folder = scratch();
    const path = join(folder, 'a.img');
    fs.writeFileSync(`${path}.fs-new`, 'left by a run that was killed');
    createImageFile(path, options, (device) => {
      expect(device.size).toBe(0);
      put(device, 2 ** 32 + 5, 'far', 2 ** 33);
      put(device, 2 ** 32 + 6, 'i');
      expect(fs.existsSync(path)).toBe(false);
    });
    expect(fs.readdirSync(folder)).toEqual(['a.img']);
    expect(fs.statSync(path).size).toBe(2 ** 33);
    expect(fs.statSync(path).blocks).toBeLessThan(1000);
    expect(using(path, {}, (image) => Buffer.from(readBytes(image, 2 ** 32 + 5, 3)))).toEqual(
      Buffer.from('fir'),
    );
  });

  test('replaces a file only with force, through a link, and keeps its mode', () => {
    const { folder, path } = imageOf('old');
    const link = join(folder, 'link');
    fs.symlinkSync('a.img', link);
    fs.chmodSync(path, 0o600);
    expect(() => createImageFile(link, options, expect.unreachable)).toThrow(failure('EEXIST'));
    createImageFile(link, { ...options, force: true }, (device) => put(device, 0, 'new'));
    expect(fs.readFileSync(path, 'utf8')).toBe('new');
    expect(fs.statSync(path).mode & 0o777).toBe(0o600);
  });

  test('that fails leaves the old file and nothing else', () => {
    const { folder, path } = imageOf('old');
    const build = (device) => {
      put(device, 0, 'new');
      throw new Error('no room');
    };
    expect(() => createImageFile(path, { ...options, force: true }, build)).toThrow('no room');
    expect(fs.readFileSync(path, 'utf8')).toBe('old');
    expect(fs.readdirSync(folder)).toEqual(['a.img']);
  });
});

describe('undo', () => {
  const old = Buffer.from(seeded(2).bytes(5 << 20));
  const undo = (path, file) => using(path, { write: true }, (image) => applyUndo(image, file));

  function changed(last = put) {
    const { folder, path } = imageOf(old);
    const file = join(folder, 'undo');
    using(path, { write: true }, (image) => {
      const device = recordingUndo(image, file, { sync: false });
      put(device, 100, 'first change');
      put(device, old.length + 10, 'grown');
      last(device, 105, 'overlaps', undefined, image);
    });
    return { path, file };
  }

  test('restores the bytes and length from before several changes, once', () => {
    const { path, file } = changed();
    undo(path, file);
    expect(fs.readFileSync(path).equals(old)).toBe(true);
    expect(() => undo(path, file)).toThrow(failure('EJOURNAL', /applied already/));
  });

  test('works when the last change was saved but never made', () => {
    const { path, file } = changed((device, offset, text, _size, image) => {
      const before = String(Buffer.from(readBytes(image, offset, 7)));
      put(device, offset, text.slice(0, 7));
      put(image, offset, before);
    });
    undo(path, file);
    expect(fs.readFileSync(path).equals(old)).toBe(true);
  });

  test.each([101, 106, old.length - 1, old.length + 99])('refuses after a change at %i', (at) => {
    const { path, file } = changed();
    using(path, { write: true }, (image) => put(image, at, '#'));
    const before = fs.readFileSync(path);
    expect(() => undo(path, file)).toThrow(failure('EJOURNAL', /has changed since/));
    expect(fs.readFileSync(path).equals(before)).toBe(true);
  });

  test('refuses a file with any one byte damaged', () => {
    const { path, folder } = imageOf('some text');
    const file = join(folder, 'undo');
    using(path, { write: true }, (image) => put(recordingUndo(image, file), 2, 'other'));
    const good = fs.readFileSync(file);
    for (const [at, byte] of good.entries()) {
      fs.writeFileSync(file, Buffer.from(good).fill(byte ^ 0x10, at, at + 1));
      expect(() => undo(path, file)).toThrow(failure('EJOURNAL'));
    }
  });

  test('overwrites no other kind of file', () => {
    const { path } = imageOf(Buffer.alloc(4096));
    using(path, { write: true }, (image) => {
      expect(() => recordingUndo(image, path)).toThrow(failure('EEXIST'));
    });
  });
});

test('SOURCE_DATE_EPOCH stops the clock, and must be whole seconds', () => {
  expect(hostEnvironment('1700000000').now()).toBe(1_700_000_000);
  expect(hostEnvironment('0').latest).toBe(0);
  expect(hostEnvironment('').latest).toBe(Infinity);
  for (const bad of ['yesterday', '-1', '1.5', '1e3', '9'.repeat(20)]) {
    expect(() => hostEnvironment(bad)).toThrow(failure('EINVAL', /SOURCE_DATE_EPOCH/));
  }
});
