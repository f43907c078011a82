/* The report as one page that fetches nothing. */
import { hex } from '@fs/core/base';
import type { Explanation, MapRun, UsageMap } from '@fs/core/explain';
import type { Finding } from '@fs/core/parts';
import { escapeMarkup as escape } from '../../escape.js';
import { sentence } from '../../wording.js';
import { type Part, type TableCell, cellText, outlineOf } from '../outline.js';
import { blockMap, layoutStrip, svgOf } from '../svg.js';
import { SCRIPT, SCRIPT_HASH, STYLE } from './assets.js';
import { Links } from './links.js';
import { factsMarkup, findingMarkup, regionMarkup } from './region.js';

/** A cell longer than this may break inside a word. */
const LONG_CELL = 24;

/** The page, a part at a time. */
export function* htmlReport(explanation: Explanation, name: string): Generator<string> {
  const { summary, verdict, chapters } = outlineOf(explanation);
  const links = new Links(explanation);
  const contents = chapters.map(
    ({ title }, index) => `<li><a href="#part-${index + 1}">${escape(title)}</a></li>`,
  );
  yield `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${SCRIPT_HASH}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escape(name)}</title>
<style>${STYLE}</style>
</head>
<body>
<header><h1>${escape(name)}</h1>
<p class="summary">${escape(summary)} <span class="verdict ${verdict.tone}">${verdict.text}</span></p></header>
<nav aria-label="Contents"><b>Contents</b><ol>${contents.join('')}</ol></nav>
<main>
`;
  for (const [index, { title, parts }] of chapters.entries()) {
    yield `<section id="part-${index + 1}"><h2><span>${index + 1}</span> ${escape(title)}</h2>\n`;
    for (const part of parts) yield `${partMarkup(part, explanation.unit, links)}\n`;
    yield '</section>\n';
  }
  yield `</main>\n<script>${SCRIPT}</script>\n</body>\n</html>\n`;
}

function partMarkup(part: Part, unit: string, links: Links): string {
  switch (part.is) {
    case 'text':
      return `<p>${escape(part.text)}</p>`;
    case 'facts':
      return factsMarkup(part.rows);
    case 'list': {
      const tag = part.numbered ? 'ol' : 'ul';
      return `<${tag}>${part.items.map((item) => `<li>${escape(item)}</li>`).join('')}</${tag}>`;
    }
    case 'table':
      return tableMarkup(part.head, part.rows, links);
    case 'findings':
      return part.findings.map((each) => findingMarkup(each, adviceOn(each, links))).join('\n');
    case 'layout': {
      const strip = layoutStrip(part.layout, (markup, { offset }) => links.to(markup, offset));
      const caption = '<figcaption>The image from end to end, not to scale.</figcaption>';
      return `<figure>${svgOf(strip, 'Layout of the image')}${caption}</figure>`;
    }
    case 'map':
      return `<figure>${mapMarkup(part.map, unit, links)}</figure>`;
    case 'region':
      return regionMarkup(part.view(), links);
  }
}

function tableMarkup(head: readonly string[], rows: readonly TableCell[][], links: Links): string {
  const cellMarkup = (cell: TableCell): string => {
    const text = cellText(cell);
    const markup = links.to(escape(text), typeof cell === 'string' ? null : cell.target);
    return `<td${text.length > LONG_CELL ? ' class="long"' : ''}>${markup}</td>`;
  };
  const titles = head.map((title) => `<th>${title}</th>`).join('');
  const body = rows.map((row) => `<tr>${row.map(cellMarkup).join('')}</tr>`).join('\n');
  return `<div class="scroll"><table><thead><tr>${titles}</tr></thead><tbody>\n${body}</tbody></table></div>`;
}

function adviceOn({ offset, cause }: Finding, links: Links): string {
  const place = offset === null ? '' : `At ${links.to(hex(offset), offset)}. `;
  return `<p>${place}Usual cause: ${escape(sentence(cause))}</p>`;
}

function mapMarkup(map: UsageMap, unit: string, links: Links): string {
  const named = new Set<MapRun>();
  const drawing = blockMap(map, unit, (part, run) => {
    // A run's first segment is where pointers lead, and itself leads to the run's bytes.
    if (named.has(run)) return part;
    named.add(run);
    const target = `<g id="${links.idOf(run)}">${part}</g>`;
    return links.toRegion(target, links.offsetOf(run.blocks[0])) ?? target;
  });
  return svgOf(drawing, `Map of the ${unit}s by owner and role`);
}
