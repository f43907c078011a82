import { formatSize, formatTime, hex } from '../../base/text.js';
import type { Meaning } from '../../record/meaning.js';
import { placeText } from '../phrases.js';
import type { Destination, Scene } from './scene.js';

/** An integer as it is stored. */
export interface Stored {
  readonly bytes: Uint8Array;
  readonly meaning?: Meaning;
  /** The bytes of the record that it is a field of. */
  readonly record?: Uint8Array;
}

/** Spells out what an integer stands for. An empty meaning adds nothing to the number. */
export function interpret(exact: bigint, stored: Stored, scene: Scene): Destination {
  const { bytes, meaning, record = bytes } = stored;
  const value = Number(exact);
  switch (meaning?.is) {
    case undefined:
      return { meaning: '' };
    case 'block':
      if (meaning.none?.includes(value)) return { meaning: `no ${scene.unit}` };
      return scene.followBlock(value + (meaning.bias ?? 0));
    case 'node':
      return meaning.none?.includes(value) ? { meaning: 'no i-node' } : scene.followNode(value);
    case 'offset':
      return scene.followOffset(value);
    case 'time':
      return { meaning: timeText(value) };
    case 'size':
      return { meaning: value < 0 ? 'a negative size' : value < 1024 ? '' : formatSize(value) };
    case 'signature':
      return { meaning: signatureText(exact, bytes, meaning.expected) };
    case 'choice':
      return { meaning: meaning.names[value] ?? 'not a known value' };
    case 'flags':
      return { meaning: flagsText(BigInt.asUintN(8 * bytes.length, exact), meaning.names) };
    case 'custom': {
      const text = meaning.describe(value, bytes);
      const block = meaning.leadsTo?.(value, record);
      const destination = block === undefined ? undefined : scene.followBlock(block);
      if (destination?.target === undefined) return { meaning: text };
      if (!text) return destination;
      return { ...destination, meaning: `${text}, at ${placeText(destination.target)}` };
    }
  }
}

function timeText(seconds: number): string {
  if (seconds === 0 || seconds === -1) return 'not set';
  return formatTime(seconds) ?? 'not a date';
}

function signatureText(value: bigint, bytes: Uint8Array, expected?: number | bigint): string {
  const letters = String.fromCharCode(...bytes).replace(/\0+$/, '');
  const spelling = /^[ -~]{3,}$/.test(letters) ? `, spelling "${letters}"` : '';
  if (expected === undefined) return `a signature${spelling}`;
  return BigInt(expected) === value
    ? `the right signature${spelling}`
    : `wrong: it should be ${hex(expected)}`;
}

function flagsText(value: bigint, names: Readonly<Record<number, string>>): string {
  const set: string[] = [];
  let unnamed = value;
  for (const [key, name] of Object.entries(names)) {
    const mask = BigInt(key);
    if (mask === 0n || (value & mask) !== mask) continue;
    set.push(name);
    unnamed &= ~mask;
  }
  if (unnamed !== 0n) set.push(`unknown bits ${hex(unnamed)}`);
  return set.length > 0 ? set.join(', ') : 'none set';
}
