/* The label is an entry of the root directory. The boot sector has a copy. */
import { type Report, expectField, ifThereIsRoom, printable } from '../../parts/index.js';
import { NO_LABEL } from './boot-sector.js';
import { characterOf, isInCodePage } from './code-page.js';
import { ATTR, DELETED, DIR, newEntry } from './entry.js';
import { NAME_SIZE } from './names.js';
import { Listing } from './listing.js';
import { Slots } from './slots.js';
import { type FatVolume, ROOT } from './volume.js';

const FORBIDDEN = /[^ -\uffff]|["*+,./:;<=>?[\\\]|]/g;
const E5 = String.fromCharCode(characterOf(DELETED));

export function labelProblem(label: string): string | undefined {
  const [character] = label.match(FORBIDDEN) ?? [];
  if (character !== undefined) return `may not contain "${printable(character)}"`;
  if (!/^[^ ]/.test(label)) return 'may not start with a space';
  if (!isInCodePage(label)) return 'may hold only characters of code page 850';
  return label.length > NAME_SIZE ? `may have at most ${NAME_SIZE} characters` : undefined;
}

function readEntry({ disk }: FatVolume, offset: number): string {
  const stored = DIR.DIR_Name.read(disk, offset);
  return stored.startsWith('\x05') ? E5 + stored.slice(1) : stored;
}

function writeEntry({ disk }: FatVolume, offset: number, label: string): void {
  DIR.DIR_Name.write(disk, offset, label.startsWith(E5) ? `\x05${label.slice(1)}` : label);
}

/** The boot sector's copy; undefined in a boot sector from before DOS 4, which has no room. */
function readCopy(volume: FatVolume): string | undefined {
  return volume.isExtended ? volume.bootFields.BS_VolLab.read(volume.disk, 0) : undefined;
}

function writeCopy(volume: FatVolume, label: string): void {
  volume.setBootField(volume.bootFields.BS_VolLab, label);
}

export function readLabel(volume: FatVolume): string {
  const [offset] = new Listing(volume, ROOT).labels;
  const label = offset === undefined ? readCopy(volume) : readEntry(volume, offset);
  return label === undefined || label === NO_LABEL ? '' : label;
}

/** Labels a volume whose root has no label. */
export function addLabel(volume: FatVolume, label: string, now: number): void {
  const slots = new Slots(volume, ROOT);
  const slot = slots.findRoom(1);
  slots.write(slot, newEntry(ATTR.label, { created: now, modified: now, accessed: now }));
  writeEntry(volume, slots.offsetOf(slot), label);
  writeCopy(volume, label);
}

export function checkLabel(volume: FatVolume, now: () => number, report: Report): void {
  const { slots, labels } = new Listing(volume, ROOT);
  const erase = (offset: number): void => slots.erase(slots.slotAt(offset));
  for (const offset of labels) checkEmpty(volume, offset, report);
  const [first, ...others] = labels;
  for (const offset of others) {
    report('name-duplicate', `"${printable(readEntry(volume, offset))}" is a second label`, {
      severity: 'warning',
      offset,
      repair: 'Drop the entry',
      fix: () => erase(offset),
    });
  }
  const label = first === undefined ? undefined : readEntry(volume, first);
  const problem = label === undefined ? undefined : labelProblem(label);
  if (first === undefined || label === undefined || problem === undefined) {
    checkCopy(volume, label, now, report);
    return;
  }
  const mended = label.replace(FORBIDDEN, '_').trimStart();
  report('name-invalid', `the label "${printable(label)}" ${problem}`, {
    offset: first,
    repair: 'Replace the characters that a label may not have',
    fix: () => (mended ? writeEntry(volume, first, mended) : erase(first)),
  });
}

function checkEmpty(volume: FatVolume, base: number, report: Report): void {
  for (const field of [DIR.DIR_FstClusHI, DIR.DIR_FstClusLO, DIR.DIR_FileSize]) {
    if (field === DIR.DIR_FstClusHI && volume.geometry.width !== 32) continue;
    const place = { store: volume.disk, base, field };
    expectField(report, 'node-invalid', place, 0, 'a label has no content');
  }
}

function checkCopy(
  volume: FatVolume,
  label: string | undefined,
  now: () => number,
  report: Report,
): void {
  const copy = readCopy(volume);
  if (copy === undefined || copy === (label ?? NO_LABEL)) return;
  const { offset } = volume.bootFields.BS_VolLab;
  const isBlank = copy === NO_LABEL || /^\0*$/.test(copy);
  if (isBlank || label !== undefined) {
    const truth = label === undefined ? 'has none' : `has "${printable(label)}"`;
    // Windows writes the root's label alone, so a blank copy is no fault.
    report(
      isBlank ? 'copy-stale' : 'name-mismatch',
      `the boot sector has the label "${printable(copy)}", but the root ${truth}`,
      { offset, stage: 'counters', fix: () => writeCopy(volume, label ?? NO_LABEL) },
    );
    return;
  }
  report('name-mismatch', `the label "${printable(copy)}" is in the boot sector alone`, {
    offset,
    stage: 'counters',
    repair: 'Put the label in the root too, or drop it if that cannot be done',
    fix: () => {
      writeCopy(volume, NO_LABEL);
      if (labelProblem(copy) === undefined) ifThereIsRoom(() => addLabel(volume, copy, now()));
    },
  });
}
