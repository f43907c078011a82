import {
  type Disk,
  Fit,
  type Format,
  FsError,
  type Report,
  ignoreFaults,
  parseJsonFile,
  validated,
} from '../../parts/index.js';
import { CompiledLayout } from './compile.js';
import { LayoutFileSystem } from './file-system.js';
import type { Layout } from './layout.js';
import { makerOf } from './make.js';
import { VolumeSpace } from './space/areas.js';
import type { Superblock } from './superblock.js';
import { validate } from './validate.generated.js';

export interface LayoutOptions {
  /** The layout was inferred and nobody has confirmed it, so nothing is ever written through it. */
  readonly guess?: boolean;
}

const GUESS =
  'the layout is a guess, so nothing is written; save it with fs-layout infer -o FILE, check it, and pass --layout FILE';

/** Reads a layout file. Each fault is an `FsError` with `name`, the line and the fix. */
export function parseLayout(content: Uint8Array | string, name = 'layout'): Layout {
  return parseJsonFile(content, name, validate, (layout) => new CompiledLayout(layout));
}

/** The format that a layout describes, for the `format` option of `openVolume` and the like. */
export function layoutFormat(layout: Layout, { guess = false }: LayoutOptions = {}): Format {
  const spec = new CompiledLayout(validated(layout, validate));
  const readOnly = guess ? GUESS : spec.missingForWrites();
  return {
    name: spec.name,
    get records() {
      return spec.scope.records();
    },
    probe: (disk) => probe(spec, disk),
    open: (disk, _environment, report) => open(spec, disk, report, readOnly),
    maker: makerOf(spec, readOnly),
  };
}

function probe(spec: CompiledLayout, disk: Disk): Fit {
  try {
    const { nodes, root } = open(spec, disk, ignoreFaults);
    if (nodes.typeOf(root) !== 'dir') return Fit.possible;
    return spec.volume.magic ? Fit.certain : Fit.damaged;
  } catch (error) {
    if (error instanceof FsError) return Fit.none;
    throw error;
  }
}

function open(
  spec: CompiledLayout,
  disk: Disk,
  report: Report,
  readOnly?: string,
): LayoutFileSystem {
  const volume = spec.volume.read(disk, report);
  const assemble = (): LayoutFileSystem =>
    new LayoutFileSystem(spec, volume, new VolumeSpace(spec, volume, report), report, readOnly);
  const { magic } = spec.volume;
  if (!magic || magic.holds(disk, volume.offset)) return assemble();

  // A wrong signature is damage only if the rest fits. Otherwise this is some other volume.
  const offset = volume.offset + magic.field.offset;
  const fault = `${magic.field.name} is ${magic.show(disk, volume.offset)}, not the layout's signature`;
  const fs = hasRoot(spec, volume) ? assemble() : undefined;
  if (!fs) throw new FsError('EFORMAT', `not a volume of this layout: ${fault}`, { offset });
  report('geometry-invalid', fault, { offset, fix: () => magic.make(true, disk, volume.offset) });
  return fs;
}

function hasRoot(spec: CompiledLayout, volume: Superblock): boolean {
  try {
    const space = new VolumeSpace(spec, volume, ignoreFaults);
    const { directories, nodes, root } = new LayoutFileSystem(spec, volume, space, ignoreFaults);
    const isDirectory = nodes.typeOf(root) === 'dir';
    return isDirectory && directories.data.findDot(directories.slotsOf(root), '.') !== undefined;
  } catch (error) {
    if (error instanceof FsError) return false;
    throw error;
  }
}
