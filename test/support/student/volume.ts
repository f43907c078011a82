/*
 * Seeded volumes in the manner of student file systems. design.ts draws a design, as a layout, and
 * program.ts plays the team's program. Nothing in this folder may import the product: the volumes
 * judge inference and the layout engine only because neither had a hand in their bytes.
 */
import { seeded } from '../random.js';
import { drawDesign } from './design.js';
import { Program } from './program.js';

const isCounted = ({ files: { mapping } }) => mapping.kind !== 'contiguous' || mapping.count;
const hasMap = ({ free }) => free.kind === 'bitmap' || free.kind === 'bytemap';

/**
 * The survey's bugs: about how often a faulty program has each, and which designs can have it.
 * `code` is what a check must report, where this is the only bug and repair loses no content.
 */
const BUGS = {
  leaksDirectory: { odds: 0.3, code: 'block-leaked' },
  leaksLastBlock: { odds: 0.15, code: 'block-leaked' },
  freesTooMany: {
    odds: 0.1,
    code: 'block-marked-free',
    fits: ({ fat, free }) => !fat && free.kind !== 'chain',
  },
  staleCounter: { odds: 0.6, code: 'free-count', fits: ({ counters }) => counters.freeBlocks },
  zeroCounter: { odds: 0.1, code: 'free-count', fits: ({ counters }) => counters.freeBlocks },
  sharesBlocks: {
    odds: 0.05,
    code: 'block-shared',
    fits: ({ files, inodes }) => !inodes && files.mapping.start && !files.mapping.table,
  },
  ghostDirectory: {
    odds: 0.05,
    code: 'block-shared',
    fits: ({ inodes, directories }) => !inodes && directories.dots !== 'none',
  },
  sizeLost: {
    odds: 0.08,
    code: 'size-mismatch',
    fits: (layout) => isCounted(layout) && layout.files.minBlocks < 2 && !layout.volume.clusters,
  },
  staleMap: { odds: 0.12, fits: hasMap },
  freePastEnd: { odds: 0.4, fits: ({ free }) => free.kind === 'chain' || free.kind === 'extents' },
  noEndMark: { odds: 0.15, fits: ({ fat, free }) => fat && free.kind === 'chain' },
  secondDot: { odds: 0.04, fits: ({ directories }) => !directories.dots },
  sizeOnlyInDot: {
    odds: 0.25,
    fits: ({ directories: { length } }) => !(length.fixed && length.field),
  },
  sizesNeverSaved: { odds: 0.06, fits: isCounted },
  sizesRoundedUp: { odds: 0.1, fits: ({ files }) => files.mapping.kind !== 'linked' },
  scrambles: { odds: 0.25 },
  neverWrites: { odds: 0.06 },
  writesStraightOn: {
    odds: 0.2,
    fits: ({ files }) => !/contiguous|linked/.test(files.mapping.kind),
  },
  neverGrows: { odds: 0.2, fits: (layout) => !isCounted(layout) },
};

function drawBugs(random, { layout, habits }, which) {
  const possible = Object.keys(BUGS).filter((name) => !BUGS[name].fits || BUGS[name].fits(layout));
  if (which === 'none') return [];
  if (which === 'survey')
    return random.chance(0.7) ? possible.filter((name) => random.chance(BUGS[name].odds)) : [];
  // A lost size shows only in a file of several blocks.
  const shows = (name) => BUGS[name].code && (name !== 'sizeLost' || habits.blockSize < 4096);
  return [random.pick(possible.filter(shows))];
}

/** A short session at the shell: some directories and files, a few of them removed again. */
function runSession(program, { between, chance, pick }) {
  const directories = ['/docs', '/docs/sub', '/olddir'];
  for (const path of directories) program.mkdir(path);
  program.write('/temp.txt', between(600, 1500));
  program.write('/small.txt', between(20, 400));
  const isEarly = chance(0.7);
  if (isEarly) program.remove('/temp.txt');
  program.write('/docs/big.txt', between(3000, 6000));
  if (program.habits.hasTouch) program.write('/docs/empty.txt', 0);
  program.write('/docs/sub/mid.txt', between(1100, 1900));
  for (let extra = chance(0.3) ? between(1, 3) : 0; extra > 0; extra--) {
    program.write(`${pick(directories.slice(0, 2))}/notes${extra}`, between(1, 3000));
  }
  program.write('/gone.txt', between(600, 1500));
  for (const path of [...(isEarly ? [] : ['/temp.txt']), '/gone.txt', '/olddir'])
    program.remove(path);
  program.slipUp();
}

/**
 * One seeded volume.
 * - `bugs`: a list; or `survey` to draw any number, `one` to draw one that has a code, or `none`.
 * - `isFresh`: formatted and never used.
 * - `design`, `isExotic`: see `drawDesign`, which gives the default.
 * - `blocks`: by default it has one of the course's usual sizes.
 *
 * It returns the `bytes`, their `layout` and C `source`, the true `tree` as the corpus lists one,
 * whether the volume `isDamaged`, and the `codes` of its bugs.
 */
export function studentVolume(seed, { bugs = 'survey', isFresh, isExotic, blocks, design } = {}) {
  const random = seeded(seed);
  design ??= drawDesign(random, isExotic);
  const names = Array.isArray(bugs) ? bugs : drawBugs(random, design, bugs);
  blocks ??= Math.floor((random.pick([10, 10, 2.5]) * 1e6) / design.habits.blockSize);
  const program = new Program(random, design, new Set(names), blocks);
  if (!isFresh) runSession(program, random);
  const codes = names.flatMap((name) => BUGS[name].code ?? []);
  return { ...design, bugs: names, codes, ...program.finish() };
}
