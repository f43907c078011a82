/* Every form but text. Most runs need none of them, so import this file on demand. */
import type { Explanation } from '@fs/core/explain';
import { htmlReport, jsonReport, markdownReport, svgReport } from '@fs/report';

export const DOCUMENTS = {
  md: markdownReport,
  html: htmlReport,
  svg: (explanation, name) => [svgReport(explanation, name)],
  json: jsonReport,
} satisfies Record<string, (explanation: Explanation, name: string) => Iterable<string>>;
