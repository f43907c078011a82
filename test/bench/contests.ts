// What is raced. Each generator yields { name, against, target, sides: [ours, theirs] }.
import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/needs.js';
import { seeded } from '../support/random.js';
import { execute, native, ours } from './race.js';
import { MIB, writeWorkload } from './workloads.js';

/** Our time over the other side's, at most. */
const TARGETS = {
  tree: { ext2: { build: 1, extract: 1 }, fat32: { build: 1, extract: 1, check: 0.5 } },
  many: {
    ext2: { build: 0.9, extract: 1, check: 3 },
    fat32: { build: 0.6, extract: 1, check: 0.25 },
  },
  wide: { ext2: { build: 0.25 }, fat32: { build: 2 } },
  big: { ext2: { build: 0.75, extract: 0.75 }, fat32: { build: 0.5, extract: 0.75 } },
};
const MAX_SLOWDOWN_AT_TEN_TIMES = 12;

const ext2Geometry = (scale) => ['-t', 'ext2', '-b', 4096, '-N', 131_072 * scale];

const TOOLS = {
  ext2: {
    names: { build: 'mke2fs -d', extract: 'debugfs rdump', check: 'e2fsck -fn' },
    geometry: ext2Geometry,
    build: (from, image) => [native('mke2fs', '-q', ...ext2Geometry(1), '-d', from, image, '1G')],
    extract: (image, to) => native('debugfs', '-R', `rdump / ${to}`, image),
    check: (image) => native('e2fsck', '-fn', image),
  },
  fat32: {
    names: { build: 'mkfs.fat + mcopy', extract: 'mcopy', check: 'fsck.fat -n' },
    geometry: () => ['-t', 'fat32'],
    build: (from, image) => [
      native('mkfs.fat', '-F', 32, '-C', image, 2 ** 20),
      native('sh', '-c', 'exec mcopy -s -Q -i "$0" "$1"/* ::', image, from),
    ],
    extract: (image, to) => native('mcopy', '-s', '-Q', '-n', '-i', image, '::*', to),
    check: (image) => native('fsck.fat', '-n', image),
  },
};

const remove = (path) => rmSync(path, { recursive: true, force: true });

function emptyFolder(path) {
  execute(native('rm', '-rf', path));
  mkdirSync(path);
}

const compare = (a, b) => execute(native('diff', '-rq', '-x', 'lost+found', a, b));

/** The sides that work on one folder and one format, all inside `work`. */
function sidesFor(type, source, work, scale = 1) {
  const tools = TOOLS[type];
  const out = join(work, 'out');
  const extracting = (command) => ({
    prepare: () => emptyFolder(out),
    commands: [command],
    verify: () => compare(source, out),
  });
  const building = (image, commands) => ({
    prepare: () => remove(image),
    commands,
    verify() {
      execute(tools.check(image));
      emptyFolder(out);
      execute(tools.extract(image, out));
      compare(source, out);
      emptyFolder(out);
    },
  });
  const size = ['-s', `${scale}G`];
  return {
    build: (image) =>
      building(image, [
        ours('fs-mkfs', '-q', ...tools.geometry(scale), ...size, '-d', source, image),
      ]),
    extract: (image) => extracting(ours('fs-ops', image, 'read', '-r', '/', out)),
    check: (image) => ({ commands: [ours('fs-fsck', image)] }),
    native: {
      build: (image) => building(image, tools.build(source, image)),
      extract: (image) => extracting(tools.extract(image, out)),
      check: (image) => ({ commands: [tools.check(image)] }),
    },
  };
}

/** Building, extracting and checking. Both sides read the image that the native tool built. */
export function* againstNative(workload, work, isWanted) {
  const source = join(work, 'source');
  const [mine, theirs] = [join(work, 'ours.img'), join(work, 'theirs.img')];
  writeWorkload(workload, source);
  const floor = {
    prepare: () => remove(mine),
    commands: [[process.execPath, join(ROOT, 'test/bench/floor.cjs'), source, mine]],
  };
  for (const type of Object.keys(TOOLS)) {
    const sides = sidesFor(type, source, work);
    const contest = (job, pair, against = TOOLS[type].names[job]) => ({
      name: `${workload} ${type} ${job}`,
      against,
      target: TARGETS[workload][type][job],
      sides: pair,
    });
    if (workload === 'wide' && type === 'fat32') {
      // mcopy takes minutes to fill one folder with this many long names.
      yield contest('build', [sides.build(mine), floor], 'the floor');
      continue;
    }
    // It shows how much of the target Node itself uses up.
    if (workload === 'big' && type === 'fat32') {
      yield contest('floor', [floor, sides.native.build(theirs)], TOOLS[type].names.build);
    }
    yield contest('build', [sides.build(mine), sides.native.build(theirs)]);
    const reading = ['extract', 'check'].map((job) =>
      contest(job, [sides[job](theirs), sides.native[job](theirs)]),
    );
    if (!reading.some(({ name }) => isWanted(name))) continue;
    remove(theirs);
    for (const command of TOOLS[type].build(source, theirs)) execute(command);
    yield* reading;
  }
}

