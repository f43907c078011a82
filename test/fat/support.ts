import { createHash } from 'node:crypto';
import {
  closeSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  readFileSync,
  readdirSync,
  rmSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { formatVolume, openVolume } from '@fs/core';
import { Volume, mountDevice } from '@fs/core/engine';
import { Transaction } from '@fs/core/parts';
import { expect } from 'vitest';
import { bytesSource } from '../../packages/core/src/device/device.js';
import { MemoryDevice } from '../../packages/core/src/device/memory.js';
import { decodeGeometry } from '../../packages/core/src/formats/fat/boot-sector.js';
import { FatVolume } from '../../packages/core/src/formats/fat/volume.js';
import { seeded } from '../support/random.js';
import { runTool } from '../support/run.js';

export const KIB = 1024;
export const MIB = 1024 * KIB;
export const TIME = 1_700_000_000;

const env = { LC_ALL: 'C.UTF-8', TZ: 'UTC' };

/** Runs an outside program that has to succeed. */
export function tool(name, ...args) {
  const { status, stdout, stderr } = runTool(name, args, { env });
  expect(status, `${name} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

const BLANK = Buffer.alloc(64 * KIB);

/** Writes an image, given as bytes or as a device, to a sparse file. */
export function save(path, image) {
  const source = image instanceof Uint8Array ? bytesSource(image) : image;
  const file = openSync(path, 'w');
  const piece = Buffer.alloc(BLANK.length);
  for (let at = 0; at < source.size; at += piece.length) {
    source.read(at, piece);
    if (!BLANK.equals(piece)) writeSync(file, piece, 0, piece.length, at);
  }
  ftruncateSync(file, source.size);
  closeSync(file);
  return path;
}

/** fsck.fat's exit code, and all that it says besides its version and its summary. */
export function fsckFat(path) {
  const { status, stdout, stderr } = runTool('fsck.fat', ['-n', path], { env });
  const lines = (stdout + stderr).split('\n');
  const said = lines.filter(
    (line) => line && !/^fsck\.fat \d|: \d+ files, \d+\/\d+ clusters$/.test(line),
  );
  return { status, said: said.join('\n') };
}

export const SILENT = { status: 0, said: '' };

export const digest = (bytes) => createHash('md5').update(bytes).digest('hex');

/** Each path with its content's digest, `dir`, or null if it cannot be read. */
export function treeOf(volume) {
  const read = (path) => {
    try {
      return digest(volume.readFile(path));
    } catch (error) {
      if (error.name !== 'FsError') throw error;
      return null;
    }
  };
  const all = volume.list('/', { recursive: true });
  return Object.fromEntries(
    all.map(({ path, type }) => [path, type === 'dir' ? type : read(path)]),
  );
}

export function treeOfFolder(folder) {
  return Object.fromEntries(
    readdirSync(folder, { recursive: true, withFileTypes: true }).map((entry) => {
      const path = join(entry.parentPath, entry.name);
      return [path.slice(folder.length), entry.isDirectory() ? 'dir' : digest(readFileSync(path))];
    }),
  );
}

/** The tree as mtools or 7z reads it. */
export function treeReadBy(reader, image) {
  const out = `${image}.out`;
  rmSync(out, { recursive: true, force: true });
  mkdirSync(out);
  if (reader === '7z') tool('7z', 'x', '-tfat', `-o${out}`, image);
  else tool('mcopy', '-s', '-n', '-i', image, '::/', out);
  return treeOfFolder(out);
}

export const errorsOf = (findings) => findings.filter(({ severity }) => severity === 'error');
export const codesOf = (findings) => [...new Set(findings.map(({ code }) => code))].sort();

export const SMALL = {
  fat12: { type: 'fat12', size: 360 * KIB },
  fat16: { type: 'fat16', size: 2200 * KIB },
  fat32: { type: 'fat32', size: 33 * MIB },
};

/** A volume with a label, short and long names, nested directories and a fragmented file. */
export function sampleVolume(type) {
  const random = seeded(7);
  const volume = formatVolume({ ...SMALL[type], label: 'SAMPLE', time: TIME });
  const cluster = type === 'fat12' ? 1024 : 512;
  volume.transaction(() => {
    volume.writeFile('/A.TXT', random.bytes(3 * cluster));
    volume.writeFile('/B.TXT', random.bytes(2 * cluster - 5));
    volume.mkdir('/DIR/SUB', { recursive: true });
    volume.writeFile('/DIR/SUB/deep.bin', random.bytes(100));
    volume.writeFile('/A long file name.txt', random.bytes(700));
    volume.writeFile('/A long file name, too.txt', random.bytes(10));
    volume.writeFile('/EMPTY', '');
    for (let index = 0; index < 12; index++) {
      volume.writeFile(`/DIR/Entry number ${index}.dat`, random.bytes(random.below(1500)));
    }
    volume.appendFile('/A.TXT', random.bytes(cluster + 1));
  });
  return volume;
}

/** Lets `change` damage an image through the format's own parts. Every FAT gets its changes. */
export function tamper(bytes, change) {
  const disk = new Transaction(new MemoryDevice(bytes));
  const fat = new FatVolume(disk, decodeGeometry(bytes), 0);
  const paths = new Volume(mountDevice(new MemoryDevice(bytes), { type: 'fat' }));
  const entry = (path) => paths.find(path).node;
  const cluster = (path) => fat.clusterOf(entry(path));
  const content = (path) => fat.geometry.origin + cluster(path) * fat.geometry.blockSize;
  change({ disk, fat, table: fat.table, geometry: fat.geometry, entry, cluster, content });
  fat.table.mirror();
  disk.save();
  return openVolume(bytes, { time: TIME });
}
