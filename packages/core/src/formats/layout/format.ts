import {
  type Disk,
  Fit,
  type Format,
  FsError,
  ignoreFaults,
  parseJsonFile,
  validated,
} from '../../parts/index.js';
import { CompiledLayout } from './compile.js';
import { openLayout } from './file-system.js';
import type { Layout } from './layout.js';
import { makerOf } from './make.js';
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
    open: (disk, _environment, report) => openLayout(spec, disk, report, readOnly),
    maker: makerOf(spec, readOnly),
  };
}

function probe(spec: CompiledLayout, disk: Disk): Fit {
  try {
    const { nodes, root } = openLayout(spec, disk, ignoreFaults);
    if (nodes.typeOf(root) !== 'dir') return Fit.possible;
    return spec.volume.magic ? Fit.certain : Fit.damaged;
  } catch (error) {
    if (error instanceof FsError) return Fit.none;
    throw error;
  }
}
