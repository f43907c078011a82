/*
 * Node runs signal handlers only between tasks, and our work is one synchronous task. So Ctrl-C
 * either kills it with no chance to tidy up, or is not noticed. Only `vm` can break into it.
 */
import { type Context, createContext, runInContext } from 'node:vm';

const pending = new Set<() => void>();
/** Where the script that Ctrl-C breaks into finds its work, while there is any. */
const sandbox: Context & { work?: () => unknown } = {};

function tidyAll(): void {
  for (const tidy of [...pending].reverse()) {
    pending.delete(tidy);
    try {
      tidy();
    } catch {
      // What is left is what a kill leaves, and the next command deals with that.
    }
  }
}

/** Has `tidy` run if the process exits or is interrupted. The result calls that off. */
export function onAbandon(tidy: () => void): () => void {
  if (!process.listeners('exit').includes(tidyAll)) process.on('exit', tidyAll);
  pending.add(tidy);
  return () => pending.delete(tidy);
}

/** Runs `work`. Ctrl-C stops it at once, runs what `onAbandon` holds and ends the process. */
export function interruptible<T>(work: () => T): T {
  // A program with its own handler has chosen to finish the task first.
  if (sandbox.work || process.listenerCount('SIGINT') > 0) return work();
  sandbox.work = work;
  try {
    const options = { breakOnSigint: true, displayErrors: false };
    // The context is made on first use, and found again afterwards.
    return runInContext('work()', createContext(sandbox), options) as T;
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED') {
      tidyAll();
      process.kill(process.pid, 'SIGINT');
    }
    throw error;
  } finally {
    sandbox.work = undefined;
  }
}

/** Runs `work`, and then `undo` if it throws or is interrupted. */
export function undoOnFailure<T>(work: () => T, undo: () => void): T {
  const callOff = onAbandon(undo);
  try {
    return interruptible(work);
  } catch (error) {
    try {
      undo();
    } catch {
      // The first error is the one to report.
    }
    throw error;
  } finally {
    callOff();
  }
}

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
