import { plural } from '@fs/core/base';
import type { Finding } from '@fs/core/parts';

export type Status = 'clean' | 'repaired' | 'damaged' | 'unchecked';

/** What fs-fsck has to say of one volume. */
export interface Verdict {
  readonly path: string;
  readonly partition?: number;
  /** Null if no format was recognised. */
  readonly type: string | null;
  readonly status: Status;
  /** Why it could not be checked. */
  readonly error?: string;
  /** What was mended comes first. */
  readonly findings: readonly (Finding & { readonly repaired: boolean })[];
  readonly usage?: Usage;
  /** What a clean check cannot rule out. */
  readonly caveat?: string;
}

export interface Usage {
  readonly usedBlocks: number;
  readonly blockCount: number;
  readonly usedInodes?: number;
  readonly inodeCount?: number;
}

export function titleOf({ path, partition }: Verdict): string {
  return partition === undefined ? path : `${path} (partition ${partition})`;
}

export function fails({ severity }: Finding, strict: boolean): boolean {
  return severity === 'error' || (strict && severity === 'warning');
}

/** `2 errors, 1 warning`, `clean`, or why it could not be checked. */
export function summaryOf({ status, error, findings }: Verdict): string {
  if (status === 'unchecked') return `could not check: ${error ?? ''}`;
  const left = findings.filter(({ repaired }) => !repaired);
  const mended = findings.length - left.length;
  const counts = (['error', 'warning', 'note'] as const).flatMap((severity) => {
    const count = left.filter((finding) => finding.severity === severity).length;
    return count > 0 ? [`${plural(count, severity)}${mended > 0 ? ' left' : ''}`] : [];
  });
  return [
    ...(mended > 0 ? [`${mended} repaired`] : []),
    ...(status === 'damaged' ? [] : ['clean']),
    ...counts,
  ].join(', ');
}
