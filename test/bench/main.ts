// npm run bench -- [--rounds N] [--cpu] [--scale] [--work FOLDER] [WORD...]
// The words pick rows: `tree ext2`, `start`. docs/performance.md says more.
import { existsSync, mkdtempSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { againstNative, atTenTimes, oneShots } from './contests.js';
import { execute, native, race } from './race.js';
import { WORKLOADS } from './workloads.js';

const { values, positionals: words } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: 'string', default: '5' },
    cpu: { type: 'boolean' },
    scale: { type: 'boolean' },
    work: { type: 'string', default: existsSync('/dev/shm') ? '/dev/shm' : tmpdir() },
  },
});

/** Short commands vary more, and cost little to repeat. */
const ROUNDS_FACTOR_IF_SHORT = 8;
const clock = values.cpu ? 'cpu' : 'wall';
const isWanted = (name) => words.every((word) => name.split(' ').includes(word));
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

function report({ name, against, target, isShort, sides }) {
  const rounds = Number(values.rounds) * (isShort ? ROUNDS_FACTOR_IF_SHORT : 1);
  const [mine, theirs] = race(sides, rounds);
  const ratio = mine[clock] / theirs[clock];
  const verdict = target === undefined ? '' : `${target}${ratio > target ? ' **missed**' : ''}`;
  const figures = [mine[clock], theirs[clock], mine.memory, theirs.memory].map(Math.round);
  printRow(
    name,
    against,
    figures[0],
    figures[1],
    ratio.toFixed(2),
    verdict,
    figures[2],
    figures[3],
  );
}

const groups = Object.fromEntries(
  WORKLOADS.map((workload) => [
    workload,
    (work) => (values.scale ? atTenTimes(workload, work) : againstNative(workload, work, isWanted)),
  ]),
);
if (!values.scale) groups.start = oneShots;
const named = Object.keys(groups).filter((group) => words.includes(group));

console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}, in ${values.work}\n`);
printRow('Job', 'Against', 'Our ms', 'Their ms', 'Ratio', 'Target', 'Our MB', 'Their MB');
printRow('---', '---', ...Array(6).fill('--:'));
for (const group of named.length > 0 ? named : Object.keys(groups)) {
  const work = mkdtempSync(join(values.work, 'fs-bench-'));
  try {
    for (const contest of groups[group](work)) {
      if (isWanted(contest.name)) report(contest);
      else if (values.scale && contest.name.endsWith('build')) {
        for (const side of contest.sides) {
          side.prepare();
          execute(side.commands[0]);
        }
      }
    }
  } finally {
    execute(native('rm', '-rf', work));
  }
}
