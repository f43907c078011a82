/** What an integer (or each integer of an array) stands for, so that reports can spell it out. */
export type Meaning =
  /** A block number, once `bias` is added. The values in `none` point nowhere. */
  | { readonly is: 'block'; readonly none?: readonly number[]; readonly bias?: number }
  /** A node's number in the i-node table. */
  | { readonly is: 'node'; readonly none?: readonly number[] }
  /** A byte offset from the start of the volume. */
  | { readonly is: 'offset' }
  /** Unix seconds. */
  | { readonly is: 'time' }
  /** A number of bytes. */
  | { readonly is: 'size' }
  /** A constant that marks the structure. */
  | { readonly is: 'signature'; readonly expected?: number | bigint }
  | { readonly is: 'choice'; readonly names: Readonly<Record<number, string>> }
  /** Named bits, keyed by mask. */
  | { readonly is: 'flags'; readonly names: Readonly<Record<number, string>> }
  /** Anything else. `bytes` are the field's own. */
  | {
      readonly is: 'custom';
      describe(value: number, bytes: Uint8Array): string;
      /** The block that it points at, if any. `record` has the bytes of the whole record. */
      leadsTo?(value: number, record: Uint8Array): number | undefined;
    };

export const asTime: Meaning = { is: 'time' };
export const asSize: Meaning = { is: 'size' };
export const asOffset: Meaning = { is: 'offset' };

export const asBlock = (...none: number[]): Meaning => ({ is: 'block', none });
export const asNode = (...none: number[]): Meaning => ({ is: 'node', none });
export const asSignature = (expected?: number | bigint): Meaning => ({ is: 'signature', expected });
export const asChoice = (names: Record<number, string>): Meaning => ({ is: 'choice', names });
export const asFlags = (names: Record<number, string>): Meaning => ({ is: 'flags', names });
export const asCustom = (
  describe: (value: number, bytes: Uint8Array) => string,
  leadsTo?: (value: number, record: Uint8Array) => number | undefined,
): Meaning => ({ is: 'custom', describe, leadsTo });
