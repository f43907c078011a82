import type { Environment } from '../base/environment.js';
import type { Disk } from '../device/device.js';
import type { Catalogue, FindingCode } from '../findings/catalogue.js';
import type { Report } from '../findings/finding.js';
import type { AnyRecord } from '../record/record.js';
import type { Area } from './area.js';
import type { FileSystem } from './file-system.js';
import type { Geometry } from './geometry.js';

/** How well an image fits a format. Detection takes the best fit, and the first of equals. */
export const Fit = {
  none: 0,
  /** Nothing speaks against it. */
  possible: 1,
  /** Enough is left of it to check. */
  damaged: 2,
  certain: 3,
  /** It is certainly a relative that is not supported, which `open` refuses by name. */
  foreign: 4,
} as const;

export type Fit = (typeof Fit)[keyof typeof Fit];

/** What `fs-mkfs` was asked for. A format refuses, with `EOPTION`, a value that it cannot honour. */
export interface MakeRequest {
  /** The name by which the format was chosen, such as `fat16`. */
  readonly type: string;
  readonly size?: number;
  readonly blockSize?: number;
  readonly nodeCount?: number;
  readonly label?: string;
  /** `-O key=value`. The engine has checked that `Maker.options` has each key. */
  readonly options: Readonly<Record<string, string>>;
  /** Where the volume starts in its disk. */
  readonly offset: number;
  /** The names that the root is about to get, for a format whose root cannot grow. */
  readonly rootNames?: readonly string[];
  /** Sums up the input, for `Environment.random`. */
  readonly seed: string;
}

export interface Maker {
  /** Which parts of a request it takes. The engine refuses the others. */
  readonly takes: readonly ('size' | 'blockSize' | 'nodeCount' | 'label')[];
  /** The size of every volume, in a format that has only one. */
  readonly fixedSize?: number;
  /** Its `-O` keys, each with a line of help. */
  readonly options: Readonly<Record<string, string>>;
  /**
   * Grows an empty disk to the volume's size, and writes a new volume there. The disk reads as
   * zeros. A size too small to hold a volume is refused with `ENOSPC`.
   */
  make(disk: Disk, request: MakeRequest, environment: Environment): void;
}

/** What can still be shown of a volume that cannot be opened. */
export interface Landmarks {
  readonly areas: readonly Area[];
  /** Where they say how blocks are numbered. */
  readonly geometry?: Geometry;
}

/** What can be said of an image without a format's driver. Programs load all of these at once. */
export interface Detector {
  readonly name: string;
  /** More names that `--type` takes. */
  readonly aliases?: readonly string[];
  /** The faults that only this format can have. */
  readonly findings?: Catalogue;
  /**
   * Where no partition or type is named, its volumes give way to those of other formats. A new format
   * says so, or a command that found the only known volume of a disk would stop finding it.
   */
  readonly givesWay?: boolean;
  /** Reads little, and never throws. */
  probe(disk: Disk): Fit;
  /** For an image that no format fits: what this one recognises in it all the same. */
  hint?(disk: Disk): string | undefined;
  /** For an image that cannot be opened: this format's structures that lie at fixed places. */
  landmarks?(disk: Disk): Landmarks | undefined;
}

/** The code that opens and makes a format's volumes: the exports of its `driver.ts`. */
export interface Driver {
  /** Its structures, for the field tables in the docs. */
  readonly records: readonly AnyRecord[];
  /**
   * Opens a volume, however damaged, while anything is left to check; otherwise throws `EFORMAT`
   * with the cause. Faults that it works around go to `report`. What it writes to the disk, such
   * as a log laid over its home blocks, is saved only if the volume is then changed.
   */
  open(disk: Disk, environment: Environment, report: Report): FileSystem;
  readonly maker?: Maker;
}

/** How a built-in format registers. A program loads only the drivers that its images need. */
export interface Registration extends Detector {
  load(): Promise<Driver>;
}

/** One on-disk format. The engines know formats through this interface alone. */
export interface Format extends Detector, Driver {
  /** Why a finding may be mistaken, where the format itself is in doubt. */
  doubtAbout?(code: FindingCode): string | undefined;
}
