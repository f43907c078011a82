/** `1 block`, `2 blocks`. */
export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

export function hex(value: number | bigint, digits = 1): string {
  return `${value < 0 ? '-' : ''}0x${(value < 0 ? -value : value).toString(16).toUpperCase().padStart(digits, '0')}`;
}

const UNITS = ['KiB', 'MiB', 'GiB', 'TiB', 'PiB'];

/** `512 bytes`, `1.5 MiB`. Rounded down, so that free space is never overstated. */
export function formatSize(bytes: number): string {
  if (bytes < 1024) return plural(bytes, 'byte');
  const power = Math.min(UNITS.length, Math.floor(Math.log2(bytes) / 10));
  return `${Math.floor((10 * bytes) / 1024 ** power) / 10} ${UNITS[power - 1] ?? ''}`;
}

/** Reads `4096`, `4k`, `4KiB`, `1.5G` or `0x1000`. Undefined unless it is a whole byte count. */
export function parseSize(text: string): number | undefined {
  const match = /^(?:(0x[\da-f]+)|(\d+(?:\.\d+)?)\s*(?:([kmgt])(?:i?b)?|b)?)$/i.exec(text.trim());
  if (!match) return undefined;
  const [, hexadecimal, decimal, unit] = match;
  const scale = unit ? 1024 ** ('kmgt'.indexOf(unit.toLowerCase()) + 1) : 1;
  const exact = Number(hexadecimal ?? decimal) * scale;
  const bytes = unit ? Math.floor(exact) : exact;
  return Number.isSafeInteger(bytes) ? bytes : undefined;
}

/** Unix seconds as `2024-03-01 12:00:00 UTC`; undefined for a number that is no date. */
export function formatTime(seconds: number): string | undefined {
  const date = new Date(seconds * 1000);
  const year = date.getUTCFullYear();
  return year >= 0 && year <= 9999
    ? `${date.toISOString().slice(0, 19).replace('T', ' ')} UTC`
    : undefined;
}

/** Permission bits as chmod takes them: `0644`. */
export function formatMode(mode: number): string {
  return mode.toString(8).padStart(4, '0');
}

/** `a, b or c`. */
export function listOf(items: readonly (string | number)[], conjunction = 'or'): string {
  return items.length < 2
    ? items.join('')
    : `${items.slice(0, -1).join(', ')} ${conjunction} ${String(items.at(-1))}`;
}
