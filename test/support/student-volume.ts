/* Volumes in the manner of student file systems, written byte by byte with no help from the product. */
import { seeded } from './random.js';
import { drawBugs, drawDesign } from './student/design.js';
import { Program } from './student/program.js';

/** A short session at the shell: some directories and files, a few of them removed again. */
function session(program, random) {
  const { between, chance, pick } = random;
  const directories = ['/docs', '/docs/sub', '/olddir'];
  for (const path of directories) program.mkdir(path);
  program.write('/temp.txt', between(600, 1500));
  program.write('/small.txt', between(20, 400));
  const isEarly = chance(0.6);
  if (isEarly) program.remove('/temp.txt');
  program.write('/docs/big.txt', between(3000, 6000));
  if (program.design.hasTouch) program.write('/docs/empty.txt', 0);
  program.write('/docs/sub/mid.txt', between(1100, 1900));
  for (let extra = chance(0.3) ? between(1, 3) : 0; extra > 0; extra--) {
    program.write(`${pick(directories.slice(0, 2))}/notes${extra}`, between(1, 3000));
  }
  program.write('/gone.txt', between(600, 1500));
  for (const path of [...(isEarly ? [] : ['/temp.txt']), '/gone.txt', '/olddir'])
    program.remove(path);
}

/** A volume of a random design, with its true tree and whether anything is wrong with it. */
export function studentVolume(seed, { isFresh = false } = {}) {
  const random = seeded(seed);
  const design = drawDesign(random);
  const bugs = random.chance(0.7) ? drawBugs(random, design) : {};
  const program = new Program(random, design, bugs);
  if (!isFresh) session(program, random);
  return { design, bugs, entry: program.entry, vcb: program.vcb, ...program.finish() };
}
