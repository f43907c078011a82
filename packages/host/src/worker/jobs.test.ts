import * as fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fixedEnvironment } from '@fs/core/base';
import { buildVolume, formatNamed } from '@fs/core/engine';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { seeded } from '../../../../test/support/random.js';
import { scratch } from '../../../../test/support/run.js';
import { MemoryDevice } from '../../../core/src/device/memory.js';
import { linkedFormat } from '../../../core/src/formats/drivers.js';
import { extractTree } from '../extract/tree.js';
import { createImageFile } from '../image/create.js';
import { readHostTree } from '../import/tree.js';
import { openImage } from '../library.js';
import { jobs } from './jobs.js';

/** Plain files, and among them the kinds that the thread has to give back. */
function sourceFolder() {
  const random = seeded(1);
  const root = scratch();
  for (let index = 0; index < 200; index++) {
    fs.mkdirSync(join(root, `d${index % 12}`), { recursive: true });
    const size = random.pick([0, 1, 4096, random.below(9000), random.below(200_000)]);
    fs.writeFileSync(join(root, `d${index % 12}/f${index}`), random.bytes(size), { mode: 0o600 });
  }
  fs.mkdirSync(join(root, 'empty'));
  fs.writeFileSync(join(root, 'big'), random.bytes(1_500_000));
  fs.writeFileSync(join(root, 'blank'), new Uint8Array(4 << 20));
  fs.writeFileSync(Buffer.from(`${root}/d1/raw\xe9`, 'latin1'), 'raw');
  fs.chmodSync(join(root, 'd0/f0'), 0o777);
  return root;
}

const volumeOf = (content, type = 'ext2', destination = undefined) =>
  buildVolume({
    format: linkedFormat(formatNamed(type)),
    type,
    size: 20 << 20,
    content,
    environment: fixedEnvironment(2e9),
    destination,
  });

function imageOf(content, type) {
  const device = new MemoryDevice();
  volumeOf(content, type).saveTo(device);
  return Buffer.from(device.bytes);
}

function alone(work) {
  const spy = vi.spyOn(jobs, 'isWorkerReady').mockReturnValue(false);
  try {
    return work();
  } finally {
    spy.mockRestore();
  }
}

/** Runs work that the worker must have had a share in. */
function shared(task, work) {
  const spy = vi.spyOn(MessagePort.prototype, 'postMessage');
  onTestFinished(() => spy.mockRestore());
  const result = work();
  expect(spy.mock.calls.filter(([message]) => message?.[0] === task).length).toBeGreaterThan(1);
  return result;
}

describe.skipIf(availableParallelism() < 2)('with the worker', () => {
  beforeAll(async () => {
    jobs.startWorker();
    await vi.waitUntil(() => jobs.isWorkerReady(), { timeout: 60_000 });
  });

  test("an error in a task is thrown to the job's caller, and the worker goes on", () => {
    const sent = vi.spyOn(MessagePort.prototype, 'postMessage');
    const giveBadJob = () => jobs.run('copyIn', {}, expect.unreachable);
    expect(() => jobs.during(giveBadJob)).toThrow(/Cannot read properties of undefined/);
    expect(sent).toHaveBeenCalledWith(['copyIn', {}]);
    expect(jobs.isWorkerReady()).toBe(true);
  });

  test('a folder is read as it is without', () => {
    const root = sourceFolder();
    expect(shared('listFolder', () => readHostTree(root))).toEqual(alone(() => readHostTree(root)));
  });

  test.each(['ext2', 'fat16'])('a new %s image has the same bytes, and its holes', (type) => {
    const root = sourceFolder();
    if (type !== 'ext2') fs.rmSync(Buffer.from(`${root}/d1/raw\xe9`, 'latin1'));
    const content = readHostTree(root);
    const make = (path) => {
      createImageFile(path, { sync: false }, (device) =>
        volumeOf(content, type, device).saveTo(device),
      );
      return path;
    };
    const path = shared('copyIn', () => make(join(scratch(), 'a.img')));
    expect(fs.readFileSync(path).equals(imageOf(content, type))).toBe(true);
    const { blocks } = fs.statSync(alone(() => make(join(scratch(), 'a.img'))));
    expect(fs.statSync(path).blocks).toBeLessThan(blocks * 1.05);
  });

  test('content that was foreseen and does not come leaves no trace', () => {
    const path = join(scratch(), 'a.img');
    const content = readHostTree(sourceFolder());
    const fewer = { ...content, children: content.children.slice(-3) };
    createImageFile(path, { sync: false }, (device) => {
      shared('copyIn', () => volumeOf(content, 'ext2', device));
      volumeOf(fewer, 'ext2', device).saveTo(device);
    });
    expect(fs.readFileSync(path).equals(imageOf(fewer))).toBe(true);
  });

  test('a file that shrinks is still named, and no image appears', () => {
    const root = sourceFolder();
    const volume = volumeOf(readHostTree(root));
    fs.truncateSync(join(root, 'big'), 1000);
    const folder = scratch();
    const make = () =>
      createImageFile(join(folder, 'a.img'), {}, (device) => volume.saveTo(device));
    expect(make).toThrow(/big: became shorter/);
    expect(fs.readdirSync(folder)).toEqual([]);
  });

  test('a tree is extracted whole, also over links that lead out of the target', () => {
    const source = readHostTree(sourceFolder());
    const image = join(scratch(), 'a.img');
    // At an offset, since the thread reads the file itself.
    fs.writeFileSync(image, Buffer.concat([Buffer.alloc(512), imageOf(source)]));
    const volume = openImage(image, { offset: 512 });
    onTestFinished(() => volume.close());
    const [target, outside] = [scratch(), scratch()];
    fs.mkdirSync(join(target, 'd0'));
    fs.symlinkSync(join(outside, 'escaped'), join(target, 'd0/f12'));
    shared('copyOut', () =>
      extractTree(volume.mount.fs, volume.find('/'), target, { onProblem: expect.unreachable }),
    );
    expect(fs.readdirSync(outside)).toEqual([]);
    fs.rmdirSync(join(target, 'lost+found'));
    // An image holds the names, content, modes and times, so equal images mean equal trees.
    const { modified } = source.children.find(({ name }) => name === 'd0');
    fs.utimesSync(join(target, 'd0'), modified, modified);
    expect(imageOf(readHostTree(target)).equals(imageOf(source))).toBe(true);
  });
});
