import type { Source } from '@fs/core/parts';

const CHUNK = 1 << 20;

export function sha256(content: Source): string {
  // Loaded here, since it would slow the start of every other command.
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256');
  const buffer = Buffer.allocUnsafe(Math.min(CHUNK, content.size));
  for (let done = 0; done < content.size; done += CHUNK) {
    const chunk = buffer.subarray(0, Math.min(CHUNK, content.size - done));
    content.read(done, chunk);
    hash.update(chunk);
  }
  return hash.digest('hex');
}
