import { formatSize, formatTime, hex } from '../../base/text.js';
import type { Sense } from '../../record/sense.js';
import type { Destination, Scene } from './scene.js';

/** Spells out what an integer stands for. An empty meaning adds nothing to the number. */
export function interpret(
  sense: Sense,
  exact: bigint,
  bytes: Uint8Array,
  scene: Scene,
): Destination {
  const value = Number(exact);
  switch (sense.is) {
    case 'block':
      if (sense.none?.includes(value)) return { meaning: `no ${scene.unit}` };
      return scene.followBlock(value + (sense.bias ?? 0));
    case 'node':
      return sense.none?.includes(value) ? { meaning: 'no i-node' } : scene.followNode(value);
    case 'offset':
      return scene.followOffset(value);
    case 'time':
      return { meaning: timeText(value) };
    case 'size':
      return { meaning: value < 0 ? 'a negative size' : formatSize(value) };
    case 'signature':
      return { meaning: signatureText(exact, bytes, sense.expected) };
    case 'choice':
      return { meaning: sense.names[value] ?? 'not a known value' };
    case 'flags':
      return { meaning: flagsText(BigInt.asUintN(8 * bytes.length, exact), sense.names) };
    case 'custom':
      return { meaning: sense.describe(value, bytes) };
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
  return set.length > 0 ? set.join(', ') : 'no flags set';
}
