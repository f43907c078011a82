/*
 * The layout engine: a format given as data (layout.ts), with no code of its own.
 *
 * compile.ts looks up every name once, into a `Spec` for each section, and finds all that can be
 * wrong short of opening a volume. file-system.ts binds that to a disk, and make.ts is its mkfs.
 * Below them: superblock.ts (header and VCB), space/ (structures and free space), mapping/ (a node's
 * blocks), tree/ (nodes and directories) and language/ (records, integers and expressions).
 *
 * A layout file is as untrusted as an image, and comes in through format.ts, which validates it. A
 * built-in format gives `CompiledLayout` typed data and its `Quirks`, and never loads the validator.
 */
export { layoutFormat, parseLayout } from './format.js';
export type {
  DirectoriesLayout,
  ExtentLayout,
  FatLayout,
  FieldLayout,
  FreeLayout,
  Layout,
  MappingLayout,
  RecordLayout,
  RegionLayout,
  Test,
  VolumeLayout,
} from './layout.js';
