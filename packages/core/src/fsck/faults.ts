import { mergeRanges } from '../base/extents.js';
import { LIMITS } from '../base/limits.js';
import {
  type Catalogue,
  type FindingCode,
  SHARED_FINDINGS,
  type Stage,
} from '../findings/catalogue.js';
import type { Evidence, Finding } from '../findings/finding.js';
import type { FileSystem } from '../parts/file-system.js';
import type { Format } from '../parts/format.js';
import type { LostAndFound } from '../parts/lost-and-found.js';
import type { ReverseMap } from './reverse-map.js';
import { type Dentry, type Reporter, pathOf } from './tree.js';

/** A finding, with what it takes to mend it. */
export interface Fault {
  readonly finding: Finding;
  readonly stage: Stage;
  readonly fix: (() => void) | undefined;
  /** A write could make it worse. */
  readonly isUnsafe: boolean;
}

/** The one place that turns what checks report into findings. */
export class FaultLog {
  readonly faults: Fault[] = [];
  private readonly catalogue: Catalogue;
  private readonly counts = new Map<FindingCode, number>();

  /** `volumeOffset`: where the volume starts in its image file. */
  constructor(
    private readonly volumeOffset: number,
    private readonly format?: Format,
    private readonly maxPerCode: number = LIMITS.findingsPerCode,
  ) {
    this.catalogue = { ...SHARED_FINDINGS, ...format?.findings };
  }

  readonly reporter: Reporter = (about) => (code, message, evidence) => {
    const count = (this.counts.get(code) ?? 0) + 1;
    this.counts.set(code, count);
    const doubt = this.format?.doubtAbout?.(code);
    const text = doubt === undefined ? message : `${message} (${doubt})`;
    if (count <= this.maxPerCode) this.add(about, code, text, evidence);
    else if (count === this.maxPerCode + 1) {
      const rest = `more than ${this.maxPerCode} findings of this kind; the rest are not listed`;
      this.add(undefined, code, rest, { severity: evidence?.severity });
    }
  };

  private add(
    about: Dentry | undefined,
    code: FindingCode,
    message: string,
    evidence: Evidence = {},
  ): void {
    const kind = this.catalogue[code];
    if (!kind) throw new Error(`the format does not declare the finding ${code}`);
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
    const isUnsafe = finding.severity === 'error' && kind.unsafe === true;
    this.faults.push({ finding, stage: evidence.stage ?? kind.stage, fix, isUnsafe });
  }
}

/** A check under way. */
export interface Checking {
  readonly fs: FileSystem;
  readonly reporter: Reporter;
  readonly lostAndFound: LostAndFound;
  /** Made on first use, which costs a scan. Do not call it from a fix. */
  readonly owners: () => ReverseMap;
}