/** Ourselves on ten times the workload, against ourselves on the workload. */
export function* atTenTimes(workload, work) {
  // FAT holds neither a file of 5 GiB nor 50,000 long names in one directory.
  const types = ['big', 'wide'].includes(workload) ? ['ext2'] : Object.keys(TOOLS);
  const scales = [10, 1];
  for (const scale of scales) writeWorkload(workload, join(work, `x${scale}`), scale);
  for (const type of types) {
    for (const job of ['build', 'extract', 'check']) {
      yield {
        name: `${workload} x10 ${type} ${job}`,
        against: workload,
        target: workload === 'many' ? undefined : MAX_SLOWDOWN_AT_TEN_TIMES,
        sides: scales.map((scale) => {
          const side = sidesFor(type, join(work, `x${scale}`), work, scale)[job];
          return side(join(work, `x${scale}.img`));
        }),
      };
    }
  }
}

/** Commands that take little more than Node's own start. */
export function* oneShots(work) {
  const at = (name) => join(work, name);
  const [course, huge, file, noise] = ['course.img', 'huge.img', 'file', 'noise'].map(at);
  writeFileSync(file, 'some text\n'.repeat(300));
  writeFileSync(noise, seeded(1).bytes(16 * MIB));
  execute(ours('fs-mkfs', 4, 400, course));
  execute(ours('fs-ops', course, 'mkdir', '/d'));
  execute(ours('fs-ops', course, 'write', '/d/f', file));
  const copies = Array.from({ length: 200 }, (_, index) => at(`${index}.img`));
  for (const copy of copies) copyFileSync(course, copy);

  const bare = { commands: [[process.execPath, '-e', 0]] };
  const contest = (name, target, command, verify) => ({
    name: `start ${name}`,
    against: 'node -e 0',
    target,
    isShort: true,
    sides: [{ commands: [command], verify }, bare],
  });
  const saying = (name, target, command, pattern) =>
    contest(name, target, command, () => assert.match(execute(command).stdout, pattern));
  const writing = (name, target, image) =>
    contest(name, target, ours('fs-ops', image, 'write', '-f', '/new', file), () =>
      assert.match(execute(ours('fs-ops', image, 'cat', '/new')).stdout, /^(some text\n){300}$/),
    );

  yield contest('fs-mkfs', 1.5, ours('fs-mkfs', '-f', 4, 400, at('new.img')), () =>
    execute(ours('fs-fsck', at('new.img'))),
  );
  yield saying('fs-ops dir', 1.5, ours('fs-ops', course, 'dir', '/d'), /3000/);
  yield writing('fs-ops write', 1.5, course);
  yield saying('fs-fsck', 1.5, ours('fs-fsck', course), /clean/);
  yield saying('fs-explain', 1.5, ours('fs-explain', course), /superblock/i);
  yield saying('fs-hexdump', 1.5, ours('fs-hexdump', course, '-c', 1), /^000000: /m);
  for (const type of Object.keys(TOOLS)) {
    execute(ours('fs-mkfs', '-f', '-t', type, '-s', '32G', huge));
    yield writing(`write into 32 GiB ${type}`, 2, huge);
  }
  yield saying('fs-fsck of 200 images', 10, ours('fs-fsck', ...copies), /200/);

  const dumping = (command, lastRow) => ({
    commands: [command],
    verify: () => assert.match(execute(command).stdout.slice(-300), lastRow),
  });
  yield {
    name: 'start fs-hexdump of 16 MiB',
    against: 'hexdump -C',
    target: 1,
    sides: [
      dumping(ours('fs-hexdump', noise), /^FFFFF0: /m),
      dumping(native('hexdump', '-C', noise), /^00fffff0 /m),
    ],
  };
}
