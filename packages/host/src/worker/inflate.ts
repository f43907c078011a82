/* Gzip streams that the main thread pulls through this one, a step at a time. */
import type { Gunzip } from 'node:zlib';
import { CHUNK_SIZE } from '../chunks.js';

interface InflateJob {
  /** Tells one stream from another. */
  readonly stream: number;
  /** Packed bytes: at the start, and whenever `more` was asked for. Empty at their end. */
  readonly input: Uint8Array | undefined;
  /** Shared memory for the unpacked bytes. A message would copy them twice more. */
  readonly output: Uint8Array;
}

/** A count of unpacked bytes, a call for more input, or how the stream has ended. */
export type InflateStep = number | 'more' | 'end' | { readonly damage: string };

class Inflater {
  private readonly engine: Gunzip;
  private given = 0;
  private needsInput = false;
  private wake: (() => void) | undefined;

  constructor() {
    // Loaded here, since it would slow the start of a worker that only copies files.
    this.engine = process.getBuiltinModule('node:zlib').createGunzip({ chunkSize: CHUNK_SIZE });
    for (const event of ['readable', 'end', 'error']) this.engine.on(event, () => this.wake?.());
  }

  feed(input: Uint8Array): void {
    const { engine } = this;
    this.given += input.length;
    this.needsInput = false;
    if (input.length === 0) engine.end();
    else {
      engine.write(input, () => {
        // The engine leaves input unread only if it is padding after the end.
        this.needsInput = engine.bytesWritten === this.given;
        this.wake?.();
      });
    }
  }

  async next(output: Uint8Array): Promise<InflateStep> {
    const { engine } = this;
    for (;;) {
      const bytes = engine.read(Math.min(engine.readableLength, output.length)) as Buffer | null;
      if (bytes) return bytes.copy(output);
      if (engine.errored) return { damage: engine.errored.message };
      if (engine.readableEnded) return 'end';
      if (this.needsInput) return 'more';
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }
}

const inflaters = new Map<number, Inflater>();

export async function inflate({ stream, input, output }: InflateJob): Promise<InflateStep> {
  const inflater = inflaters.get(stream) ?? new Inflater();
  inflaters.set(stream, inflater);
  if (input) inflater.feed(input);
  const step = await inflater.next(output);
  if (step === 'end' || typeof step === 'object') inflaters.delete(stream);
  return step;
}
