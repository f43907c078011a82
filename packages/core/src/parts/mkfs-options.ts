/* Checks on what fs-mkfs was asked for. Each refusal gives the valid values. */
import { FsError } from '../base/errors.js';
import { listOf } from '../base/text.js';
import type { MakeRequest } from './format.js';

export function requireRange(what: string, value: number, min: number, max: number): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw new FsError('EOPTION', `${what} must be from ${min} to ${max}, not ${value}`);
}

/** `-O key` as `parse` reads it, if it was given. What does not parse is refused with the `rule`. */
export function parseOption<T>(
  { options }: MakeRequest,
  key: string,
  rule: string,
  parse: (text: string) => T | undefined,
): T | undefined {
  const text = options[key];
  if (text === undefined) return undefined;
  const value = parse(text);
  if (value !== undefined) return value;
  throw new FsError('EOPTION', `${key} must be ${rule}, not "${text}"`);
}

/** The value of `-O key`. The first choice is the default. */
export function chooseOption<const T extends string>(
  request: MakeRequest,
  key: string,
  choices: readonly [T, ...T[]],
): T {
  const choose = (text: string) => choices.find((each) => each === text);
  return parseOption(request, key, listOf(choices), choose) ?? choices[0];
}

export function numberOption(
  { options }: MakeRequest,
  key: string,
  usual: number,
  min: number,
  max: number,
): number {
  const text = options[key];
  if (text === undefined) return usual;
  if (!/^\d+$/.test(text))
    throw new FsError('EOPTION', `${key} must be from ${min} to ${max}, not "${text}"`);
  return requireRange(key, Number(text), min, max);
}

export function tooSmall(type: string, size: number, min: number): FsError {
  return new FsError(
    'ENOSPC',
    `${size} bytes are too few for this ${type} volume, which needs ${min}`,
  );
}
