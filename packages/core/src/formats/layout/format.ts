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
import { LayoutFileSystem } from './file-system.js';
import type { Blocks } from './geometry/blocks.js';
import type { Layout } from './layout.js';
import { makerOf } from './make.js';
import { Plan } from './plan.js';
import { Space } from './space/space.js';
import { validate } from './validate.generated.js';

export interface LayoutOptions {
  /** The layout was inferred and nobody has confirmed it, so nothing is ever written through it. */
  readonly guess?: boolean;
}

const GUESS =
  'the layout is a guess, so nothing is written; save it with fs-layout infer -o FILE, check it, and pass --layout FILE';

/** Reads a layout file. Each fault is an `FsError` with `name`, the line and the fix. */
export function parseLayout(content: Uint8Array | string, name = 'layout'): Layout {
  return parseJsonFile(content, name, validate, (layout) => new Plan(layout));
}

/** The format that a layout describes, for the `format` option of `openVolume` and the like. */
export function layoutFormat(layout: Layout, { guess = false }: LayoutOptions = {}): Format {
  const plan = new Plan(validated(layout, validate));
  const readOnly = guess ? GUESS : plan.missingForWrites();
  return {
    name: plan.name,
    get records() {
      return plan.names.records();
    },
    probe: (disk) => probe(plan, disk),
    open: (disk, _environment, report) => open(plan, disk, report, readOnly),
    maker: makerOf(plan, readOnly),
  };
}

function probe(plan: Plan, disk: Disk): Fit {
  try {
    const { nodes, root } = open(plan, disk, ignoreFaults);
    if (nodes.typeOf(root) !== 'dir') return Fit.possible;
    return plan.volume.magic ? Fit.certain : Fit.damaged;
  } catch (error) {
    if (error instanceof FsError) return Fit.none;
    throw error;
  }
}

function open(plan: Plan, disk: Disk, report: Report, readOnly?: string): LayoutFileSystem {
  const volume = plan.volume.read(disk, report);
  const assemble = (): LayoutFileSystem =>
    new LayoutFileSystem(plan, volume, new Space(plan, volume, report), report, readOnly);
  const { magic } = plan.volume;
  if (!magic || magic.holds(disk, volume.offset)) return assemble();

  // A wrong signature is damage only if the rest fits. Otherwise this is some other volume.
  const offset = volume.offset + magic.field.offset;
  const fault = `${magic.field.name} is ${magic.show(disk, volume.offset)}, not the layout's signature`;
  const fs = hasRoot(plan, volume) ? assemble() : undefined;
  if (!fs) throw new FsError('EFORMAT', `not a volume of this layout: ${fault}`, { offset });
  report('geometry-invalid', fault, { offset, fix: () => magic.make(true, disk, volume.offset) });
  return fs;
}

function hasRoot(plan: Plan, volume: Blocks): boolean {
  try {
    const space = new Space(plan, volume, ignoreFaults);
    const { directories, nodes, root } = new LayoutFileSystem(plan, volume, space, ignoreFaults);
    const isDirectory = nodes.typeOf(root) === 'dir';
    return isDirectory && directories.bodies.findDot(directories.slotsOf(root), '.') !== undefined;
  } catch (error) {
    if (error instanceof FsError) return false;
    throw error;
  }
}
