import { extname } from 'node:path';
import { wantsColour } from '@fs/cli/output';
import type { Explanation } from '@fs/core/explain/model';
import { htmlReport } from '@fs/report/explain/html/report';
import { jsonReport } from '@fs/report/explain/json';
import { markdownReport } from '@fs/report/explain/markdown';
import { svgReport } from '@fs/report/explain/svg/report';
import { inkOf } from '@fs/report/explain/text/ink';
import { textReport } from '@fs/report/explain/text/report';

/** A row of the dump takes nearly all of it, and prose reads badly when it is wider. */
const WIDTH = 80;

type Writer = (explanation: Explanation, name: string, isToFile: boolean) => Iterable<string>;

export const FORMS = {
  text: (explanation, name, isToFile) =>
    textReport(explanation, name, inkOf(!isToFile && wantsColour()), WIDTH),
  md: markdownReport,
  html: htmlReport,
  svg: (explanation, name) => [svgReport(explanation, name)],
  json: jsonReport,
} as const satisfies Record<string, Writer>;

export type Form = keyof typeof FORMS;

const BY_EXTENSION = new Map<string, Form>([
  ['', 'text'],
  ['.txt', 'text'],
  ['.text', 'text'],
  ['.log', 'text'],
  ['.out', 'text'],
  ['.md', 'md'],
  ['.markdown', 'md'],
  ['.html', 'html'],
  ['.htm', 'html'],
  ['.svg', 'svg'],
  ['.json', 'json'],
]);

/** The form that a file's name asks for, if it names one. */
export function formOf(path = ''): Form | undefined {
  return BY_EXTENSION.get(extname(path).toLowerCase());
}
