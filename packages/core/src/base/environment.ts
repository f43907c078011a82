/** The clock and randomness, passed in so that the same input can give the same bytes. */
export interface Environment {
  /** Unix seconds. */
  now(): number;
  /** `length` bytes for a serial number or UUID. A fixed environment derives them from `seed`. */
  random(length: number, seed: string): Uint8Array;
  /** Times of imported files are clamped to this. */
  readonly latest: number;
}

export const liveEnvironment: Environment = {
  now: () => Math.floor(Date.now() / 1000),
  random: (length) => crypto.getRandomValues(new Uint8Array(length)),
  latest: Infinity,
};

/** What SOURCE_DATE_EPOCH asks for: a stopped clock, and identifiers that follow from the input. */
export function fixedEnvironment(epoch: number): Environment {
  return {
    now: () => epoch,
    random: (length, seed) =>
      Uint8Array.from({ length }, (_, index) => hashText(`${index} ${epoch} ${seed}`)),
    latest: epoch,
  };
}

/** FNV-1a, folded so that every bit reaches the low byte. Not for secrets. */
export function hashText(text: string, from = 0x811c9dc5): number {
  let hash = from;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash ^ (hash >>> 13) ^ (hash >>> 24)) >>> 0;
}
