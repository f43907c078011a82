/* The forms besides text. The programs load a `deferred` module when they first use it. */
export { htmlReport } from './html/report.js';
export { jsonReport } from './json.js';
export { markdownReport } from './markdown.js';
export { svgReport } from './svg/report.js';
