import { FsError, formatSize, plural } from '@fs/core/base';
import { Mount, findCourseGeometry } from '@fs/core/engine';
import { type Layout, type VolumeLayout, layoutFormat } from '@fs/core/layout';
import { type AnyRecord, type Device, Transaction, readBytes } from '@fs/core/parts';
import type { Column } from './base/column.js';
import { Grid } from './base/grid.js';
import { type Namer, type Ranking, type Reasons, rivalry } from './base/rank.js';
import { countOf, top } from './base/tally.js';
import { toRecord } from './c/record.js';
import type { Project } from './c/types.js';
import { Draft } from './output/draft.js';
import { layoutOf } from './output/emit.js';
import { RecordBuilder } from './output/records.js';
import { quote } from './output/wording.js';
import { type Solution, solve } from './solve.js';
import { chooseCounter, chooseVcbRoles } from './space/vcb-roles.js';
import { Vcb } from './space/vcb.js';
import { findFrame } from './tree/find-frame.js';
import type { Frame } from './tree/frame.js';
import { leadsToChild } from './tree/scene.js';
import { findStrays } from './tree/strays.js';

/** The questions that inference answers, in the order in which it tells them. */
export const TOPICS = [
  'entries',
  'root',
  'directory length',
  'directory mark',
  'empty slot',
  'files',
  'free space',
  'free count',
  'VCB',
] as const;

export type Topic = (typeof TOPICS)[number];

/** Those that decide which files there are, and what they hold. */
export const TREE_TOPICS: readonly Topic[] = TOPICS.slice(0, TOPICS.indexOf('free space'));

export interface Choice extends Reasons {
  readonly topic: Topic;
}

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
  const { header, grids } = readVolume(device);
  const frames = grids.flatMap((grid) => findFrame(grid, records) ?? []);
  const [frame] = top(frames, 1, ({ points }) => points);
  const solution = frame && solve(frame.value, records);
  const kind = solution?.kind.value;
  if (!frame || !solution || !kind) return { choices: withoutTree(grids, records, frame?.value) };

  const { vcb, scene, fat, free } = solution;
  const root = scene.directories[0]?.start;
  const roles = chooseVcbRoles(vcb, { root, fatStart: fat?.shape.start, free: free.value });
  const counter = chooseCounter(vcb, roles.value, free.value);
  const draft = new Draft(solution, { ...roles.value, freeBlocks: counter.value });
  const layout = layoutOf(draft, header, kind);
  const [inEntry, inVcb] = [draft.entry.nameOf, draft.vcb.nameOf];
  const reasons: Record<Topic, Reasons> = {
    entries: explainEntries(frame, solution, inEntry, project),
    root: explainRoot(solution, roles.value.root && inVcb(roles.value.root)),
    'directory length': solution.length.explain(inEntry),
    'directory mark': solution.kind.explain(inEntry),
    'empty slot': solution.empty.explain(inEntry),
    files: solution.storage.explain(inEntry),
    'free space': free.explain(inVcb),
    'free count': counter.explain(inVcb),
    VCB: roles.explain(inVcb),
  };
  const choices = TOPICS.map((topic) => ({ topic, ...reasons[topic] }));
  const fault = faultOf(layout, device);
  if (fault === undefined) return { layout, choices };
  return {
    choices: choices.map((choice) =>
      choice.topic === 'entries'
        ? { ...choice, doubt: `the answers do not add up to a layout: ${fault}` }
        : choice,
    ),
  };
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

function readVolume(device: Device): { header: VolumeLayout['header']; grids: Grid[] } {
  const course = findCourseGeometry(new Transaction(device));
  const start = course?.blockSize ?? 0;
  const bytes = readBytes(device, start, Math.min(device.size - start, MAX_BYTES));
  if (course)
    return { header: 'course', grids: [new Grid(bytes, course.blockSize, course.blockCount)] };
  return {
    header: 0,
    grids: BLOCK_SIZES.map((size) => new Grid(bytes, size, Math.floor(device.size / size))),
  };
}

