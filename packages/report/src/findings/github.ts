import { printable } from '@fs/core/base';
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
