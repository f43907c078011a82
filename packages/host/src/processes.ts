import { readFileSync, readlinkSync } from 'node:fs';
import { attempt } from './errors.js';

/** What tells a process from every other, also after its number has been used again. */
export interface Identity {
  readonly pid: number;
  /** When it started, in the host's own unit; 0 where the host does not say. */
  readonly started: number;
  /** The host's name, and on Linux the container in which `pid` counts. */
  readonly machine: string;
}

/** Fields of /proc/PID/stat, counted from the one after the command's name. */
const STATE = 0;
const START_TIME = 19;

let own: Identity | undefined;

/** Empty where the host has no such file. */
function readProc(path: string): string {
  let text = '';
  attempt(() => (text = readFileSync(`/proc/${path}`, 'utf8')));
  return text.trim();
}

function hostname(): string {
  return readProc('sys/kernel/hostname') || process.getBuiltinModule('node:os').hostname();
}

function statusOf(pid: number): string[] {
  const line = readProc(`${pid}/stat`);
  return line.slice(line.lastIndexOf(')') + 2).split(' ');
}

export function ownIdentity(): Identity {
  if (own) return own;
  let container = '';
  attempt(() => (container = readlinkSync('/proc/self/ns/pid').replace(/\D/g, '')));
  const machine = `${hostname()
    .replace(/[^\w.-]/g, '_')
    .slice(0, 64)}@${container}`;
  const started = Number(statusOf(process.pid)[START_TIME] ?? 0);
  return (own = { pid: process.pid, started, machine });
}

export function fateOf({ pid, started, machine }: Identity): 'alive' | 'dead' | 'unknown' {
  if (machine !== ownIdentity().machine) return 'unknown';
  if (pid < 1 || pid >= 2 ** 31 || attempt(() => process.kill(pid, 0)) === 'ESRCH') return 'dead';
  const status = statusOf(pid);
  const isZombie = status[STATE] === 'Z';
  const isSuccessor = Number(status[START_TIME] ?? started) !== started;
  return isZombie || isSuccessor ? 'dead' : 'alive';
}
