import type { Report } from '../../../parts/index.js';

/** Says in each message what it is about, where no path does. */
export function prefixed(report: Report, prefix: string): Report {
  return (code, message, evidence) => report(code, prefix + message, evidence);
}
