import { type Stats, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import {
  OWNER_HELP,
  Progress,
  UsageError,
  flush,
  hostOwnerValue,
  requireOtherFile,
  showsProgress,
  warn,
} from '@fs/cli';
import { FsError, plural, printable, withPath } from '@fs/core/base';
import { type Volume, splitPath } from '@fs/core/engine';
import {
  STANDARD_STREAM,
  extractFile,
  interruptible,
  native,
  onHost,
  readHostFile,
} from '@fs/host';
import type { Call, Operation, SessionOperation } from '../operation.js';
import { destinationOf, offeringForce } from './targets.js';

/** With -r, a host file is unpacked only if it is named like this. */
const TAR = /\.(tar|tgz|tar\.gz)$/i;

/** Undefined if nothing is there. */
function hostStats(path: string): Stats | undefined {
  return onHost(path, () => statSync(native(path), { throwIfNoEntry: false }));
}

/** The name as typed, since the stored one could lead anywhere; but `\xNN` stands for its byte. */
function hostNameOf(volume: Volume, path: string): string {
  const { name } = volume.find(path, false);
  const needsEscapes = printable(name) !== name && !/[/\\\0]/.test(name);
  return needsEscapes ? name : (splitPath(path).at(-1) ?? '');
}

function copyOut(volume: Volume, { session }: Call, path: string, host: string): void {
  const { node } = volume.findFile(path);
  requireOtherFile(host, [session.path]);
  flush();
  try {
    extractFile(volume.mount.fs, node, host);
  } catch (error) {
    throw withPath(error, path);
  }
}

async function copyTreeOut(
  volume: Volume,
  { session }: Call,
  path: string,
  host: string,
): Promise<void> {
  const { node } = volume.findDirectory(path);
  if (host === STANDARD_STREAM)
    throw new UsageError('a directory cannot go to standard output; name a folder');
  const { extractTree } = await import('@fs/host/extract');
  const info = showsProgress() ? volume.info() : undefined;
  const progress = info && new Progress('reading', info.size - info.freeBytes);
  let problems = 0;
  try {
    extractTree(volume.mount.fs, node, host, {
      spare: session.path,
      onProgress: progress && ((bytes) => progress.advance(bytes)),
      onProblem(where, message) {
        problems++;
        progress?.clear();
        warn(`fs-ops: ${where}: ${message}`);
      },
    });
  } finally {
    progress?.clear();
  }
  if (problems > 0)
    throw new FsError('EIO', `${plural(problems, 'problem')}; all the rest was copied to ${host}`);
}

/** The host is read before the image is opened: a pipe may come from a command that holds it. */
async function copyIn(
  { session, flags }: Call,
  host: string,
  pathIn: (volume: Volume) => string,
): Promise<void> {
  if (host === STANDARD_STREAM && session.ownsStandardInput)
    throw new UsageError('standard input holds the commands; name a file');
  requireOtherFile(host, [session.path]);
  const stats = host === STANDARD_STREAM ? undefined : hostStats(host);
  if (host !== STANDARD_STREAM && !stats) {
    throw new FsError('ENOENT', 'no such file or folder on the host', { path: host });
  }
  const owner = typeof flags.owner === 'string' ? hostOwnerValue(flags.owner) : undefined;
  const isFile = stats?.isFile() === true && !TAR.test(host);
  const item =
    flags.recursive && !isFile
      ? (await import('@fs/host/import')).readHostTree(host, {
          owner,
          exclude: [session.path],
          verifyReadable: true,
        })
      : readHostFile(host, { owner });
  const volume = await session.open(true);
  interruptible(() => offeringForce(() => volume.put(pathIn(volume), item, flags.force === true)));
}

const FORCE = { '-f, --force': 'replace files that exist' };

const write: SessionOperation = {
  name: 'write',
  operands: '<path> <host>',
  about: 'copy a host file, or - for standard input, to PATH',
  flags: {
    '-r, --recursive': 'make PATH a copy of the folder or tar HOST',
    ...FORCE,
    '--owner <owner>': OWNER_HELP,
  },
  access: 'none',
  run: (call) => copyIn(call, call.operands[1] ?? '', () => call.operands[0] ?? ''),
};

const read: Operation = {
  name: 'read',
  operands: '<path> <host>',
  about: 'copy PATH to a host file, or - for standard output',
  flags: { '-r, --recursive': 'make HOST a copy of the directory PATH' },
  access: 'read',
  async run(volume, call) {
    const [path = '', host = ''] = call.operands;
    const isTree = call.flags.recursive && volume.find(path).type === 'dir';
    if (isTree) await copyTreeOut(volume, call, path, host);
    else copyOut(volume, call, path, host);
  },
};

const cat: Operation = {
  name: 'cat',
  operands: '<path...>',
  about: 'print files',
  access: 'read',
  run(volume, call) {
    for (const path of call.operands) copyOut(volume, call, path, STANDARD_STREAM);
  },
};

const cp2fs: SessionOperation = {
  name: 'cp2fs',
  operands: '<host> [path]',
  about: "the course shell's name for write",
  flags: FORCE,
  access: 'none',
  run(call) {
    const [host = '', path = '.'] = call.operands;
    return copyIn(call, host, (volume) => destinationOf(volume, basename(host), path));
  },
};

const cp2l: Operation = {
  name: 'cp2l',
  operands: '<path> [host]',
  about: "the course shell's name for read",
  access: 'read',
  run(volume, call) {
    const [path = '', host = '.'] = call.operands;
    const isFolder = hostStats(host)?.isDirectory();
    copyOut(volume, call, path, isFolder ? join(host, hostNameOf(volume, path)) : host);
  },
};

export const TRANSFER = [write, read, cat, cp2fs, cp2l];
