/* The layout strip and the block map as drawings, on their own or inside the HTML page. */
import { formatSize, hex, printable } from '@fs/core/base';
import {
  type Explanation,
  type LayoutEntry,
  type MapRun,
  type UsageMap,
  itemsText,
} from '@fs/core/explain';
import { escapeMarkup as escape } from '../escape.js';
import { capital } from '../wording.js';
import { widthOf } from '../wrap.js';
import { type Bar, type BlockStyle, drawMap, styleOfKind } from './map.js';
import { outlineOf } from './outline.js';

const WIDTH = 896;
export const DARK = '#16191d';
const LETTER_WIDTH = 6.8;
const CELL = 13;
const ROW_HEIGHT = 20;
const LINE_HEIGHT = 20;

/** Elements that draw from the top left, `WIDTH` wide. Text beside them takes the current colour. */
export interface Drawing {
  readonly height: number;
  readonly body: string;
}

/** Wraps a part of a drawing, to make it a link. */
export type Wrapper<T> = (markup: string, item: T) => string;

export function svgOf({ height, body }: Drawing, name: string, margin = 1): string {
  const [width, full] = [WIDTH + 2 * margin, height + 2 * margin];
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${full}" viewBox="${-margin} ${-margin} ${width} ${full}" ` +
    `role="group" aria-label="${escape(name)}" font-family="system-ui,'Segoe UI',Arial,sans-serif" font-size="12">${body}</svg>`
  );
}

function label(x: number, y: number, text: string, attributes = 'fill="currentColor"'): string {
  return `<text x="${round(x)}" y="${y}" ${attributes}>${escape(text)}</text>`;
}

const round = (value: number): number => Math.round(value * 10) / 10;
const CENTRED = `fill="${DARK}" text-anchor="middle"`;

function box(x: number, y: number, width: number, height: number, style: BlockStyle): string {
  const edge = style.isDamage ? 'stroke="#b3200e" stroke-width="1.5"' : 'stroke="#0003"';
  return `<rect x="${round(x)}" y="${y}" width="${round(width)}" height="${height}" rx="2" fill="${style.fill}" ${edge}/>`;
}

