import { closeSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { openVolume } from '@fs/core';
import { Transaction } from '@fs/core/parts';
import { describe, expect, it } from 'vitest';
import { decodeGeometry } from '../../packages/core/src/formats/fat/boot-sector.js';
import { check as examineInFull } from '../../packages/core/src/fsck/check.js';
import { lacks } from '../support/needs.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/run.js';
import { KIB, SMALL, TIME, errorsOf, fsckFat, sampleVolume, save, treeOf } from './support.js';

const ROUNDS = Number(process.env.FS_ROUNDS ?? 24);
const FIRST = Number(process.env.FS_SEED ?? 0);

/** What fsck.fat rejects and we pass on purpose. */
const TOLERATED = [
  // The specification lets a volume do without; ours is a warning.
  /^There is no backup boot sector/,
  // 4.2 takes bytes from 0x80 on for control characters.
  /label '.*[^ -~].*' stored in .* is not valid/i,
  // Windows leaves the boot sector's copy blank.
  /^There is no label in boot sector|^Label '' stored in boot sector/,
];

/** Ways to damage an image, aimed at the bytes that mean something. */
function mutations(volume, random) {
  const { bytes } = volume;
  const geometry = decodeGeometry(bytes);
  const { width, fatOffset, fatSize, rootOffset, dataOffset, blockSize } = geometry;
  const nodes = volume.list('/', { recursive: true }).map(({ path }) => volume.find(path));
  const entries = nodes.map(({ node }) => node);
  const clusterOf = (node) => bytes[node + 26] + 256 * bytes[node + 27];
  const contents = nodes
    .filter(({ type }) => type === 'dir')
    .map(({ node }) => dataOffset + (clusterOf(node) - 2) * blockSize);
  const slots = [
    rootOffset,
    ...entries.flatMap((node) => [node, node - 32]),
    ...contents.flatMap((at) => [at, at + 32]),
  ];
  const flip = (at) => {
    bytes[at] = random.pick([bytes[at] ^ (1 << random.below(8)), random.below(256), 0, 0xff]);
  };
  const link = (copies) => {
    const at = Math.floor((random.below(50) * width) / 8);
    const value = random.pick([
      random.below(60),
      0,
      1,
      0xffffffff,
      0xfffffff7,
      random.below(2 ** 32),
    ]);
    for (const copy of copies) {
      for (let byte = 0; byte < Math.ceil(width / 8); byte++) {
        bytes[fatOffset + copy * fatSize + at + byte] = value >>> (8 * byte);
      }
    }
  };
  return {
    boot: () => flip(random.between(11, width === 32 ? 89 : 61)),
    reserved: () => flip(random.pick([510, 512, 996, 1000, 1004, 1022, 3072 + random.below(90)])),
    link: () => link([0, 1]),
    'one FAT': () => link([random.below(2)]),
    field: () => flip(random.pick(slots) + random.below(32)),
    attributes: () => flip(random.pick(slots) + random.pick([11, 12])),
    'first byte': () =>
      (bytes[random.pick(slots)] = random.pick([0, 0xe5, 0x20, 0x2e, 0x05, 0x41])),
    cluster: () => (bytes[random.pick(slots) + 26] = random.below(60)),
    'slot copied': () => {
      const from = random.pick(slots);
      bytes.copyWithin(random.pick(slots), from, from + 32);
    },
    sector: () => {
      const at = random.pick([fatOffset, fatOffset + fatSize, rootOffset, ...contents]);
      bytes.set(random.chance(0.5) ? random.bytes(512) : new Uint8Array(512), at);
    },
  };
}

describe.skipIf(lacks('fsck.fat'))('randomly damaged FAT volumes', () => {
  it.each(Object.keys(SMALL))(
    '%s: we find what fsck.fat finds, and it accepts our repair',
    (type) => {
      const { bytes } = sampleVolume(type);
      const path = save(join(scratch(), 'image'), bytes);
      // All that is ever changed lies in the head, so nothing else is copied.
      const head = bytes.slice(0, decodeGeometry(bytes).dataOffset + 600 * KIB);
      const judge = () => {
        const file = openSync(path, 'r+');
        writeSync(file, bytes, 0, head.length, 0);
        closeSync(file);
        const { status, said } = fsckFat(path);
        return status === 0 || TOLERATED.some((pattern) => pattern.test(said)) ? '' : said;
      };
      const pristine = treeOf(openVolume(bytes));
      const failures = [];
      const tally = { repaired: 0, damaged: 0 };
      for (let seed = FIRST; seed < FIRST + ROUNDS; seed++) {
        bytes.set(head);
        const random = seeded(seed);
        const ways = Object.entries(mutations(openVolume(bytes), random));
        const applied = Array.from({ length: random.pick([1, 1, 2, 5]) }, () => random.pick(ways));
        for (const [, mutate] of applied) mutate();
        const failure = examine(bytes, judge, tally, pristine);
        if (failure) failures.push(`seed ${seed} (${applied.map(([name]) => name)}): ${failure}`);
      }
      expect(failures).toEqual([]);
      expect(tally.repaired / tally.damaged).toBeGreaterThan(0.9);
    },
    120_000 + ROUNDS * 1000,
  );
});

/** What went wrong with one damaged image, if anything did. */
function examine(bytes, judge, tally, pristine) {
  const complaint = judge();
  if (complaint) tally.damaged++;
  let volume;
  try {
    volume = openVolume(bytes, { type: 'fat', time: TIME });
  } catch (error) {
    if (error.code !== 'EFORMAT') throw error;
    return complaint ? undefined : `refused: ${error.message}`;
  }
  const findings = volume.check();
  const inFull = examineInFull(new Transaction(volume.mount.device), volume.mount).faults;
  if (findings.length !== inFull.length) return `the summary hid: ${inFull[0].finding.message}`;
  const found = errorsOf(findings);
  if (complaint && found.length === 0) return `missed: ${complaint}`;
  const before = treeOf(volume);
  const { remaining } = volume.repair();
  if (errorsOf(remaining).length > 0) {
    const isExcused = remaining.some(
      ({ code, repair }) => /geometry|truncated/.test(code) && !repair,
    );
    return isExcused ? undefined : `left: ${remaining.map(({ message }) => message)}`;
  }
  if (volume.bytes !== bytes) return undefined; // The image has grown to the size that it states.
  const rejection = judge();
  if (rejection) return `rejected after repair: ${rejection}`;
  if (complaint) tally.repaired++;
  const kept = new Set(Object.values(treeOf(volume)));
  // Where another FAT had the true chain, a file that read wrongly is right again.
  const isDisputed = found.some(({ code }) => code === 'fat-mismatch');
  const isHealed = (path) => isDisputed && !Object.values(pristine).includes(before[path]);
  const lost = Object.keys(before).filter(
    (path) => before[path] && before[path] !== 'dir' && !kept.has(before[path]) && !isHealed(path),
  );
  return lost.length > 0 ? `lost: ${lost}` : undefined;
}
