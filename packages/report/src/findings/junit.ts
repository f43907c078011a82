import { escapeMarkup as escape } from '../markup.js';
import { type Verdict, summaryOf, titleOf } from './verdict.js';

/** One test case for each volume. */
export function junitReport(verdicts: readonly Verdict[]): string {
  const count = (status: string): number =>
    verdicts.filter((verdict) => verdict.status === status).length;
  const totals = `name="fs-fsck" tests="${verdicts.length}" failures="${count('damaged')}" errors="${count('unchecked')}"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${totals}>`,
    `  <testsuite ${totals}>`,
    ...verdicts.map(testCase),
    '  </testsuite>',
    '</testsuites>',
    '',
  ].join('\n');
}

function testCase(verdict: Verdict): string {
  const { status, type, findings } = verdict;
  const opening = `    <testcase classname="${escape(`fs-fsck.${type ?? 'unknown'}`)}" name="${escape(titleOf(verdict))}"`;
  if (status === 'clean' && findings.length === 0) return `${opening}/>`;
  const body = findings
    .map(({ severity, code, message, repaired }) =>
      escape(`${repaired ? 'repaired' : severity} ${code}: ${message}`),
    )
    .join('\n');
  const tag = {
    damaged: 'failure',
    unchecked: 'error',
    clean: 'system-out',
    repaired: 'system-out',
  }[status];
  const message = tag === 'system-out' ? '' : ` message="${escape(summaryOf(verdict))}"`;
  return `${opening}>\n      <${tag}${message}>${body}</${tag}>\n    </testcase>`;
}
