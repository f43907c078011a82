/*
 * Findings, tables, dumps and explanations as text, Markdown, HTML, SVG, JSON and JUnit. Each takes
 * plain data and returns text. Nothing here touches the host, so it runs in a browser too. Names
 * from an image are untrusted, and every form escapes them.
 */
export { jsonText } from './escape.js';
export { htmlReport } from './explain/html/page.js';
export { jsonReport } from './explain/json.js';
export { markdownReport } from './explain/markdown.js';
export { svgReport } from './explain/svg.js';
export { textReport } from './explain/text.js';
export { githubReport, junitReport } from './findings/ci.js';
export { totalText, verdictText } from './findings/text.js';
export { type Status, type Usage, type Verdict, fails } from './findings/verdict.js';
export { annotatedDump } from './hexdump/annotated.js';
export { type DumpRange, plainDump } from './hexdump/plain.js';
export { paletteOf } from './palette.js';
export { type Cell, plainTable } from './table.js';
export { infoText } from './volume-info.js';
export { factList } from './wrap.js';
