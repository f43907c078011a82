import { hex } from '@fs/core/base';
import type { Explanation } from '@fs/core/explain';
import { LOOKS } from '../looks.js';
import { outlineOf } from '../outline.js';
import {
  DARK,
  type Drawing,
  WIDTH,
  blockMap,
  label,
  layoutStrip,
  legendOf,
  svgOf,
} from './figures.js';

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
    look: { ...LOOKS[kind], letter: `${index + 1}` },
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
