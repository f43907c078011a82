/*
 * `@fs/core/parts`: all that a format's author needs, and the only file that a format imports from
 * outside formats/. It has the interfaces to implement (format.ts, file-system.ts) and the parts to
 * do it with: free maps and allocators, block maps, the slot directory, records and findings.
 *
 * A part trusts nothing on the disk. Where it cannot go on, it reports a fault with its fix, and
 * returns what could be read.
 */
export { firstDifference, isPowerOfTwo, isZero, roundUp, skipByte } from '../base/bytes.js';
export { type Environment, hashText } from '../base/environment.js';
export { FsError } from '../base/errors.js';
export {
  type Extent,
  type Range,
  bisect,
  eachBlock,
  formatRanges,
  mergeRanges,
  rangeOf,
  totalBlocks,
} from '../base/extents.js';
export { parseJsonFile } from '../base/json/parse.js';
export { JsonProblem, validated } from '../base/json/problem.js';
export { suggest } from '../base/json/suggest.js';
export { type JsonPath, quote } from '../base/json/syntax.js';
export {
  byteLength,
  codesOf,
  decodeName,
  encodeName,
  encodeNameInto,
  printable,
} from '../base/names.js';
export { formatSize, hex, listOf, parseSize, plural } from '../base/text.js';
export {
  type Backing,
  type Change,
  type Codec,
  type Device,
  type Disk,
  type Patch,
  type Pull,
  type Source,
  type Store,
  ZEROS,
  readBytes,
} from '../device/device.js';
export { PAGE_SIZE } from '../device/pages.js';
export { BatchContent, byOffset, overlay, viewAfter } from '../device/patches.js';
export { sliceDevice } from '../device/slice.js';
export { Transaction } from '../device/transaction.js';
export {
  type Catalogue,
  type FindingCode,
  type FindingKind,
  SHARED_FINDINGS,
} from '../findings/catalogue.js';
export { type Evidence, type Finding, type Report, ignoreFaults } from '../findings/finding.js';
export {
  type Meaning,
  asBlock,
  asChoice,
  asCustom,
  asFlags,
  asNode,
  asOffset,
  asSignature,
  asSize,
  asTime,
} from '../record/meaning.js';
export {
  type AnyRecord,
  Field,
  type FieldSpec,
  type RecordType,
  type ValuesOf,
  field,
  padding,
  record,
} from '../record/record.js';
export {
  type FieldType,
  type IntegerType,
  array,
  exactly,
  i16,
  i32,
  i64,
  integer,
  raw,
  text,
  u16,
  u32,
  u64,
  u8,
} from '../record/types.js';
export {
  type Area,
  type AreaKind,
  type BitCoding,
  type Shape,
  baseKind,
  recordArea,
} from './area.js';
export { AttributeFields, largestOf, maskedField, usualMode } from './attribute-fields.js';
export { areAlike } from './batch.js';
export { isCutShort, openContent, readLink, salvageContent } from './content.js';
export { SlotDirectories } from './directory/slot-directories.js';
export {
  type Dot,
  type RecordPlace,
  type Slot,
  type SlotFormat,
  Slots,
  scatteredAreas,
} from './directory/slots.js';
export { createNode, finishChange } from './edits.js';
export { expectField, expectGeometry } from './expect-field.js';
export type {
  BatchWriter,
  BulkPaths,
  ChangeHooks,
  Checks,
  Description,
  Details,
  Directories,
  FileSystem,
  Lost,
  NodeTable,
  Nodes,
  Place,
  PlainFile,
  Sieve,
  Traits,
} from './file-system.js';
export {
  type Driver,
  Fit,
  type Format,
  type Landmarks,
  type MakeRequest,
  type Maker,
  type Registration,
} from './format.js';
export { type Geometry, blockAt, isData, offsetOf, outsideData } from './geometry.js';
export { MODE_TYPES, PERMISSIONS, TYPE_BITS, asMode, isDevice, typeOfMode } from './inodes/mode.js';
export { InodeTable, type InodeTableSpec } from './inodes/table.js';
export { type SizeFault, UnixDirectories, UnixNodes, unixFileSystem } from './inodes/unix.js';
export { LOST_AND_FOUND, ifThereIsRoom } from './lost-and-found.js';
export {
  type BlockMap,
  type BlockRole,
  type ExtentVisitor,
  NO_BLOCKS,
  type Storage,
  ownedExtents,
  storage,
} from './mapping/block-map.js';
export { type Anchor, Chain, END, type Links, UNLINKED, storedLinks } from './mapping/chain.js';
export { Contiguous, type ExtentAnchor } from './mapping/contiguous.js';
export { ExtentList, type StoredExtent } from './mapping/extent-list.js';
export { PointerTree } from './mapping/pointer-tree.js';
export { chooseOption, numberOption, parseOption, requireRange, tooSmall } from './mkfs-options.js';
export { freshName, pathProblem } from './naming.js';
export type { Attributes, Entry, Item, NewFile, NewNode, NodeId, NodeType } from './node.js';
export { type Segment, SegmentStore, endOf, segmentsOf } from './segments.js';
export { Allocator, NodeAllocator, type Placement } from './space/allocator.js';
export { Bitmap, ONE_IS_USED } from './space/bitmap.js';
export { type ByteMap, byteMap } from './space/byte-map.js';
export { ExtentTable } from './space/extent-table.js';
export { type ChainEnd, FreeChain } from './space/free-chain.js';
export { type FreeMap, countFree, extentsOf, isUsed, itemMap } from './space/free-map.js';
