import type { Answer, Channel, Tasks } from './main.js';

export type JobOf<Name extends keyof Tasks> = Parameters<Tasks[Name]>[0];
export type ResultOf<Name extends keyof Tasks> = Awaited<ReturnType<Tasks[Name]>>;

/** A thread that fails to start says so only through the event loop, which a waiting caller blocks. */
const MAX_START_MS = 60_000;

/** Loaded on demand, since it would slow the start of every command. */
const threads = () => process.getBuiltinModule('node:worker_threads');

/** A worker thread, for synchronous callers. It never keeps the process alive. */
export class Thread {
  private readonly channel: Channel;
  private sent = 0;
  private received = 0;

  /** It takes some 40 ms to be of use. */
  constructor() {
    const { MessageChannel, Worker } = threads();
    const { port1, port2 } = new MessageChannel();
    const progress = new Int32Array(new SharedArrayBuffer(4));
    this.channel = { port: port1, progress };
    // The `imports` of the nearest package.json say where the bundle of main.ts is.
    const { resolve } = process.getBuiltinModule('node:module').createRequire(import.meta.url);
    const worker = new Worker(resolve('#worker'), {
      workerData: { port: port2, progress } satisfies Channel,
      transferList: [port2],
      // It needs none of our environment, options or output, and each would slow its start.
      env: {},
      execArgv: [],
      stdout: true,
      stderr: true,
      trackUnmanagedFds: false,
      resourceLimits: { maxYoungGenerationSizeMb: 3 },
    });
    worker.on('error', (error) => process.emitWarning(error)).unref();
  }

  get isListening(): boolean {
    return Atomics.load(this.channel.progress, 0) > 0;
  }

  get hasAnswer(): boolean {
    return Atomics.load(this.channel.progress, 0) > 1 + this.received;
  }

  send<Name extends keyof Tasks>(name: Name, job: JobOf<Name>): void {
    this.channel.port.postMessage([name, job]);
    this.sent++;
  }

  /** Waits for the result of the oldest job, or throws what that threw. */
  receive(): unknown {
    if (!this.waitFor(0, MAX_START_MS)) throw new Error('a worker thread did not start');
    this.waitFor(++this.received, Infinity);
    const answer = threads().receiveMessageOnPort(this.channel.port)?.message as Answer;
    if ('error' in answer) throw answer.error;
    return answer.result;
  }

  /** Has one job done, when no other is under way. */
  call<Name extends keyof Tasks>(name: Name, job: JobOf<Name>): ResultOf<Name> {
    this.send(name, job);
    return this.receive() as ResultOf<Name>;
  }

  /** Waits until it has no job left, or one has taken more than `patience` milliseconds. */
  waitUntilIdle(patience: number): void {
    if (this.sent > this.received) this.waitFor(this.sent, patience);
  }

  /** For a caller that has failed: lets the jobs under way end, and drops what comes of them. */
  discardAnswers(): void {
    this.waitUntilIdle(Infinity);
    for (; this.received < this.sent; this.received++)
      threads().receiveMessageOnPort(this.channel.port);
  }

  /** False if the thread makes no progress for `patience` milliseconds. */
  private waitFor(answers: number, patience: number): boolean {
    const { progress } = this.channel;
    for (let now; (now = Atomics.load(progress, 0)) <= answers;) {
      if (Atomics.wait(progress, 0, now, patience) === 'timed-out') return false;
    }
    return true;
  }
}
