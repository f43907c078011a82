// Times whole processes. A side is { commands, prepare?, verify? }, and a command is an argv.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT, findTool } from '../support/needs.js';

const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, MTOOLS_SKIP_CHECK: '1' };

export const ours = (name, ...args) => [
  process.execPath,
  join(ROOT, `dist/bin/${name}.cjs`),
  ...args,
];

export function native(name, ...args) {
  const path = findTool(name);
  if (!path) throw new Error(`${name} is not installed; docs/performance.md lists what is needed`);
  return [path, ...args];
}

/** Runs a command that must succeed. */
export function execute([file, ...args], output = 'pipe') {
  const options = { env, stdio: ['ignore', output, 'pipe'], encoding: 'utf8', maxBuffer: 2 ** 28 };
  const result = spawnSync(file, args.map(String), options);
  if (result.status !== 0) {
    const said = `${result.stdout ?? ''}${result.stderr}`.slice(0, 2000);
    throw new Error(`${file} ${args.join(' ')} exited with ${result.status}\n${said}`);
  }
  return result;
}

function measure({ prepare, commands }) {
  prepare?.();
  const sample = { wall: 0, cpu: 0, memory: 0 };
  for (const command of commands) {
    const timed = native('time', '-f', '\n%U %S %M', ...command);
    const start = performance.now();
    const { stderr } = execute(timed, 'ignore');
    sample.wall += performance.now() - start;
    const [user, system, kibibytes] = stderr.trim().split('\n').at(-1).split(' ').map(Number);
    sample.cpu += 1000 * (user + system);
    sample.memory = Math.max(sample.memory, (kibibytes * 1024) / 1e6);
  }
  return sample;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * Runs the sides in turn, and gives each one's median milliseconds and peak megabytes. A first
 * round warms the caches, and has its results verified.
 */
export function race(sides, rounds) {
  for (const side of sides) {
    measure(side);
    side.verify?.();
  }
  const samples = Array.from({ length: rounds }, () => sides.map(measure));
  return sides.map((_, index) => ({
    wall: median(samples.map((round) => round[index].wall)),
    cpu: median(samples.map((round) => round[index].cpu)),
    memory: Math.max(...samples.map((round) => round[index].memory)),
  }));
}
