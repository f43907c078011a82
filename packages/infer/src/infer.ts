/*
 * Works out the layout of a course volume from its bytes and, if given, its authors' C structures.
 *
 *   tree/    finds the "." entries, then the directories, their lengths and the marks in an entry
 *   blocks/  how a file finds its blocks
 *   space/   the free map and the VCB
 *   output/  writes the answers down as a layout
 *   c/       reads the structures
 *
 * It assumes little-endian integers, and directories whose "." holds their own block. The bytes
 * are untrusted, so every search is bounded. Nothing here touches the host.
 */
import { FsError, formatSize, plural } from '@fs/core/base';
import { Mount, findCourseGeometry } from '@fs/core/engine';
import { type Layout, type VolumeLayout, layoutFormat } from '@fs/core/layout';
import { type AnyRecord, type Device, Transaction, readBytes } from '@fs/core/parts';
import type { Column } from './base/column.js';
import { best, countOf, range } from './base/lists.js';
import { type Namer, type Ranking, type Reasons, decide, quote } from './base/rank.js';
import { RawVolume } from './base/raw-volume.js';
import { toRecord } from './c/record.js';
import type { Project } from './c/types.js';
import { type Choice, TOPICS, type Topic } from './choices.js';
import { LayoutBuilder, RecordBuilder } from './output/builder.js';
import { layoutOf } from './output/layout.js';
import { type Solution, solve } from './solve.js';
import { mapStartOf } from './space/free-map.js';
import { Vcb, chooseCounter, chooseVcbRoles } from './space/vcb.js';
import { type Slot, isNamed } from './tree/directories.js';
import { type Dirent, isPlainName, locate, nameAt } from './tree/dirent.js';
import { findDirent } from './tree/find-dirent.js';
import { leadsToChild } from './tree/tree.js';

export interface Inference {
  /** Absent where no directory was found, or too little of one. */
  readonly layout?: Layout;
  readonly choices: readonly Choice[];
}

/** Only so much of a volume is looked at. Course volumes are a tenth of it. */
const MAX_BYTES = 128 * 2 ** 20;

/** The block sizes to try where no header says. */
const BLOCK_SIZES = [512, 1024, 2048, 4096];

/** Proposes a layout for a volume, from its bytes and, if given, its authors' structures. */
export function inferLayout(device: Device, project?: Project): Inference {
  const records = project?.structs.map(({ type }) => toRecord(type)) ?? [];
  const { header, volumes } = readVolume(device);
  const dirents = volumes.flatMap((volume) => findDirent(volume, records) ?? []);
  const dirent = best(dirents, ({ points }) => points);
  const solution = dirent && solve(dirent.value, records);
  const mark = solution?.directoryMark.value;
  if (!dirent || !solution || !mark)
    return { choices: withoutTree(volumes, records, dirent?.value) };

  const { vcb, tree, fat, free } = solution;
  const map = free.value;
  const roles = chooseVcbRoles(vcb, {
    root: tree.directories[0]?.start,
    fatStart: fat?.shape.start,
    mapStart: mapStartOf(map),
    ...(map?.kind === 'chain' && { freeHead: map.head, freeTail: map.last }),
    ...(map?.kind === 'extents' && { freeRows: map.count }),
  });
  const counter = chooseCounter(vcb, roles.value, map?.isUsed);
  const builder = new LayoutBuilder(solution, { ...roles.value, freeBlocks: counter.value });
  const layout = layoutOf(builder, header, mark);
  const [inEntry, inVcb] = [builder.entry.nameOf, builder.vcb.nameOf];
  const reasons: Record<Topic, Reasons> = {
    entries: explainEntries(dirent, solution, inEntry, project),
    root: explainRoot(solution, roles.value.root && inVcb(roles.value.root)),
    'directory length': solution.length.explain(inEntry),
    'directory mark': solution.directoryMark.explain(inEntry),
    'empty slot': solution.empty.explain(inEntry),
    files: solution.storage.explain(inEntry),
    'free space': free.explain(inVcb),
    'free count': counter.explain(inVcb),
    VCB: roles.explain(inVcb),
  };
  const choices = TOPICS.map((topic) => ({ topic, ...reasons[topic] }));
  const fault = faultOf(layout, device);
  if (fault === undefined) return { layout, choices };
  const doubt = `the answers do not add up to a layout: ${fault}`;
  return { choices: choices.map((each) => (each.topic === 'entries' ? { ...each, doubt } : each)) };
}

/** Answers that are each the best may still contradict one another. */
function faultOf(layout: Layout, device: Device): string | undefined {
  try {
    const { nodes, root } = new Mount(device, { format: layoutFormat(layout, { guess: true }) }).fs;
    return nodes.typeOf(root) === 'dir' ? undefined : 'its root is no directory';
  } catch (error) {
    if (error instanceof FsError) return error.reason;
    throw error;
  }
}

function readVolume(device: Device): { header: VolumeLayout['header']; volumes: RawVolume[] } {
  const course = findCourseGeometry(new Transaction(device));
  const start = course?.blockSize ?? 0;
  const bytes = readBytes(device, start, Math.min(device.size - start, MAX_BYTES));
  const volumes = course
    ? [new RawVolume(bytes, course.blockSize, course.blockCount)]
    : BLOCK_SIZES.map((size) => new RawVolume(bytes, size, Math.floor(device.size / size)));
  return { header: course ? 'course' : 0, volumes };
}