/** What fills most of a map needs no letter where it has a colour and a border. */
const letterOf = ({ letter }: BlockStyle): string => letter.replace(/[.#]/, '');

const fits = (text: string, width: number): boolean =>
  widthOf(printable(text)) * LETTER_WIDTH + 6 <= width;

function shorten(text: string, width: number): string {
  const letters = Array.from(text).slice(0, width / LETTER_WIDTH);
  if (fits(text, width)) return text;
  while (letters.length > 0 && !fits(`${letters.join('')}…`, width)) letters.pop();
  return `${letters.join('')}…`;
}

function nameLines(name: string, middle: number, width: number): string {
  const words = capital(name).split(' ');
  let count = words.length;
  while (count > 1 && !fits(words.slice(0, count).join(' '), width)) count--;
  const lines = [words.slice(0, count).join(' '), words.slice(count).join(' ')].filter(Boolean);
  const top = lines.length > 1 ? 33 : 40;
  return lines
    .map((line, at) => label(middle, top + 14 * at, shorten(line, width), CENTRED))
    .join('');
}

/** The image from end to end. Widths grow with the logarithm of size, so that a sector still shows. */
export function layoutStrip(layout: readonly LayoutEntry[], wrap?: Wrapper<LayoutEntry>): Drawing {
  const weightOf = ({ length }: LayoutEntry): number => 3 + Math.log2(1 + length / 512) ** 0.8;
  const scale = WIDTH / layout.reduce((sum, stretch) => sum + weightOf(stretch), 0);
  let x = 0;
  const parts = layout.map((stretch, index) => {
    const width = weightOf(stretch) * scale;
    const middle = x + width / 2;
    const size = formatSize(stretch.length);
    const address = hex(stretch.offset);
    const markup =
      `<g><title>${escape(`${stretch.label}: ${size} at ${address}`)}</title>` +
      box(x + 1, 0, width - 2, 70, styleOfKind(stretch.kind)) +
      label(middle, 17, `${index + 1}`, `${CENTRED} font-weight="700"`) +
      (width > 56 ? nameLines(stretch.label, middle, width) : '') +
      (fits(size, width)
        ? label(middle, 63, size, `${CENTRED} font-size="11" opacity=".75"`)
        : '') +
      '</g>';
    const tick = fits(address, width)
      ? label(x + 1, 85, address, 'fill="currentColor" font-size="11"')
      : '';
    x += width;
    return (wrap?.(markup, stretch) ?? markup) + tick;
  });
  return { height: 90, body: parts.join('') };
}

export function blockMap(map: UsageMap, unit: string, wrap?: Wrapper<MapRun>): Drawing {
  const { rows, legend } = drawMap(map);
  const left = WIDTH - map.columns * CELL;
  const drawn = rows.map(({ first, bars, folded }, index) => {
    const y = index * ROW_HEIGHT;
    const note = folded && itemsText(unit, ...folded);
    const cells = bars.map((bar) => {
      const markup = barMarkup(bar, left + bar.column * CELL, y, unit, note);
      return wrap?.(markup, bar.run) ?? markup;
    });
    const style = 'fill="currentColor" text-anchor="end" font-size="10"';
    return label(left - 6, y + 13, `${first}`, style) + cells.join('');
  });
  const key = legendOf(
    legend.map((entry) => ({ style: entry, text: entry.name, more: entry.blocks })),
    rows.length * ROW_HEIGHT + 12,
    left,
  );
  return { height: key.height, body: drawn.join('') + key.body };
}

function barMarkup(
  { run, style, cells }: Bar,
  x: number,
  y: number,
  unit: string,
  folded: string | undefined,
): string {
  const width = cells * CELL;
  const isFree = run.kind === 'free-blocks';
  const name = folded === undefined ? run.label : `${run.label}: ${folded}`;
  const isNamed = folded !== undefined || (!isFree && fits(name, width));
  const letter = letterOf(style);
  const text = isNamed ? shorten(capital(name), width) : letter;
  // One dashed line draws the marks between all of the cells.
  const ticks =
    cells > 1 && folded === undefined
      ? `<path d="M${x + CELL - 1} ${y + (isFree ? 9 : 16)}h${width - 2 * CELL + 1}" stroke="#0003" stroke-width="${isFree ? 18 : 4}" stroke-dasharray="1 ${CELL - 1}"/>`
      : '';
  return (
    `<g><title>${escape(`${run.label}: ${itemsText(unit, ...run.blocks)}`)}</title>` +
    box(x, y, width - 1, ROW_HEIGHT - 2, style) +
    ticks +
    (text && label(x + (width - 1) / 2, y + 12, text, `${CENTRED} font-size="11"`)) +
    '</g>'
  );
}

/** A legend in two columns, from `top` down. */
function legendOf(
  entries: readonly { style: BlockStyle; text: string; more: string }[],
  top: number,
  left: number,
): Drawing {
  const lines = Math.ceil(entries.length / 2);
  const width = (WIDTH - left) / 2;
  const parts = entries.map(({ style, text, more }, index) => {
    const x = left + Math.floor(index / lines) * width;
    const y = top + (index % lines) * LINE_HEIGHT;
    const name = shorten(capital(text), width * 0.6);
    const room = width - 40 - widthOf(printable(name)) * LETTER_WIDTH;
    return (
      box(x, y, 18, 16, style) +
      label(x + 9, y + 12, letterOf(style), `${CENTRED} font-size="11"`) +
      `<text x="${x + 26}" y="${y + 12}" fill="currentColor">${escape(name)}` +
      `<tspan dx="8" opacity=".72">${escape(shorten(more, room))}</tspan></text>`
    );
  });
  return { height: top + lines * LINE_HEIGHT, body: parts.join('') };
}

const MARGIN = 20;
const GAP = 14;

/** The layout strip over the block map, as one figure on white. */
export function svgReport(explanation: Explanation, name: string): string {
  const { layout = [], map, unit } = explanation;
  const title = `${name}: ${outlineOf(explanation).summary}`;
  const heading = (text: string): Drawing => ({
    height: 16,
    body: label(0, 14, text, 'fill="currentColor" font-size="14" font-weight="700"'),
  });
  const stretches = layout.map(({ kind, label: text, offset }, index) => ({
    style: { ...styleOfKind(kind), letter: `${index + 1}` },
    text,
    more: `at ${hex(offset)}`,
  }));
  const drawings = [heading(title), layoutStrip(layout), legendOf(stretches, 0, 0)];
  if (map)
    drawings.push(
      heading(`Map, ${map.blocksPerCell} ${unit}${map.blocksPerCell > 1 ? 's' : ''} a cell`),
      blockMap(map, unit),
    );

  let top = 0;
  const parts = drawings.map(({ height, body }) => {
    const placed = `<g transform="translate(0 ${top})">${body}</g>`;
    top += height + GAP;
    return placed;
  });
  const height = top - GAP;
  const paper = `<rect x="${-MARGIN}" y="${-MARGIN}" width="${WIDTH + 2 * MARGIN}" height="${height + 2 * MARGIN}" fill="#fff"/>`;
  const body = `${paper}<g color="${DARK}">${parts.join('')}</g>`;
  return `${svgOf({ height, body }, title, MARGIN)}\n`;
}
