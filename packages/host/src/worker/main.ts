/*
 * The program of a worker thread, which the build bundles by itself. It does the jobs that a
 * `Thread` sends, and answers each with a result or an error. The main thread never returns to its
 * event loop, so it learns of answers through a shared counter. It assumes that no job is sent while
 * an asynchronous one is under way.
 */
import { type MessagePort, workerData } from 'node:worker_threads';
import { inflate } from './inflate.js';
import { FILE_TASKS } from './tasks.js';

const TASKS = { ...FILE_TASKS, inflate };

export type Tasks = typeof TASKS;
export type Answer = { readonly result: unknown } | { readonly error: unknown };

export interface Channel {
  readonly port: MessagePort;
  /** One counter: 0 until the thread listens, then 1 more than its answers so far. */
  readonly progress: Int32Array;
}

const { port, progress } = workerData as Channel;

function advance(): void {
  Atomics.add(progress, 0, 1);
  Atomics.notify(progress, 0);
}

function answer(message: Answer): void {
  port.postMessage(message);
  advance();
}

// Whatever is thrown, by a task or by a stream, is the answer to the job at hand.
process.on('uncaughtException', (error) => answer({ error }));
port.on('message', ([name, job]: [keyof Tasks, never]) => {
  const result = TASKS[name](job);
  if (result instanceof Promise) void result.then((step) => answer({ result: step }));
  else answer({ result });
});
advance();
