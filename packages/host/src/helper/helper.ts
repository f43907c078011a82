/*
 * Copying files is mostly system calls, which a second core can share. A task only ever speeds up
 * the plain case, on whichever thread is free, and gives back the rest. So errors and odd names all
 * take the caller's one careful path.
 */
import type { MessagePort } from 'node:worker_threads';

import { CHUNK_SIZE, HOST_BLOCK } from '../chunks.js';
import { onAbandon } from '../interrupt.js';
import { countCores, tuneForBulkWork } from '../tuning.js';
import { type Tasks, defineTasks } from './tasks.js';

/** Jobs that may wait for the thread: enough that it never idles while the caller does one. */
const QUEUE_LENGTH = 6;
const LONGEST_JOB_MS = 1000;
/** The tasks can import nothing, so they are handed these. */
const SIZES = [CHUNK_SIZE, HOST_BLOCK] as const;

type JobOf<Name extends keyof Tasks> = Parameters<Tasks[Name]>[0];
/** Undefined if the task gave up or failed. */
type ResultOf<Name extends keyof Tasks> = ReturnType<Tasks[Name]> | undefined;

interface Wiring {
  readonly port: MessagePort;
  /** One counter: 0 until the thread listens, then 1 more than the jobs that it has done. */
  readonly progress: Int32Array;
}

const threads = () => process.getBuiltinModule('node:worker_threads');

function perform(tasks: Tasks, name: keyof Tasks, job: unknown): unknown {
  try {
    return tasks[name](job as never);
  } catch {
    return undefined;
  }
}

/** The thread's program. It is sent as text, so it may use nothing from around it. */
function serve(define: typeof defineTasks, attempt: typeof perform, ...sizes: typeof SIZES): void {
  const { port, progress } = process.getBuiltinModule('node:worker_threads').workerData as Wiring;
  const tasks = define(process.getBuiltinModule('node:fs'), ...sizes);
  port.on('message', ([name, job]: [keyof Tasks, unknown]) => {
    port.postMessage(attempt(tasks, name, job));
    Atomics.add(progress, 0, 1);
    Atomics.notify(progress, 0);
  });
  Atomics.add(progress, 0, 1);
}

class Helper {
  private wiring: Wiring | undefined;
  /** For each job under way, in order, who takes its result. */
  private readonly takers: ((result: never) => void)[] = [];
  private taken = 0;
  private hasStarted = false;
  private ownTasks: Tasks | undefined;

  /** Starts the thread, which takes some 80 ms to be of use. It never keeps the process alive. */
  start(): void {
    if (this.wiring) return;
    const { MessageChannel, Worker } = threads();
    const { port1, port2 } = new MessageChannel();
    const progress = new Int32Array(new SharedArrayBuffer(4));
    this.wiring = { port: port1, progress };
    tuneForBulkWork();
    if (countCores() < 2) return;
    try {
      const worker = new Worker(
        `(${serve.toString()})(${[defineTasks, perform, ...SIZES].join()})`,
        {
          eval: true,
          workerData: { port: port2, progress } satisfies Wiring,
          transferList: [port2],
          // It needs none of our environment, options or output, and each would slow its start.
          env: {},
          execArgv: [],
          stdout: true,
          stderr: true,
          trackUnmanagedFds: false,
          resourceLimits: { maxYoungGenerationSizeMb: 3 },
        },
      );
      worker.on('error', () => undefined).unref();
    } catch {
      // Threads are forbidden here, so the helper is never ready.
    }
  }

  /** Whether it would take a job now. Results that have come in are handed over first. */
  isReady(): boolean {
    if (!this.wiring) return false;
    const done = Atomics.load(this.wiring.progress, 0) - 1;
    if (done >= 0 && !this.hasStarted) {
      this.hasStarted = true;
      // A thread that starts puts one of the flags back.
      tuneForBulkWork();
    }
    while (this.taken < done) this.takeResult(this.wiring);
    return done >= 0 && this.takers.length < QUEUE_LENGTH;
  }

  /** Has the job done: by the thread if it is ready, or else here and now. */
  run<Name extends keyof Tasks>(
    name: Name,
    job: JobOf<Name>,
    take: (result: ResultOf<Name>) => void,
  ): void {
    if (this.isReady()) {
      this.wiring?.port.postMessage([name, job]);
      this.takers.push(take);
      return;
    }
    this.ownTasks ??= defineTasks(process.getBuiltinModule('node:fs'), ...SIZES);
    take(perform(this.ownTasks, name, job) as ResultOf<Name>);
  }

  /** Waits for the oldest job and hands over its result. False if there is none. */
  awaitOne(): boolean {
    if (!this.wiring || this.takers.length === 0) return false;
    const { progress } = this.wiring;
    while (Atomics.load(progress, 0) === this.taken + 1) Atomics.wait(progress, 0, this.taken + 1);
    this.takeResult(this.wiring);
    return true;
  }

  /** Runs work that may give jobs. However it ends, none is under way afterwards. */
  alongside(work: () => void): void {
    const callOff = onAbandon(() => this.abandon());
    try {
      work();
      while (this.awaitOne());
    } finally {
      this.takers.fill(() => undefined);
      while (this.awaitOne());
      callOff();
    }
  }

  /** Leaves no file half made. Ctrl-C may have struck between any two steps, so it cannot wait for good. */
  private abandon(): void {
    this.ownTasks?.abandon();
    const progress = this.wiring?.progress;
    const goal = 1 + this.taken + this.takers.length;
    if (!progress || this.takers.length === 0) return;
    for (let done = Atomics.load(progress, 0); done < goal; done = Atomics.load(progress, 0)) {
      if (Atomics.wait(progress, 0, done, LONGEST_JOB_MS) === 'timed-out') return;
    }
  }

  private takeResult({ port }: Wiring): void {
    this.taken++;
    this.takers.shift()?.(threads().receiveMessageOnPort(port)?.message as never);
  }
}

/** With this many folders found, there is likely enough to come for the thread to pay off. */
export const FOLDERS_WORTH_A_HELPER = 30;

export const helper = new Helper();