function explainEntries(
  ranking: Ranking<Frame>,
  solution: Solution,
  nameOf: Namer,
  project: Project | undefined,
): Reasons {
  const { scene, header } = solution;
  const strays = findStrays(solution).map((name) => ({ name }));
  const { recordSize, firstName, location, struct, dots, grid } = ranking.value;
  const { directories, all } = scene;
  const selves = countOf(directories, ({ self, start }) => self?.target === start);
  const children = countOf(scene.entries, (slot) => leadsToChild(scene, slot));
  const isPartial =
    all.isCutShort ||
    (grid.bytes.length === MAX_BYTES &&
      scene.entries.some(({ target }) => grid.has(target) && grid.offsetOf(target) >= MAX_BYTES));
  const answer = [
    `${struct ? `${struct.record.name}, ` : ''}${recordSize} bytes each, with the name at byte ${firstName - header}`,
    ...(header > all.payload.at ? [`after a header of ${header - all.payload.at} bytes`] : []),
    ...(dots === 'anywhere' ? ['in no fixed order'] : []),
    ...(grid.clusters ? [`counting in clusters of ${plural(grid.clusters.blocks, 'block')}`] : []),
  ];
  return {
    answer: answer.join(', '),
    evidence:
      `in ${selves} of ${plural(directories.length, 'directory', 'directories')} "." holds its own block in ${nameOf(location)}, ` +
      `and ${plural(children, 'entry leads', 'entries lead')} to a directory that way` +
      (project && !struct
        ? '; no structure in the sources has this size and these offsets, so they may be newer than the volume'
        : ''),
    doubt:
      rivalry(
        ranking,
        (rival) =>
          `entries of ${rival.recordSize} bytes, the first name at byte ${rival.firstName}`,
      ) ??
      (strays.length > 0 ? `it leaves out what look like entries: ${quote(strays)}` : undefined) ??
      (isPartial
        ? `only the first ${formatSize(MAX_BYTES)} and the first directories were looked at`
        : undefined),
  };
}

function explainRoot({ scene, free, usage }: Solution, field: string | undefined): Reasons {
  const [root] = scene.directories;
  const isOwnParent = root?.parent === root?.start;
  // A directory that the tree does not reach is usually a removed one, unless it has children.
  const strays = [...scene.frame.starts]
    .slice(0, 100)
    .filter((start) => !usage.owners.has(start) && free.value?.isUsed(start) !== false)
    .filter((start) =>
      scene.all
        .at(start)
        ?.slots.slice(0, 32)
        .some((slot) => slot.look === 'named' && leadsToChild(scene, slot)),
    );
  return {
    answer: `block ${root?.start ?? 0}${field ? `, from the VCB's ${field}` : ''}`,
    evidence: `its ".." ${isOwnParent ? 'is' : 'is not'} itself, and ${field ? 'the VCB holds' : 'no field of the VCB holds'} its number`,
    doubt:
      strays.length > 0
        ? `block ${strays[0] ?? 0} starts a tree that it does not reach`
        : field || isOwnParent
          ? undefined
          : 'nothing confirms it',
  };
}

/** What can still be said of a volume that has no directory yet. */
function withoutTree(
  [grid]: readonly Grid[],
  records: readonly AnyRecord[],
  frame: Frame | undefined,
): Choice[] {
  const evidence = frame
    ? `entries seem to take ${frame.recordSize} bytes, but no field marks directories or holds sizes`
    : 'no block has a "." entry that holds its own block number';
  if (!grid?.isWritten(0))
    return [
      { topic: 'entries', evidence },
      { topic: 'VCB', evidence: 'block 0 is blank' },
    ];
  const vcb = new Vcb(grid, records, []);
  const roles = chooseVcbRoles(vcb, {});
  const record = new RecordBuilder(0, vcb.record);
  for (const [role, column] of Object.entries<Column | undefined>(roles.value)) {
    if (column) record.add(column, role);
  }
  return [
    { topic: 'entries', evidence },
    { topic: 'VCB', ...roles.explain(record.nameOf) },
  ];
}
