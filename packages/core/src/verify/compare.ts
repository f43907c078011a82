/*
 * A volume against what it should hold: a host folder, a tar or a manifest. Both become a list of
 * expectations, and each difference is a finding. The volume may be damaged, and is only read.
 */
import { FsError } from '../base/errors.js';
import type { Report } from '../findings/finding.js';
import { type Dentry, rootOf } from '../fsck/tree.js';
import { readLink } from '../parts/content.js';
import type { FileSystem } from '../parts/file-system.js';
import { LOST_AND_FOUND } from '../parts/lost-and-found.js';
import { foldName } from '../parts/naming.js';
import type { NodeType } from '../parts/node.js';
import { descendantsOf } from '../volume/stats.js';

/** One path that a volume should have. */
export interface Expectation {
  readonly path: string;
  readonly type?: NodeType;
  readonly target?: string;
  /** Compares a file's content. */
  compare?(dentry: Dentry, report: Report): void;
}

const parentOf = (path: string): string => path.slice(0, path.lastIndexOf('/'));

/** Holds the tree against `expected`. With `isComplete`, any other path is a finding. */
export function compareTree(
  fs: FileSystem,
  expected: readonly Expectation[],
  isComplete: boolean,
  report: Report,
): void {
  const keyOf = (path: string): string => foldName(fs.traits, path);
  const actual = new Map<string, [Dentry, string]>();
  if (fs.nodes.typeOf(fs.root) === 'dir') {
    for (const each of descendantsOf(fs, rootOf(fs)))
      if (!actual.has(keyOf(each[1]))) actual.set(keyOf(each[1]), each);
  }
  // Formats make it on their own, so nobody lists it. What it holds is still unexpected.
  const wanted = new Set([keyOf(`/${LOST_AND_FOUND}`)]);
  for (const expectation of expected) {
    const { path } = expectation;
    for (let step = path; step !== '' && !wanted.has(keyOf(step)); step = parentOf(step))
      wanted.add(keyOf(step));
    const dentry = actual.get(keyOf(path))?.[0];
    const about: Report = (code, message, evidence) =>
      report(code, `${path}: ${message}`, { ...evidence, paths: [path] });
    if (dentry) compareNode(fs, dentry, expectation, about);
    else about('path-missing', 'is not in the volume');
  }
  if (!isComplete) return;
  for (const [key, [dentry, path]] of actual) {
    if (wanted.has(key)) continue;
    report('path-unexpected', `${path}: is in the volume, but was not expected`, {
      paths: [path],
      offset: dentry.entry?.offset,
    });
  }
}

function compareNode(fs: FileSystem, dentry: Dentry, expected: Expectation, report: Report): void {
  const place = { offset: dentry.entry?.offset };
  try {
    if (expected.type !== undefined && expected.type !== dentry.type) {
      report('content-differs', `is a ${dentry.type}, but a ${expected.type} was expected`, place);
    } else if (dentry.type === 'symlink' && expected.target !== undefined) {
      const target = readLink(fs, dentry.node);
      if (target !== expected.target)
        report('content-differs', `leads to "${target}", not "${expected.target}"`, place);
    } else if (dentry.type === 'file') expected.compare?.(dentry, report);
  } catch (error) {
    if (!(error instanceof FsError) || error.code !== 'ECORRUPT') throw error;
    report('content-differs', error.reason, place);
  }
}
