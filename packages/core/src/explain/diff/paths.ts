/* What differs between two volumes, path by path. */
import { type Range, formatRanges, rangeOf } from '../../base/extents.js';
import { formatMode, formatTime, plural } from '../../base/text.js';
import { type Dentry, ignoreAll, pathOf, rootOf, walkTree } from '../../fsck/tree.js';
import { salvageContent } from '../../parts/content.js';
import type { FileSystem } from '../../parts/file-system.js';
import type { Attributes } from '../../parts/node.js';
import { type FreeMap, extentsOf } from '../../parts/space/free-map.js';
import { type Stats, blocksOf, statsOf } from '../../volume/stats.js';
import { differences } from '../byte-ranges.js';
import type { PathChange } from '../model.js';

/** A node as one of the two images has it. */
interface Version {
  readonly fs: FileSystem;
  readonly dentry: Dentry;
  readonly stats: Stats;
  readonly blocks: string;
}

function versionsOf(fs: FileSystem | undefined): Map<string, Version> {
  const versions = new Map<string, Version>();
  if (!fs || fs.nodes.typeOf(fs.root) !== 'dir') return versions;
  const add = (dentry: Dentry): void => {
    const stats = statsOf(fs, dentry, pathOf(dentry));
    versions.set(stats.path, {
      fs,
      dentry,
      stats,
      blocks: formatRanges(blocksOf(fs, dentry).data),
    });
  };
  add(rootOf(fs));
  walkTree(fs, rootOf(fs), ignoreAll, add);
  return versions;
}

/** What happened to each path, in order of path. */
export function comparePaths(older?: FileSystem, newer?: FileSystem): PathChange[] {
  const before = versionsOf(older);
  const after = versionsOf(newer);
  const isGone = ({ stats }: Version): boolean => after.get(stats.path)?.stats.type !== stats.type;
  const gone = new Set([...before.values()].filter(isGone));
  // What a move keeps. An empty file with no i-node has nothing to be known by.
  const identityOf = ({ stats, blocks }: Version): string =>
    blocks || stats.inode !== undefined
      ? [stats.type, stats.inode, stats.created, stats.size, blocks].join()
      : stats.path;
  const goneByIdentity = new Map([...gone].map((version) => [identityOf(version), version]));

  const changes: PathChange[] = [];
  const note = (version: Version, change: PathChange['change'], details: string[]): void => {
    changes.push({ path: version.stats.path, type: version.stats.type, change, details });
  };
  for (const [path, now] of after) {
    const then = before.get(path);
    const source = goneByIdentity.get(identityOf(now));
    if (then && !gone.has(then)) {
      const details = [...statChanges(then, now), ...contentChange(then, now)];
      if (details.length > 0) note(now, 'changed', details);
    } else if (source && source !== then && gone.has(source) && !contentChange(source, now)[0]) {
      gone.delete(source);
      note(now, 'moved', [`from ${source.stats.path}`]);
    } else note(now, 'added', factsOf(now));
  }
  for (const version of gone) note(version, 'removed', factsOf(version));
  return changes.sort((a, b) => Number(a.path > b.path) - Number(a.path < b.path));
}

function factsOf({ fs, stats, blocks }: Version): string[] {
  const unit = /\D/.test(blocks) ? `${fs.geometry.unit}s` : fs.geometry.unit;
  return [
    plural(stats.size, 'byte'),
    ...(stats.inode === undefined ? [] : [`i-node ${stats.inode}`]),
    ...(blocks ? [`${unit} ${blocks}`] : []),
  ];
}

const TIMES: readonly string[] = ['created', 'modified', 'accessed'] satisfies (keyof Attributes)[];

function statChanges(then: Version, now: Version): string[] {
  const show = (key: string, value: unknown): string => {
    if (typeof value !== 'number')
      return Array.isArray(value) ? value.join('+') : typeof value === 'string' ? value : '';
    if (key === 'mode') return formatMode(value);
    return (TIMES.includes(key) && formatTime(value)) || String(value);
  };
  const valuesOf = ({ fs, stats, blocks }: Version): Record<string, unknown> => ({
    ...stats,
    [`${fs.geometry.unit}s`]: blocks,
  });
  const [old, current] = [valuesOf(then), valuesOf(now)];
  return Object.keys({ ...old, ...current }).flatMap((key) => {
    const [from, to] = [show(key, old[key]), show(key, current[key])];
    return from === to ? [] : `${key} from ${from || 'none'} to ${to || 'none'}`;
  });
}

function contentChange(then: Version, now: Version): string[] {
  if (now.stats.type !== 'file') return [];
  const old = salvageContent(then.fs, then.dentry.node).content;
  const current = salvageContent(now.fs, now.dentry.node).content;
  const shared = Math.min(old.size, current.size);
  // Only what either image maps can differ, and a sparse file may be far longer than that.
  let first = Infinity;
  for (const { position, length } of [...old.slice(0, shared), ...current.slice(0, shared)]) {
    if (position >= first) continue;
    const [difference] = differences(old, current, { offset: position, length });
    first = Math.min(first, difference?.offset ?? Infinity);
  }
  return first < Infinity ? [`content from byte ${first}`] : [];
}

/** The blocks that are used in `now` and were free in `then`. */
export function newlyUsed(then: FreeMap, now: FreeMap): Range[] {
  const from = Math.max(then.first, now.first);
  const limit = Math.min(then.end, now.end);
  return [...extentsOf(now, true, from, limit)].flatMap(({ start, count }) =>
    Array.from(extentsOf(then, false, start, start + count), (free) =>
      rangeOf(free.start, free.count),
    ),
  );
}
