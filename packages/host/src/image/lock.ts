/*
 * Node has no flock, so the lock is a folder with one empty file, a ticket, for each contender.
 * Whoever puts a ticket in and then sees no rival's holds the lock. No two tickets ever have the
 * same name, so anyone can remove a dead process's without a race.
 */
import {
  closeSync,
  mkdirSync,
  openSync,
  readFileSync,
  readdirSync,
  readlinkSync,
  rmdirSync,
  unlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { FsError } from '@fs/core/base';
import { attempt, errnoOf, hostError } from '../errors.js';
import { onAbandon, sleep } from '../interrupt.js';
import { sideFile } from '../paths.js';

type Access = 'read' | 'write';

interface Lock {
  /** False for a reader that may not write to the image's folder, and so keeps no writer out. */
  readonly isHeld: boolean;
  release(): void;
}

export interface LockOptions {
  /** Takes a line for the user, such as that the wait for another command grows long. */
  readonly onNotice?: (message: string) => void;
  /** Milliseconds to wait for a process on another machine, which may be dead for all we know. */
  readonly patience?: number;
}

interface Ticket extends Identity {
  /** Starts with the time, so older tickets sort first. */
  readonly name: string;
  readonly access: string;
}

const TICKET = /^\w+-(read|write)-(\d+)-(\d+)-(.*)$/;
const NOTICE_AFTER = 2000;
const MAX_PAUSE = 25;
const MAX_TRIES = 100;

/** The tickets with which this thread holds a lock, and the folder of each. */
const held = new Map<Ticket, string>();

function newTicket(access: Access): Ticket {
  const { pid, started, machine } = ownIdentity();
  const serial = `${Date.now().toString(36)}${Math.random().toString(36).slice(2, 8)}`;
  return {
    name: `${serial}-${access}-${pid}-${started}-${machine}`,
    access,
    pid,
    started,
    machine,
  };
}

function ticketsIn(folder: string): Ticket[] {
  let names: string[] = [];
  attempt(() => (names = readdirSync(folder)));
  return names.flatMap((name) => {
    const [, access, pid, started, machine = ''] = TICKET.exec(name) ?? [];
    return access ? [{ name, access, pid: Number(pid), started: Number(started), machine }] : [];
  });
}

/** Puts the ticket in, or gives the reason why not. */
function enter(folder: string, { name }: Ticket): unknown {
  for (let tries = 1; ; tries++) {
    try {
      makeFolder(folder);
      closeSync(openSync(join(folder, name), 'wx'));
      return undefined;
    } catch (error) {
      // The last one to leave removes the folder, and may do so between our two steps.
      if (errnoOf(error) !== 'ENOENT' || tries === MAX_TRIES) return error;
    }
  }
}

function makeFolder(folder: string): void {
  try {
    mkdirSync(folder);
  } catch (error) {
    if (errnoOf(error) !== 'EEXIST') throw error;
  }
}

function leave(folder: string, { name }: Ticket): void {
  attempt(() => unlinkSync(join(folder, name)));
  attempt(() => rmdirSync(folder));
}

/** The tickets that stand in the way. Those of dead processes are cleared. */
function rivalsOf(folder: string, ticket: Ticket): Ticket[] {
  const own = [ticket, ...held.keys()].map(({ name }) => name);
  return ticketsIn(folder).filter((other) => {
    if (own.includes(other.name)) return false;
    const conflicts = ticket.access === 'write' || other.access === 'write';
    if (fateOf(other) !== 'dead') return conflicts;
    // A reader leaves all that a dead writer left, its ticket like its journal.
    const isOursToClear = ticket.access === 'write' || other.access === 'read';
    if (isOursToClear) attempt(() => unlinkSync(join(folder, other.name)));
    return false;
  });
}

/** Waits for a turn at the image at `realPath`. Readers share a turn, and a writer has its own. */
export function lockImage(realPath: string, access: Access, options: LockOptions = {}): Lock {
  const folder = sideFile(realPath, 'lock');
  const own = [...held].filter(([, where]) => where === folder).map(([ticket]) => ticket.access);
  if (access === 'write' && own.includes('write')) {
    throw new FsError('EBUSY', 'already open for writing; close it first', { path: realPath });
  }
  const ticket = newTicket(access);
  const release = (): void => {
    callOff();
    held.delete(ticket);
    leave(folder, ticket);
  };
  const callOff = onAbandon(release);
  try {
    // A writer that waits for our first turn must not hold up our second.
    const joins = access === 'read' && own.length > 0;
    const failure = joins ? enter(folder, ticket) : queue(realPath, folder, ticket, options);
    if (failure && access === 'write') throw cannotLock(failure, realPath);
    held.set(ticket, folder);
    return { isHeld: !failure, release };
  } catch (error) {
    release();
    throw error;
  }
}

/** Returns when no rival is left, with the reason why the ticket is not in, if it is not. */
function queue(path: string, folder: string, ticket: Ticket, options: LockOptions): unknown {
  const { patience = 30_000 } = options;
  let { onNotice } = options;
  let isIn = false;
  let failure: unknown;
  for (let waited = 0, pause = 1; ; waited += pause, pause = Math.min(MAX_PAUSE, pause * 2)) {
    if (!isIn) failure = enter(folder, ticket);
    isIn = !failure;
    const rivals = rivalsOf(folder, ticket);
    const [first] = rivals;
    if (!first) return failure;
    // The oldest keeps its ticket in while it waits, so newcomers cannot starve it.
    if (isIn && rivals.some(({ name }) => name < ticket.name)) {
      leave(folder, ticket);
      isIn = false;
    }
    const stranger = rivals.find((rival) => fateOf(rival) === 'unknown');
    if (stranger && waited >= patience) {
      const holder = `process ${stranger.pid} on another machine or container (${stranger.machine})`;
      throw new FsError('EBUSY', `locked by ${holder}; if that has ended, delete ${folder}`, {
        path,
      });
    }
    if (waited >= NOTICE_AFTER) {
      onNotice?.(`${path}: waiting for process ${first.pid}, which is using it`);
      onNotice = undefined;
    }
    sleep(pause);
  }
}

function cannotLock(failure: unknown, path: string): unknown {
  const error = hostError(failure, path);
  if (!(error instanceof FsError)) return error;
  return new FsError(error.code, `cannot put a lock and a journal beside it: ${error.reason}`, {
    path,
  });
}

/** What tells a process from every other, also after its number has been used again. */
interface Identity {
  readonly pid: number;
  /** When it started, in the host's own unit; 0 where the host does not say. */
  readonly started: number;
  /** The host's name, and on Linux the container in which `pid` counts. */
  readonly machine: string;
}

/** Fields of /proc/PID/stat, counted from the one after the command's name. */
const STATE = 0;
const START_TIME = 19;

let identity: Identity | undefined;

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
  if (identity) return identity;
  let container = '';
  attempt(() => (container = readlinkSync('/proc/self/ns/pid').replace(/\D/g, '')));
  const machine = `${hostname()
    .replace(/[^\w.-]/g, '_')
    .slice(0, 64)}@${container}`;
  const started = Number(statusOf(process.pid)[START_TIME] ?? 0);
  return (identity = { pid: process.pid, started, machine });
}

function fateOf({ pid, started, machine }: Identity): 'alive' | 'dead' | 'unknown' {
  if (machine !== ownIdentity().machine) return 'unknown';
  if (pid < 1 || pid >= 2 ** 31 || attempt(() => process.kill(pid, 0)) === 'ESRCH') return 'dead';
  const status = statusOf(pid);
  const isZombie = status[STATE] === 'Z';
  const isSuccessor = Number(status[START_TIME] ?? started) !== started;
  return isZombie || isSuccessor ? 'dead' : 'alive';
}
