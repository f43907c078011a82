import { FsError } from '../../base/errors.js';
import type { Range } from '../../base/extents.js';
import { hex, plural } from '../../base/text.js';
import { readBytes } from '../../device/device.js';
import type { Finding } from '../../findings/finding.js';
import type { Geometry } from '../../parts/geometry.js';
import type { AnyRecord } from '../../record/record.js';
import { u8 } from '../../record/types.js';
import type { Atlas } from '../atlas.js';
import { read } from '../decode/readings.js';
import type { Draft } from '../draft.js';
import { type ByteRange, type Feature, holds, isWholeNode, overlap, pieceOf } from '../feature.js';
import type { Region, RegionField } from '../model.js';
import { FILE_BLOCK, itemsText, placeText } from '../phrases.js';
import { DETAIL } from '../regions.js';
import { blocksOf, bytesOfBlocks } from '../terrain.js';

const MAX_FAULT_SITES = 8;
const MAX_STRUCTS = 4096;
const UNKNOWN_ROWS = 48;

/** With nothing in the image to say otherwise, blocks are those of fs-hexdump. */
function gridOf({ geometry, image }: Atlas): Geometry {
  const end = Math.ceil(image.size / FILE_BLOCK);
  return geometry ?? { unit: 'block', blockSize: FILE_BLOCK, origin: 0, firstData: 0, end };
}

function extentOfBlocks(atlas: Atlas, [first, last]: Range): ByteRange {
  const geometry = gridOf(atlas);
  const [lowest, highest] = blocksOf(geometry);
  const missing = [first, last].find((block) => block < lowest || block > highest);
  if (missing !== undefined || last < first) {
    const has = highest < lowest ? 'none' : `${lowest}-${highest}`;
    throw new FsError(
      'EINVAL',
      `no ${geometry.unit} ${missing ?? `${first}-${last}`}; the volume has ${has}`,
    );
  }
  const range = bytesOfBlocks(geometry, first, last + 1 - first);
  if (holds(atlas.whole, range.offset)) return range;
  throw new FsError('EINVAL', `the image ends before ${geometry.unit} ${first}`);
}

export function addBlocks(draft: Draft, blocks: Range): void {
  const { atlas } = draft;
  const pieces = atlas.piecesIn(extentOfBlocks(atlas, blocks));
  const title = itemsText(atlas.unit === 'block' ? 'Block' : 'Cluster', ...blocks);
  draft.add(title, draft.describe(pieces, DETAIL.full));
}

/** The region that holds a byte, narrowed to the field that does. */
function regionAt({ atlas, maker }: Draft, offset: number): Region {
  const piece = atlas.pieceAt(offset);
  const byte = { offset, length: 1 };
  const focused = maker.focusOn(piece, byte, 1);
  const [field] = focused.fields;
  if (field) {
    const items = field.items?.filter((item) => holds(item, offset));
    return items ? maker.withFields(piece, byte, [{ ...field, items }]) : focused;
  }
  const { label, path, position } = piece.feature;
  const meaning =
    position === undefined
      ? label
      : `byte ${position + offset - piece.feature.offset} of ${path ?? 'a file'}`;
  const reading = read(u8, { bytes: readBytes(atlas.image, offset, 1) }, atlas);
  const lone: RegionField = { name: 'byte', ...byte, type: u8.name, ...reading, meaning };
  return maker.withFields(piece, byte, [lone]);
}

export function addByte(draft: Draft, offset: number): void {
  const { atlas } = draft;
  if (!Number.isInteger(offset) || !holds(atlas.whole, offset)) {
    const size = plural(atlas.image.size, 'byte');
    throw new FsError('EINVAL', `offset ${offset} is outside the image, which has ${size}`);
  }
  const [block] = atlas.blocksUnder({ offset, length: 1 }) ?? [];
  const inBlock =
    block === undefined
      ? ''
      : ` It is byte ${offset - bytesOfBlocks(gridOf(atlas), block, 1).offset} of ${atlas.unit} ${block}.`;
  draft.add(`The byte at ${hex(offset)}`, [regionAt(draft, offset)], {
    notes: [`Offset ${offset} is ${placeText(offset)}.${inBlock}`],
  });
}

/** The bytes of those findings that the report does not show yet. */
export function addFaultSites(draft: Draft, findings: readonly Finding[]): void {
  const isShown = (offset: number): boolean =>
    draft.regions.some(({ rows }) => rows.some((row) => 'bytes' in row && holds(row, offset)));
  const offsets = findings
    .flatMap(({ offset, severity }) => (offset === null || severity === 'note' ? [] : offset))
    .filter((offset) => holds(draft.atlas.whole, offset) && !isShown(offset));
  const note = (rest: number): string =>
    `The bytes of ${plural(rest, 'more finding')}: ask for --at with a finding's offset.`;
  const regions = draft.first([...new Set(offsets)], MAX_FAULT_SITES, note).flatMap((offset) => {
    const piece = draft.atlas.pieceAt(offset);
    return isWholeNode(piece.feature, offset)
      ? draft.describe([piece], DETAIL.brief)
      : regionAt(draft, offset);
  });
  if (regions.length > 0) draft.add('Other damaged bytes', regions);
}

/** The first bytes that nothing explains, in an image with no volume. */
export function addUnknownStart(draft: Draft): void {
  const { atlas } = draft;
  const unknown = atlas.piecesIn(atlas.whole).filter(({ feature }) => feature.kind === 'unknown');
  const regions = draft.describe(unknown.slice(0, 1), { ...DETAIL.usual, rows: UNKNOWN_ROWS });
  if (regions.length > 0) draft.add('Bytes that no known format explains', regions);
}

/** Records to lay over the image, end to end, from the start of a block. */
export interface Overlay {
  readonly record: AnyRecord;
  readonly block: number;
  readonly count: number;
}

export function addOverlay(draft: Draft, { record, block, count }: Overlay): void {
  const { atlas } = draft;
  const start = extentOfBlocks(atlas, [block, block]).offset;
  const fitting = Math.ceil((atlas.image.size - start) / Math.max(1, record.size));
  const shown = Math.min(count, fitting, MAX_STRUCTS);
  if (shown < count) {
    const why = shown === fitting ? 'the image ends before them' : 'start from a later --block';
    draft.omit(`${plural(count - shown, 'more structure')}: ${why}.`);
  }
  const pieces = Array.from({ length: shown }, (_, index) => {
    const feature: Feature = {
      kind: 'struct',
      label: count > 1 ? `${record.name} [${index}]` : record.name,
      offset: start + index * record.size,
      length: record.size,
      shape: { is: 'record', record },
    };
    return pieceOf(feature, overlap(feature, atlas.whole));
  });
  const title = `${record.name} at ${atlas.unit} ${block}`;
  draft.add(title, draft.describe(pieces, DETAIL.usual), {
    notes: [`Each takes ${plural(record.size, 'byte')}. The first starts at ${placeText(start)}.`],
  });
}
