/*
 * Copying many small files is mostly system calls, which a second core can share. The helper thread
 * only ever speeds up the plain case: the caller does whatever it is too busy for, or gives back.
 * So errors, odd names and a host with no threads all take the caller's one path.
 */
import type { MessagePort } from 'node:worker_threads';
import { type Tasks, defineTasks } from './tasks.js';

/** Jobs that may wait for the thread: enough that it never idles while the caller does one. */
export const QUEUE_LENGTH = 8;

type JobOf<Name extends keyof Tasks> = Parameters<Tasks[Name]>[0];
/** Undefined if the task gave up or failed. */
type ResultOf<Name extends keyof Tasks> = ReturnType<Tasks[Name]> | undefined;

interface Wiring {
  readonly port: MessagePort;
  /** One counter: 0 until the thread listens, then 1 more than the jobs that it has done. */
  readonly progress: Int32Array;
}

const threads = () => process.getBuiltinModule('node:worker_threads');

/** The thread's program. It is sent as text, so it may use nothing from around it. */
function serve(define: typeof defineTasks): void {
  const { port, progress } = process.getBuiltinModule('node:worker_threads').workerData as Wiring;
  const tasks = define(process.getBuiltinModule('node:fs'));
  port.on('message', ([name, job]: [keyof Tasks, never]) => {
    let result: unknown;
    try {
      result = tasks[name](job);
    } catch {
      result = undefined;
    }
    port.postMessage(result);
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

  /** Starts the thread, which takes some 40 ms to be of use. It never keeps the process alive. */
  start(): void {
    if (this.wiring) return;
    const { MessageChannel, Worker } = threads();
    const { port1, port2 } = new MessageChannel();
    const progress = new Int32Array(new SharedArrayBuffer(4));
    this.wiring = { port: port1, progress };
    if (process.getBuiltinModule('node:os').availableParallelism() < 2) return;
    try {
      const worker = new Worker(`(${serve.toString()})(${defineTasks.toString()})`, {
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
      });
      worker.on('error', () => undefined).unref();
    } catch {
      // Threads are forbidden here, so the helper is never ready.
    }
  }

  /** Whether it would take a job now. Results that have come in are handed over first. */
  isReady(): boolean {
    if (!this.wiring) return false;
    const done = Atomics.load(this.wiring.progress, 0) - 1;
    while (this.taken < done) this.takeResult(this.wiring);
    return done >= 0 && this.takers.length < QUEUE_LENGTH;
  }

  /** Call it only if `isReady`. */
  give<Name extends keyof Tasks>(
    name: Name,
    job: JobOf<Name>,
    take: (result: ResultOf<Name>) => void,
  ): void {
    this.wiring?.port.postMessage([name, job]);
    this.takers.push(take);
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
    try {
      work();
      while (this.awaitOne());
    } finally {
      this.takers.fill(() => undefined);
      while (this.awaitOne());
    }
  }

  private takeResult({ port }: Wiring): void {
    this.taken++;
    this.takers.shift()?.(threads().receiveMessageOnPort(port)?.message as never);
  }
}

export const helper = new Helper();
