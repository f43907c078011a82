import { extname } from 'node:path';
import { wantsColour } from '@fs/cli';
import type { Explanation } from '@fs/core/explain';
import { htmlReport, inkOf, jsonReport, markdownReport, svgReport, textReport } from '@fs/report';

/** A row of the dump takes nearly all of it, and prose reads badly when it is wider. */
const WIDTH = 80;

type Writer = (explanation: Explanation, name: string, isToFile: boolean) => Iterable<string>;

export const FORMS = {
  text: (explanation, name, isToFile) =>
    textReport(explanation, name, inkOf(!isToFile && wantsColour()), WIDTH),
  md: (explanation, name) => markdownReport(explanation, name),
  html: (explanation, name) => htmlReport(explanation, name),
  svg: (explanation, name) => [svgReport(explanation, name)],
  json: (explanation) => jsonReport(explanation),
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
