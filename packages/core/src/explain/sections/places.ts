/* Sections about a place: blocks, one byte, the bytes of findings, a structure laid over them. */
import { FsError } from '../../base/errors.js';
import type { Range } from '../../base/extents.js';
import { hex, plural } from '../../base/text.js';
import { readBytes } from '../../device/device.js';
import type { Finding } from '../../findings/finding.js';
import type { Geometry } from '../../parts/geometry.js';
import type { AnyRecord } from '../../record/record.js';
import { u8 } from '../../record/types.js';
import { type Annotation, isWholeNode, sliceOf } from '../annotation.js';
import { type ByteRange, blockRangeOf, bytesOfBlocks, holds, overlap } from '../byte-ranges.js';
import { read } from '../decode/values.js';
import type { ImageMap } from '../image-map.js';
import type { Region, RegionField } from '../model.js';
import { DETAIL } from '../regions.js';
import { FILE_BLOCK, itemsText, placeText } from '../wording.js';
import type { ReportBuilder } from './builder.js';

const MAX_FAULT_SITES = 8;
const MAX_STRUCTS = 4096;
const UNKNOWN_ROWS = 48;

/** With nothing in the image to say otherwise, blocks are those of fs-hexdump. */
function geometryOf({ geometry, image }: ImageMap): Geometry {
  const end = Math.ceil(image.size / FILE_BLOCK);
  return geometry ?? { unit: 'block', blockSize: FILE_BLOCK, origin: 0, firstData: 0, end };
}

function requireBlocks(imageMap: ImageMap, [first, last]: Range): ByteRange {
  const geometry = geometryOf(imageMap);
  const [lowest, highest] = blockRangeOf(geometry);
  const missing = [first, last].find((block) => block < lowest || block > highest);
  if (missing !== undefined || last < first) {
    const has = highest < lowest ? 'none' : `${lowest}-${highest}`;
    throw new FsError(
      'EINVAL',
      `no ${geometry.unit} ${missing ?? `${first}-${last}`}; the volume has ${has}`,
    );
  }
  const range = bytesOfBlocks(geometry, first, last + 1 - first);
  if (holds(imageMap.whole, range.offset)) return range;
  throw new FsError('EINVAL', `the image ends before ${geometry.unit} ${first}`);
}

export function addBlocks(report: ReportBuilder, blocks: Range): void {
  const { imageMap } = report;
  const slices = imageMap.slicesIn(requireBlocks(imageMap, blocks));
  const title = itemsText(imageMap.unit === 'block' ? 'Block' : 'Cluster', ...blocks);
  report.add(title, report.describe(slices, DETAIL.full));
}

/** The region that holds a byte, narrowed to the field that does. */
function regionAt({ imageMap, decoder }: ReportBuilder, offset: number): Region {
  const slice = imageMap.sliceAt(offset);
  const byte = { offset, length: 1 };
  const focused = decoder.focusOn(slice, byte, 1);
  const [field] = focused.fields;
  if (field) {
    const items = field.items?.filter((item) => holds(item, offset));
    return items ? decoder.withFields(slice, byte, [{ ...field, items }]) : focused;
  }
  const { label, path, position } = slice.annotation;
  const meaning =
    position === undefined
      ? label
      : `byte ${position + offset - slice.annotation.offset} of ${path ?? 'a file'}`;
  const reading = read(u8, { bytes: readBytes(imageMap.image, offset, 1) }, imageMap);
  const lone: RegionField = { name: 'byte', ...byte, type: u8.name, ...reading, meaning };
  return decoder.withFields(slice, byte, [lone]);
}

export function addByte(report: ReportBuilder, offset: number): void {
  const { imageMap } = report;
  if (!Number.isInteger(offset) || !holds(imageMap.whole, offset)) {
    const size = plural(imageMap.image.size, 'byte');
    throw new FsError('EINVAL', `offset ${offset} is outside the image, which has ${size}`);
  }
  const [block] = imageMap.blocksUnder({ offset, length: 1 }) ?? [];
  const inBlock =
    block === undefined
      ? ''
      : ` It is byte ${offset - bytesOfBlocks(geometryOf(imageMap), block, 1).offset} of ${imageMap.unit} ${block}.`;
  report.add(`The byte at ${hex(offset)}`, [regionAt(report, offset)], {
    notes: [`Offset ${offset} is ${placeText(offset)}.${inBlock}`],
  });
}

/** The bytes of those findings that the report does not show yet. */
export function addFaultSites(report: ReportBuilder, findings: readonly Finding[]): void {
  const isShown = (offset: number): boolean =>
    report.regions.some(({ rows }) => rows.some((row) => 'bytes' in row && holds(row, offset)));
  const offsets = findings
    .flatMap(({ offset, severity }) => (offset === null || severity === 'note' ? [] : offset))
    .filter((offset) => holds(report.imageMap.whole, offset) && !isShown(offset));
  const note = (rest: number): string =>
    `The bytes of ${plural(rest, 'more finding')}: ask for --at with a finding's offset.`;
  const regions = report.first([...new Set(offsets)], MAX_FAULT_SITES, note).flatMap((offset) => {
    const slice = report.imageMap.sliceAt(offset);
    return isWholeNode(slice.annotation, offset)
      ? report.describe([slice], DETAIL.brief)
      : regionAt(report, offset);
  });
  if (regions.length > 0) report.add('Other damaged bytes', regions);
}

/** The first bytes that nothing explains, in an image with no volume. */
export function addUnknownStart(report: ReportBuilder): void {
  const { imageMap } = report;
  const unknown = imageMap
    .slicesIn(imageMap.whole)
    .filter(({ annotation }) => annotation.kind === 'unknown');
  const regions = report.describe(unknown.slice(0, 1), { ...DETAIL.usual, rows: UNKNOWN_ROWS });
  if (regions.length > 0) report.add('Bytes that no known format explains', regions);
}

/** Records to lay over the image, end to end, from the start of a block. */
export interface Overlay {
  readonly record: AnyRecord;
  readonly block: number;
  readonly count: number;
}

export function addOverlay(report: ReportBuilder, { record, block, count }: Overlay): void {
  const { imageMap } = report;
  const start = requireBlocks(imageMap, [block, block]).offset;
  const fitting = Math.ceil((imageMap.image.size - start) / Math.max(1, record.size));
  const shown = Math.min(count, fitting, MAX_STRUCTS);
  if (shown < count) {
    const why = shown === fitting ? 'the image ends before them' : 'start from a later --block';
    report.omit(`${plural(count - shown, 'more structure')}: ${why}.`);
  }
  const slices = Array.from({ length: shown }, (_, index) => {
    const annotation: Annotation = {
      kind: 'struct',
      label: count > 1 ? `${record.name} [${index}]` : record.name,
      offset: start + index * record.size,
      length: record.size,
      shape: { is: 'record', record },
    };
    return sliceOf(annotation, overlap(annotation, imageMap.whole));
  });
  const title = `${record.name} at ${imageMap.unit} ${block}`;
  report.add(title, report.describe(slices, DETAIL.usual), {
    notes: [`Each takes ${plural(record.size, 'byte')}. The first starts at ${placeText(start)}.`],
  });
}
