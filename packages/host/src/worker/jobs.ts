/*
 * Copying files is mostly system calls, which a second core can share. A job only ever speeds up
 * the plain case, on whichever thread is free, and gives back the rest. So failed calls and odd names
 * all take the caller's one careful path.
 */
import { onAbandon } from '../interrupt.js';
import { FILE_TASKS, removeUnfinished } from './tasks.js';
import { type JobOf, type ResultOf, Thread } from './thread.js';

/** With this many folders found, there is likely enough to come for the thread to pay off. */
export const FOLDERS_WORTH_A_WORKER = 30;
/** Jobs that may wait for the thread: enough that it never idles while the caller does one. */
const QUEUE_LENGTH = 6;
const MAX_JOB_MS = 1000;
/** How Node says that threads are forbidden, or that the host has no room for another. */
const NO_THREADS: readonly unknown[] = ['ERR_ACCESS_DENIED', 'ERR_WORKER_INIT_FAILED'];

class JobQueue {
  private thread: Thread | undefined;
  private hasTriedToStart = false;
  /** For each job under way, in order, who takes its result. */
  private readonly takers: ((result: never) => void)[] = [];

  /** Starts the thread, if the host allows one and has a core for it. */
  startWorker(): void {
    if (this.hasTriedToStart) return;
    this.hasTriedToStart = true;
    if (process.getBuiltinModule('node:os').availableParallelism() < 2) return;
    try {
      this.thread = new Thread();
    } catch (error) {
      if (!NO_THREADS.includes((error as NodeJS.ErrnoException).code)) throw error;
    }
  }

  /** Whether the thread would take a job now. Results that have come in are handed over first. */
  isWorkerReady(): boolean {
    if (!this.thread?.isListening) return false;
    while (this.thread.hasAnswer && this.awaitOne());
    return this.takers.length < QUEUE_LENGTH;
  }

  /** Has the job done: by the thread if it is ready, or else here and now. */
  run<Name extends keyof typeof FILE_TASKS>(
    name: Name,
    job: JobOf<Name>,
    take: (result: ResultOf<Name>) => void,
  ): void {
    if (this.isWorkerReady()) {
      this.thread?.send(name, job);
      this.takers.push(take);
    } else take(FILE_TASKS[name](job as never) as ResultOf<Name>);
  }

  /** Waits for the oldest job and hands over its result. False if there is none. */
  awaitOne(): boolean {
    const take = this.takers.shift();
    take?.(this.thread?.receive() as never);
    return take !== undefined;
  }

  /** Runs work that may give jobs. However it ends, none is under way afterwards. */
  during(work: () => void): void {
    // Ctrl-C may strike between any two steps, so the wait for half-made files has a limit.
    const callOff = onAbandon(() => {
      removeUnfinished();
      this.thread?.waitUntilIdle(MAX_JOB_MS);
    });
    try {
      work();
      while (this.awaitOne());
    } finally {
      callOff();
      this.takers.length = 0;
      this.thread?.discardAnswers();
    }
  }
}

export const jobs = new JobQueue();
