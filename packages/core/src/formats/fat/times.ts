/* FAT stores local times and no zone. Here they are UTC, so that an image is the same anywhere. */

const DAY = 86_400;
const FIRST_YEAR = 1980;
const EARLIEST = Date.UTC(FIRST_YEAR, 0, 1) / 1000;
const LATEST = Date.UTC(FIRST_YEAR + 128, 0, 1) / 1000 - 1;

/** A date outside 1980 to 2107 becomes the nearest one inside. */
function clamp(seconds: number): number {
  return Math.floor(Math.min(LATEST, Math.max(EARLIEST, seconds)));
}

// Most files of one tree are from one day, and a Date is slow to make.
let lastDay = 0;
let lastDate = 0;

export function packDate(seconds: number): number {
  const day = Math.floor(clamp(seconds) / DAY);
  if (day !== lastDay) {
    const date = new Date(day * DAY * 1000);
    const year = date.getUTCFullYear() - FIRST_YEAR;
    lastDate = (year << 9) | ((date.getUTCMonth() + 1) << 5) | date.getUTCDate();
    lastDay = day;
  }
  return lastDate;
}

/** The time of day, rounded down to two seconds. */
export function packTime(seconds: number): number {
  const time = clamp(seconds) % DAY;
  return ((time / 3600) << 11) | (((time % 3600) / 60) << 5) | ((time % 60) >> 1);
}

/** What `packTime` drops, in hundredths of a second. */
export function packHundredths(seconds: number): number {
  return (clamp(seconds) % 2) * 100;
}

/** Unix seconds; undefined for a zero or impossible date. */
export function unpack(date: number, time = 0, hundredths = 0): number | undefined {
  const month = (date >> 5) & 15;
  const day = date & 31;
  if (month < 1 || month > 12 || day < 1) return undefined;
  const seconds = (time >> 11) * 3600 + ((time >> 5) & 63) * 60 + (time & 31) * 2;
  const midnight = Date.UTC(FIRST_YEAR + (date >> 9), month - 1, day) / 1000;
  return midnight + seconds + (hundredths >= 100 ? 1 : 0);
}

export function describeDate(date: number): string {
  const seconds = unpack(date);
  return seconds === undefined ? 'no date' : new Date(seconds * 1000).toISOString().slice(0, 10);
}

export function describeTime(time: number): string {
  const parts = [time >> 11, (time >> 5) & 63, (time & 31) * 2];
  return parts.map((part) => String(part).padStart(2, '0')).join(':');
}
