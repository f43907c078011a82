/* Verdicts in the forms that CI systems read. */
import { printable } from '@fs/core/base';
import { escapeMarkup as escape } from '../escape.js';
import { type Verdict, fails, summaryOf, titleOf } from './verdict.js';

/** The runner also obeys the older `##[command]` form, anywhere in a line. */
function escapeData(text: string): string {
  return printable(text).replaceAll('%', '%25').replaceAll('##[', '#\\x23[');
}

function escapeProperty(text: string): string {
  return escapeData(text).replaceAll(':', '%3A').replaceAll(',', '%2C');
}

/** Workflow commands that GitHub Actions shows as annotations, and a line for each volume. */
export function githubReport(verdicts: readonly Verdict[], strict: boolean): string {
  const lines = verdicts.flatMap((verdict) => {
    const annotate = (level: string, title: string, message: string): string =>
      `::${level} file=${escapeProperty(verdict.path)},title=${escapeProperty(title)}::${escapeData(message)}`;
    const annotations = verdict.findings.map((finding) => {
      const { code, message, severity, repaired } = finding;
      if (repaired) return annotate('notice', code, `repaired: ${message}`);
      return annotate(
        fails(finding, strict) ? 'error' : severity === 'warning' ? 'warning' : 'notice',
        code,
        message,
      );
    });
    if (verdict.error !== undefined)
      annotations.push(annotate('error', 'could not check', verdict.error));
    return [...annotations, `fs-fsck: ${escapeData(`${titleOf(verdict)}: ${summaryOf(verdict)}`)}`];
  });
  return `${lines.join('\n')}\n`;
}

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
