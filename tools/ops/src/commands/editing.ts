import { FsError } from '@fs/core/base';
import { type Volume, splitPath } from '@fs/core/engine';
import type { Operation } from '../operation.js';
import { destinationOf, isDirectory, offeringForce } from './targets.js';

/** An operation on several paths that changes all of them or none. */
function onEachPath(
  described: Pick<Operation, 'name' | 'aliases' | 'about' | 'flags'>,
  change: (volume: Volume, path: string, flags: Record<string, unknown>) => void,
): Operation {
  return {
    ...described,
    operands: '<path...>',
    access: 'write',
    run: (volume, { operands, flags }) =>
      volume.transaction(() => operands.forEach((path) => change(volume, path, flags))),
  };
}

const RECURSIVE = { '-r, --recursive': 'a directory too, with all that it holds' };
const FORCE = { '-f, --force': 'replace what is in the way' };

const mkdir = onEachPath(
  {
    name: 'mkdir',
    aliases: ['md'],
    about: 'make directories',
    flags: { '-p, --parents': 'make missing parents, and accept a directory that exists' },
  },
  (volume, path, flags) => volume.mkdir(path, { recursive: flags.parents === true }),
);

const rmdir = onEachPath({ name: 'rmdir', about: 'remove empty directories' }, (volume, path) =>
  volume.rmdir(path),
);

const del = onEachPath(
  { name: 'del', about: 'remove files', flags: RECURSIVE },
  (volume, path, flags) => {
    if (!flags.recursive && volume.lstat(path).type === 'dir') {
      throw new FsError('EISDIR', 'is a directory; use rmdir, or del -r', { path });
    }
    volume.rm(path, { recursive: true });
  },
);

const rm = onEachPath(
  {
    name: 'rm',
    about: 'remove files and empty directories',
    flags: { ...RECURSIVE, '-f, --force': 'accept a path that does not exist' },
  },
  (volume, path, flags) => {
    if (flags.force && !volume.exists(path)) return;
    if (!flags.recursive && volume.lstat(path).type === 'dir') volume.rmdir(path);
    else volume.rm(path, { recursive: true });
  },
);

const touch = onEachPath(
  { name: 'touch', about: 'make empty files, or set their time to now' },
  (volume, path) => {
    const now = volume.mount.environment.now();
    if (volume.exists(path)) volume.setAttributes(path, { modified: now, accessed: now });
    else volume.writeFile(path, '');
  },
);

/** Calls `action` for each source of `SOURCE... TARGET`, in one change. */
function toTarget(
  volume: Volume,
  operands: readonly string[],
  action: (from: string, to: string) => void,
): void {
  const sources = operands.slice(0, -1);
  const target = operands.at(-1) ?? '';
  volume.transaction(() => {
    for (const from of sources) {
      const source = volume.find(from, false);
      const needsDirectory = sources.length > 1 || (source.type !== 'dir' && /[/\\]$/.test(target));
      if (needsDirectory && !isDirectory(volume, target))
        throw new FsError('ENOTDIR', 'not a directory', { path: target });
      const isCaseChange =
        from !== target &&
        from.toLowerCase() === target.toLowerCase() &&
        isSame(volume, from, target);
      offeringForce(() =>
        action(from, isCaseChange ? target : destinationOf(volume, source.name, target)),
      );
    }
  });
}

function isSame(volume: Volume, a: string, b: string): boolean {
  return volume.exists(b) && volume.lstat(a).path === volume.lstat(b).path;
}

const mv: Operation = {
  name: 'mv',
  operands: '<from> <to...>',
  about: 'rename, or move into a directory',
  flags: FORCE,
  access: 'write',
  run(volume, { operands, flags }) {
    toTarget(volume, operands, (from, to) => {
      if (!flags.force && volume.exists(to) && !isSame(volume, from, to)) {
        throw new FsError('EEXIST', 'already exists', { path: to });
      }
      volume.rename(from, to);
    });
  },
};

const cp: Operation = {
  name: 'cp',
  operands: '<from> <to...>',
  about: 'copy inside the volume',
  flags: { ...RECURSIVE, ...FORCE },
  access: 'write',
  run(volume, { operands, flags }) {
    toTarget(volume, operands, (from, to) => {
      if (!flags.recursive && isDirectory(volume, from))
        throw new FsError('EISDIR', 'is a directory; use cp -r', { path: from });
      volume.cp(from, to, { recursive: flags.recursive === true, force: flags.force === true });
    });
  },
};

const ln: Operation = {
  name: 'ln',
  operands: '<target> <path>',
  about: 'make PATH a hard link to TARGET',
  flags: { '-s, --symbolic': 'a symbolic link' },
  access: 'write',
  run(volume, { operands: [target = '', path = ''], flags }) {
    // What a symbolic link leads to need not exist.
    const name = flags.symbolic
      ? (splitPath(target).at(-1) ?? '')
      : volume.find(target, false).name;
    const link = destinationOf(volume, name, path);
    if (flags.symbolic) volume.symlink(target, link);
    else volume.link(target, link);
  },
};

export const EDITING = [mkdir, rmdir, del, rm, touch, mv, cp, ln];
