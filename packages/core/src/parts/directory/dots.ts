import type { Report } from '../../findings/finding.js';
import type { Slots } from './slots.js';

/**
 * Reports a slot whose fields are not as `expected`, and mends it by writing them. `rescue` runs
 * first, to save whatever else the slot may hold.
 */
export function expectDotSlot<V>(
  slots: Slots<V>,
  slot: number,
  role: string,
  expected: Partial<V>,
  report: Report,
  rescue?: () => void,
): void {
  if (slot >= slots.count) return;
  const stored = slots.read(slot);
  const show = (value: unknown): string =>
    typeof value === 'string' ? `"${value}"` : String(value);
  const wrong = (Object.keys(expected) as (keyof V & string)[])
    .filter((key) => stored[key] !== expected[key])
    .map((key) => `${key} is ${show(stored[key])}, not ${show(expected[key])}`);
  if (wrong.length === 0) return;
  report('dot-entry', `slot ${slot} should be ${role}, but ${wrong.join(', and ')}`, {
    offset: slots.offsetOf(slot),
    fix: () => {
      rescue?.();
      slots.write(slot, expected);
    },
  });
}