function explainEntries(
  ranking: Ranking<Dirent>,
  solution: Solution,
  nameOf: Namer,
  project: Project | undefined,
): Reasons {
  const { tree, header } = solution;
  const missed = findMissedEntries(solution).map((name) => ({ name }));
  const { recordSize, firstName, location, struct, dots, volume } = ranking.value;
  const { directories, reader } = tree;
  const selves = countOf(directories, ({ self, start }) => self?.target === start);
  const children = countOf(tree.entries, (slot) => leadsToChild(tree, slot));
  const isUnread = ({ target }: Slot): boolean =>
    volume.has(target) && volume.offsetOf(target) >= MAX_BYTES;
  const isPartial =
    reader.isCutShort || (volume.bytes.length === MAX_BYTES && tree.entries.some(isUnread));
  const answer = [`${recordSize} bytes each`, `with the name at byte ${firstName - header}`];
  if (struct) answer.unshift(struct.record.name);
  if (header > reader.payload.at)
    answer.push(`after a header of ${header - reader.payload.at} bytes`);
  if (dots === 'anywhere') answer.push('in no fixed order');
  if (volume.clusters)
    answer.push(`counting in clusters of ${plural(volume.clusters.blocks, 'block')}`);
  const evidence =
    `in ${selves} of ${plural(directories.length, 'directory', 'directories')} "." holds its own block in ${nameOf(location)}, ` +
    `and ${plural(children, 'entry leads', 'entries lead')} to a directory that way` +
    (project && !struct
      ? '; no structure in the sources has this size and these offsets, so they may be newer than the volume'
      : '');
  const doubt =
    missed.length > 0
      ? `it leaves out what look like entries: ${quote(missed)}`
      : isPartial
        ? `only the first ${formatSize(MAX_BYTES)} and the first directories were looked at`
        : undefined;
  const describe = (each: Dirent): string =>
    each === ranking.value
      ? answer.join(', ')
      : `entries of ${each.recordSize} bytes, the first name at byte ${each.firstName}`;
  return decide(ranking, describe, evidence, doubt).explain(nameOf);
}

function explainRoot({ tree, free, usage }: Solution, field: string | undefined): Reasons {
  const [root] = tree.directories;
  const isOwnParent = root?.parent === root?.start;
  // A directory that the tree does not reach is usually a removed one, unless it has children.
  const isChild = (slot: Slot): boolean => isNamed(slot) && leadsToChild(tree, slot);
  const [orphan] = [...tree.dirent.starts]
    .slice(0, 100)
    .filter((start) => !usage.owners.has(start) && free.value?.isUsed(start) !== false)
    .filter((start) => tree.reader.at(start)?.slots.slice(0, 32).some(isChild));
  const unconfirmed = field || isOwnParent ? undefined : 'nothing confirms it';
  return {
    answer: `block ${root?.start ?? 0}${field ? `, from the VCB's ${field}` : ''}`,
    evidence: `its ".." ${isOwnParent ? 'is' : 'is not'} itself, and ${field ? 'the VCB holds' : 'no field of the VCB holds'} its number`,
    doubt:
      orphan === undefined ? unconfirmed : `block ${orphan} starts a tree that it does not reach`,
  };
}

/** What can still be said of a volume that has no directory yet. */
function withoutTree(
  [volume]: readonly RawVolume[],
  records: readonly AnyRecord[],
  dirent: Dirent | undefined,
): Choice[] {
  const evidence = dirent
    ? `entries seem to take ${dirent.recordSize} bytes, but no field marks directories or holds sizes`
    : 'no block has a "." entry that holds its own block number';
  const entries: Choice = { topic: 'entries', evidence };
  if (!volume?.isWritten(0)) return [entries, { topic: 'VCB', evidence: 'block 0 is blank' }];
  const vcb = new Vcb(volume, records, []);
  const roles = chooseVcbRoles(vcb, {});
  const record = new RecordBuilder(0, vcb.record);
  for (const [role, column] of Object.entries<Column | undefined>(roles.value)) {
    if (column) record.add(column, role);
  }
  return [entries, { topic: 'VCB', ...roles.explain(record.nameOf) }];
}

/** Bytes of each directory that are searched. */
const MAX_SEARCHED = 32_768;

/**
 * Names in the tree's directories that the layout does not reach, though they lead to written
 * blocks that nothing else owns. They show that entries are cut, counted or skipped wrongly.
 */
function findMissedEntries({ tree, usage }: Solution): string[] {
  const { dirent, volume, isUsed, reader } = tree;
  return tree.directories.slice(0, 24).flatMap(({ start, slots, room }) => {
    const bytes = slots[0]?.bytes ?? new Uint8Array();
    const seen = new Set(tree.slots.filter(({ home }) => home === start).map(({ at }) => at));
    const isOwn = (at: number): boolean => {
      const block = Math.floor(at / reader.payload.size);
      const isBeyond = block >= (room[0]?.count ?? 0);
      return isBeyond || usage.owners.get(start + block) === usage.owners.get(start);
    };
    return range(0, Math.min(bytes.length, MAX_SEARCHED)).flatMap((at) => {
      if (!bytes[at] || seen.has(at)) return [];
      const target = locate(dirent, { bytes, at });
      if (target <= usage.first || !volume.has(target) || usage.owners.has(target)) return [];
      const name = nameAt(bytes, at, 64);
      const isWhole =
        name.length > 3 && isPlainName(name) && !isPlainName(nameAt(bytes, at - 1, 64));
      const hasContent = volume.isWritten(target) && isUsed?.(target) !== false;
      return isWhole && isOwn(at) && hasContent ? name : [];
    });
  });
}
