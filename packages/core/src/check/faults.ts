import { LIMITS } from '../base/limits.js';
import { mergeRanges } from '../base/runs.js';
import { CATALOGUE, type FindingCode } from '../findings/catalogue.js';
import type { Evidence, Finding } from '../findings/finding.js';
import type { Stage } from '../findings/kind.js';
import type { Format } from '../parts/format.js';
import { type Found, type Reporter, pathOf } from '../survey/tree.js';

/** A finding, with what it takes to mend it. */
export interface Fault {
  readonly finding: Finding;
  readonly stage: Stage;
  readonly fix: (() => void) | undefined;
}

/** Whether a write could make this fault worse. */
export function isUnsafe({ finding }: Fault): boolean {
  return finding.severity === 'error' && CATALOGUE[finding.code].unsafe === true;
}

/** The one place that turns what checks report into findings. */
export class FaultLog {
  readonly faults: Fault[] = [];
  private readonly counts = new Map<FindingCode, number>();

  /** `volumeOffset`: where the volume starts in its image file. */
  constructor(
    private readonly volumeOffset: number,
    private readonly format?: Format,
    private readonly mostPerCode: number = LIMITS.findingsPerCode,
  ) {}

  readonly reporter: Reporter = (about) => (code, message, evidence) => {
    const count = (this.counts.get(code) ?? 0) + 1;
    this.counts.set(code, count);
    const doubt = this.format?.doubtAbout?.(code);
    const text = doubt === undefined ? message : `${message} (${doubt})`;
    if (count <= this.mostPerCode) this.add(about, code, text, evidence);
    else if (count === this.mostPerCode + 1) {
      const rest = `more than ${this.mostPerCode} findings of this kind; the rest are not listed`;
      this.add(undefined, code, rest, { severity: evidence?.severity });
    }
  };

  private add(
    about: Found | undefined,
    code: FindingCode,
    message: string,
    evidence: Evidence = {},
  ): void {
    const kind = CATALOGUE[code];
    const { offset, blocks = [], paths = [], fix } = evidence;
    const path = about && pathOf(about);
    const finding: Finding = {
      code,
      severity: evidence.severity ?? kind.severity,
      message: path === undefined ? message : `${path}: ${message}`,
      blocks: mergeRanges(blocks),
      paths: [...new Set(path === undefined ? paths : [path, ...paths])],
      offset: offset === undefined ? null : this.volumeOffset + offset,
      cause: kind.cause,
      repair: fix ? (evidence.repair ?? kind.repair ?? null) : null,
    };
    this.faults.push({ finding, stage: evidence.stage ?? kind.stage, fix });
  }
}
