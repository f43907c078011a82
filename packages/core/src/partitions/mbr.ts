/* The master boot record: four entries, one of which may lead to a list of logical partitions. */
import { hex } from '../base/text.js';
import { type Source, readBytes } from '../device/device.js';
import { type Area, recordArea } from '../parts/area.js';
import { asChoice, asCustom, asSignature } from '../record/meaning.js';
import { field, padding, record } from '../record/record.js';
import { integer, raw, u16, u32, u8 } from '../record/types.js';
import { EXTENDED, mbrKindName } from './kinds.js';
import type { Partition, PartitionTable, TableFault } from './partition.js';

const SIGNATURE = 0xaa55;
const BOOTABLE = 0x80;
const ENTRIES = 4;
/** Well past the 256 partitions at which Linux stops, so a longer list counts as endless. */
const MAX_LOGICAL = 1024;
const HEADS = 255;
const TRACK_SECTORS = 63;

const chs = integer(3);
const asChs = asCustom((value) => {
  const cylinder = (value >> 16) | (((value >> 14) & 3) << 8);
  return `cylinder ${cylinder}, head ${value & 0xff}, sector ${(value >> 8) & 0x3f}`;
});

const HEAD = record('master boot record', {
  BootCode: field(raw(440), 'What a PC runs when it boots from the disk'),
  UniqueMBRDiskSignature: field(
    u32,
    'Tells this disk from others',
    asCustom((id) => hex(id, 8)),
  ),
  Unknown: padding(2, 'Reserved'),
});

const ENTRY = record('partition record', {
  BootIndicator: field(u8, 'Whether a PC boots from it', asChoice({ 0: 'no', [BOOTABLE]: 'yes' })),
  StartingCHS: field(chs, 'Its first sector, for an old BIOS', asChs),
  OSType: field(u8, 'What it holds', asCustom(mbrKindName)),
  EndingCHS: field(chs, 'Its last sector, likewise', asChs),
  StartingLBA: field(u32, 'Its first sector'),
  SizeInLBA: field(u32, 'Its length in sectors'),
});

const TAIL = record('boot signature', {
  Signature: field(u16, 'Marks a boot record', asSignature(SIGNATURE)),
});

const TAIL_OFFSET = HEAD.size + ENTRIES * ENTRY.size;
const MBR_SIZE = TAIL_OFFSET + TAIL.size;

export interface MbrEntry {
  readonly code: number;
  readonly start: number;
  readonly count: number;
}

const isUsed = ({ code, count }: MbrEntry): boolean => code !== 0 && count > 0;

/** The four entries of a boot record; undefined if the sector is none. */
export function readEntries(source: Source, offset = 0): MbrEntry[] | undefined {
  const sector = readBytes(source, offset, MBR_SIZE);
  if (TAIL.fields.Signature.get(sector, TAIL_OFFSET) !== SIGNATURE) return undefined;
  const { BootIndicator, OSType, StartingLBA, SizeInLBA } = ENTRY.fields;
  const places = Array.from({ length: ENTRIES }, (_, index) => HEAD.size + index * ENTRY.size);
  // In a volume's boot sector, code or text lies here.
  if (places.some((at) => (BootIndicator.get(sector, at) & ~BOOTABLE) !== 0)) return undefined;
  return places.map((at) => ({
    code: OSType.get(sector, at),
    start: StartingLBA.get(sector, at),
    count: SizeInLBA.get(sector, at),
  }));
}

export function mbrAreas(label: string, offset = 0): Area[] {
  return [
    recordArea('header', label, offset, HEAD),
    {
      kind: 'header',
      label: `partition table of the ${label}`,
      offset: offset + HEAD.size,
      length: ENTRIES * ENTRY.size,
      shape: { is: 'table', record: ENTRY, first: 1, count: ENTRIES },
    },
    recordArea('header', `signature of the ${label}`, offset + TAIL_OFFSET, TAIL),
  ];
}

export function readMbr(
  source: Source,
  entries: readonly MbrEntry[],
  sectorSize: number,
): PartitionTable {
  const partitions: Partition[] = [];
  const faults: TableFault[] = [];
  const areas = mbrAreas('MBR');
  const add = (number: number, { code, start, count }: MbrEntry, base = 0): void => {
    const offset = (base + start) * sectorSize;
    partitions.push({ number, offset, size: count * sectorSize, kind: mbrKindName(code) });
  };
  entries.forEach((entry, index) => {
    if (isUsed(entry) && !EXTENDED.includes(entry.code)) add(index + 1, entry);
  });

  // Each link counts from the extended partition's start, and each partition from its own record.
  const seen = new Set([0]);
  let number = ENTRIES + 1;
  for (const extended of entries.filter(
    (entry) => isUsed(entry) && EXTENDED.includes(entry.code),
  )) {
    for (let sector: number | undefined = extended.start; sector !== undefined;) {
      const offset: number = sector * sectorSize;
      const isLoop: boolean = seen.has(sector) || seen.size > MAX_LOGICAL;
      const logical: MbrEntry[] | undefined = isLoop
        ? undefined
        : readEntries(source, offset)?.filter(isUsed);
      if (!logical) {
        const fault = isLoop ? 'never ends' : `breaks off at sector ${sector}`;
        faults.push({ message: `the list of logical partitions ${fault}`, offset });
        break;
      }
      seen.add(sector);
      areas.push(...mbrAreas('extended boot record', offset));
      for (const entry of logical) if (!EXTENDED.includes(entry.code)) add(number++, entry, sector);
      const link = logical.find(({ code }) => EXTENDED.includes(code));
      sector = link && extended.start + link.start;
    }
  }
  return { scheme: 'mbr', sectorSize, partitions, areas, faults };
}

function packChs(sector: number): number {
  const cylinder = Math.floor(sector / (HEADS * TRACK_SECTORS));
  if (cylinder > 1023) return 0xfffffe;
  const head = Math.floor(sector / TRACK_SECTORS) % HEADS;
  return (
    head |
    (((sector % TRACK_SECTORS) + 1) << 8) |
    ((cylinder >> 8) << 14) |
    ((cylinder & 0xff) << 16)
  );
}

/** A boot record with one partition. */
export function encodeMbr(
  { code, start, count }: MbrEntry,
  id: number,
  isBootable: boolean,
): Uint8Array {
  const sector = new Uint8Array(MBR_SIZE);
  const entry = ENTRY.encode({
    BootIndicator: isBootable ? BOOTABLE : 0,
    StartingCHS: packChs(start),
    OSType: code,
    EndingCHS: packChs(start + count - 1),
    StartingLBA: start,
    SizeInLBA: count,
  });
  sector.set(HEAD.encode({ UniqueMBRDiskSignature: id }));
  sector.set(entry, HEAD.size);
  sector.set(TAIL.encode({ Signature: SIGNATURE }), TAIL_OFFSET);
  return sector;
}
