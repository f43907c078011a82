/* What partitions are marked as. The keys are what `-O partition-type` takes. */
import { FsError } from '../base/errors.js';
import { printable } from '../base/names.js';
import { hex, listOf } from '../base/text.js';

export const EXTENDED = [0x05, 0x0f, 0x85];
export const PROTECTIVE = 0xee;

const MBR_KINDS = new Map<number, readonly [name: string, key?: string]>([
  [0x01, ['FAT12', 'fat12']],
  [0x04, ['FAT16 under 32 MiB']],
  [0x06, ['FAT16']],
  [0x07, ['NTFS or exFAT']],
  [0x0b, ['FAT32']],
  [0x0c, ['FAT32 (LBA)', 'fat32']],
  [0x0e, ['FAT16 (LBA)', 'fat16']],
  [0x82, ['Linux swap']],
  [0x83, ['Linux', 'linux']],
  [0x8e, ['Linux LVM']],
  [0xef, ['EFI system', 'esp']],
  [0xfd, ['Linux RAID']],
  [PROTECTIVE, ['protects a GPT']],
  ...EXTENDED.map((code) => [code, ['extended']] as const),
]);

const GPT_KINDS = new Map<string, readonly [name: string, key?: string]>([
  ['C12A7328-F81F-11D2-BA4B-00A0C93EC93B', ['EFI system', 'esp']],
  ['EBD0A0A2-B9E5-4433-87C0-68B6B72699C7', ['Microsoft basic data', 'data']],
  ['0FC63DAF-8483-4772-8E79-3D69D8477DE4', ['Linux', 'linux']],
  ['BC13C2FF-59E6-4262-A352-B275FD6F7172', ['Linux extended boot', 'xbootldr']],
  ['4F68BCE3-E8CD-4DB1-96E7-FBCAF984B709', ['Linux root (x86-64)']],
  ['B921B045-1DF0-41C3-AF44-4C6F280D3FAE', ['Linux root (ARM64)']],
  ['0657FD6D-A4AB-43C4-84E5-0933C84B4F4F', ['Linux swap']],
  ['E6D6D379-F507-44C2-A23C-238F2A3DF928', ['Linux LVM']],
  ['21686148-6449-6E6F-744E-656564454649', ['BIOS boot']],
  ['E3C9E316-0B5C-4DB8-817D-F92DF00215AE', ['Microsoft reserved']],
]);

export function mbrKindName(code: number): string {
  return code === 0 ? 'unused' : (MBR_KINDS.get(code)?.[0] ?? `type ${hex(code, 2)}`);
}

export function gptKindName(guid: string): string {
  return GPT_KINDS.get(guid)?.[0] ?? `type ${guid}`;
}

function byKey<T>(kinds: ReadonlyMap<T, readonly [string, string?]>, text: string, raw: string): T {
  const keys = [];
  for (const [code, [, key]] of kinds) {
    if (key === text.toLowerCase()) return code;
    if (key) keys.push(key);
  }
  throw new FsError(
    'EOPTION',
    `-O partition-type=${printable(text)}: use ${listOf([...keys, raw])}`,
  );
}

export function parseMbrKind(text: string): number {
  const code = /^(0x)?[\da-f]{1,2}$/i.test(text) ? Number.parseInt(text, 16) : 0;
  const holdsVolume = code !== 0 && code !== PROTECTIVE && !EXTENDED.includes(code);
  return holdsVolume ? code : byKey(MBR_KINDS, text, "a volume's code, such as 0x83");
}

export function parseGptKind(text: string): string {
  const isGuid = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text) && /[^0-]/.test(text);
  return isGuid ? text.toUpperCase() : byKey(GPT_KINDS, text, 'a GUID');
}
