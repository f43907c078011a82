/* Finds the boot sector to go by: the first sector, or what stands in for it if it is damaged. */
import { type Disk, type Field, readBytes } from '../../parts/index.js';
import { type Signs, creditOf, isConvincing, isSound, signsOf } from './evidence.js';
import { floppyOf } from './floppies.js';
import { type FatGeometry, SECTOR_SIZES, decodeGeometry } from './geometry.js';
import { DEFAULT_OEM, encodeBoot } from './new-boot.js';
import { BOOT_16, BOOT_32, EXTENDED_SIGNATURE, USUAL_BACKUP_SECTOR } from './records.js';

export interface Boot {
  readonly bytes: Uint8Array;
  readonly geometry: FatGeometry;
  readonly signs: Signs;
  /** What this is, if it is not the first sector as it stands. */
  readonly standIn?: string;
  /** It is wrong, and several ways to mend it fit equally well. */
  readonly isAmbiguous?: boolean;
}

function weigh(disk: Disk, bytes: Uint8Array, standIn?: string): Boot | undefined {
  const geometry = decodeGeometry(bytes);
  if (typeof geometry === 'string') return undefined;
  return { bytes, geometry, signs: signsOf(disk, bytes, geometry), standIn };
}

/** Whether a sector calls itself FAT, whatever its numbers. */
export function isNamedFat(sector: Uint8Array): boolean {
  return [BOOT_16, BOOT_32].some(({ fields }) =>
    /^FAT(12|16|32)$/.test(fields.BS_FilSysType.get(sector)),
  );
}

export function findBoot(disk: Disk): Boot | undefined {
  const bytes = readBytes(disk, 0, BOOT_32.size);
  const first = weigh(disk, bytes);
  const isBeyondDoubt = first && isSound(first.signs);
  const rival =
    findBackup(disk) ??
    (isBeyondDoubt && first.signs.inside ? undefined : assumeFloppy(disk, bytes));
  if (rival && (!first || creditOf(rival.signs) > creditOf(first.signs))) return rival;
  if (isBeyondDoubt || !(first ?? isNamedFat(bytes))) return first;
  return guessField(disk, bytes, first) ?? first;
}

function findBackup(disk: Disk): Boot | undefined {
  for (const sectorSize of SECTOR_SIZES) {
    const bytes = disk.view(USUAL_BACKUP_SECTOR * sectorSize, BOOT_32.size);
    if (BOOT_32.fields.BPB_BytsPerSec.get(bytes) !== sectorSize) continue;
    const backup = weigh(
      disk,
      Uint8Array.from(bytes),
      `its backup in sector ${USUAL_BACKUP_SECTOR}`,
    );
    if (backup?.geometry.width === 32 && backup.signs.someFat) return backup;
  }
  return undefined;
}

/** DOS 1 wrote no parameters, and boot viruses overwrote them. Size and FATs show the format. */
function assumeFloppy(disk: Disk, first: Uint8Array): Boot | undefined {
  const floppy = floppyOf(disk.size);
  if (!floppy) return undefined;
  const { geometry, medium } = floppy;
  if (disk.view(geometry.fatOffset, 1)[0] !== medium.media) return undefined;
  const bytes = encodeBoot(geometry, { ...medium, oem: DEFAULT_OEM, serial: 0, hiddenSectors: 0 });
  const { BPB_BytsPerSec, BS_DrvNum, BS_BootSig } = BOOT_16.fields;
  if (BS_BootSig.get(first) === EXTENDED_SIGNATURE) {
    bytes.set(first.subarray(0, BPB_BytsPerSec.offset));
    bytes.set(first.subarray(BS_DrvNum.offset), BS_DrvNum.offset);
  }
  const boot = weigh(disk, bytes, `the usual one of a ${disk.size / 1024} KiB floppy`);
  return boot?.signs.everyFat ? boot : undefined;
}

const multiples = (count: number, unit = 1): number[] =>
  Array.from({ length: count }, (_, index) => (index + 1) * unit);

/** The boot sector with one field changed, if just one such change makes everything fit. */
function guessField(disk: Disk, stored: Uint8Array, first: Boot | undefined): Boot | undefined {
  const { fields } = BOOT_16;
  const sectors = Math.floor(disk.size / fields.BPB_BytsPerSec.get(stored));
  // With a FAT that is large enough, a count beyond the image means that the image was cut short.
  const counts = first?.signs.roomy ? [] : [sectors];
  const choices: [Field<number>, number[]][] = [
    [fields.BPB_BytsPerSec, SECTOR_SIZES],
    [fields.BPB_SecPerClus, [1, 2, 4, 8, 16, 32, 64, 128]],
    [fields.BPB_RsvdSecCnt, multiples(128)],
    [fields.BPB_NumFATs, [1, 2]],
    [fields.BPB_RootEntCnt, multiples(64, 16)],
    [fields.BPB_FATSz16, multiples(256)],
    [fields.BPB_TotSec16, counts.map((count) => (count > 0xffff ? 0 : count))],
    [fields.BPB_TotSec32, counts],
  ];
  const guesses = choices.flatMap(([field, values]) =>
    values.flatMap((value) => {
      const bytes = stored.slice();
      field.set(bytes, 0, value);
      const standIn = `one whose ${field.name} is ${value}, not ${field.get(stored)},`;
      const guess = weigh(disk, bytes, standIn);
      return guess && isConvincing(guess.signs) ? [guess] : [];
    }),
  );
  const best = Math.max(...guesses.map(({ signs }) => creditOf(signs)));
  const [winner, equal] = guesses.filter(({ signs }) => creditOf(signs) === best);
  return equal ? first && { ...first, isAmbiguous: true } : winner;
}
