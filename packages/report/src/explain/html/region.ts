import { hex } from '@fs/core/base';
import type { Bit } from '@fs/core/explain';
import type { Finding } from '@fs/core/parts';
import { escapeMarkup as escape } from '../../escape.js';
import { highlightRow } from '../../hexdump/row.js';
import { type Fact, capital } from '../../wording.js';
import { FIELD_FILLS, NEUTRAL_FILL } from '../map.js';
import type { DumpLine, FieldView, RegionView } from '../region.js';
import { DARK } from '../svg.js';
import type { Links } from './links.js';

/** A dump of up to this many rows stays in view while its fields scroll by. */
const MAX_STICKY_ROWS = 14;
/** A region of up to this many rows and fields is kept on one printed page. */
const MAX_UNBROKEN = 20;

/** Letters that fit beside a row of the dump, and in the column of values. */
const NAMES_WIDTH = 42;
const VALUE_WIDTH = 20;

/** Colours are inline, because word processors drop a page's style sheet from what is pasted. */
function chipStyle({ tint }: FieldView): string {
  return `style="background:${FIELD_FILLS[tint] ?? NEUTRAL_FILL};color:${DARK}"`;
}

export function factsMarkup(rows: readonly Fact[]): string {
  const items = rows.map(
    ([key, value]) => `<div><dt>${escape(key)}</dt><dd>${escape(value)}</dd></div>`,
  );
  return items.length > 0 ? `<dl>${items.join('')}</dl>` : '';
}

export function findingMarkup({ severity, code, message }: Finding, more = ''): string {
  return `<div class="finding ${severity}"><b>${severity}</b> ${escape(message)} <code>${code}</code>${more}</div>`;
}

export function regionMarkup(view: RegionView, links: Links): string {
  const { region, title, lines, fields } = view;
  const where = view.where.map((part) => `<span>${part}</span>`);
  const rows = fields.map((field) => fieldMarkup(field, links));
  const isSticky = lines.length <= MAX_STICKY_ROWS && fields.length > 0;
  return [
    `<article class="region${lines.length + rows.length <= MAX_UNBROKEN ? ' short' : ''}" id="${links.idOf(region)}"><header>`,
    title && `<h3>${escape(title)}</h3>`,
    `<p class="where">${where.join(' · ')}</p></header>`,
    ...region.notes.map((note) => `<p>${escape(note)}</p>`),
    ...view.findings.map((finding) => findingMarkup(finding)),
    lines.length > 0
      ? `<pre${isSticky ? ' class="sticky"' : ''}>${lines.map(lineMarkup).join('\n')}</pre>`
      : '',
    rows.length > 0
      ? `<div class="scroll"><table class="fields"><thead><tr><th>Offset</th><th>Bytes</th><th>Field</th><th>Value</th><th>Meaning</th></tr></thead><tbody>\n${rows.join('\n')}</tbody></table></div>`
      : '',
    factsMarkup(view.facts),
    '</article>',
  ].join('');
}

function lineMarkup(line: DumpLine): string {
  if ('note' in line) return `${line.address}  <i>⋮ ${escape(line.note)}</i>`;
  const keys = line.owners.map((fields) => fields.map(({ index }) => index).join(' '));
  const body = highlightRow(line.row, keys, (text, key, isHex) => {
    const owner = line.owners[keys.indexOf(key)]?.at(-1);
    if (!owner) return escape(text);
    const title = isHex ? ` title="${escape(owner.field.name)}"` : '';
    const fault = owner.findings.some(({ severity }) => severity !== 'note')
      ? ' class="fault"'
      : '';
    return `<span data-field="${key}"${fault}${title} ${chipStyle(owner)}>${escape(text)}</span>`;
  });
  return `<i>${line.address}:</i> ${body}${namesMarkup(line.starting)}`;
}

/** The names of the fields that start in a row, as many as fit beside it. */
function namesMarkup(fields: readonly FieldView[]): string {
  let room = NAMES_WIDTH;
  const fitting = fields.filter(({ field }) => (room -= field.name.length + 2) >= 0);
  const names = fitting.map(
    ({ index, field }) => `<em data-field="${index}">${escape(field.name)}</em>`,
  );
  return names.length > 0 ? `   ${[...names, ...(room < 0 ? ['…'] : [])].join('  ')}` : '';
}

function itemText(item: number | null): string {
  if (item === null) return '–';
  return item < 10_000 ? `${item}` : `…${String(item).slice(-2)}`;
}

function bitsMarkup(bits: readonly Bit[]): string {
  const cells = bits.map(({ value, item, used }) => {
    const state = item === null ? 'spare' : used ? 'used' : 'free';
    return `<span class="${state}" title="${state}"><b>${value}</b><small>${itemText(item)}</small></span>`;
  });
  return `<div class="bits">${cells.join('')}</div>`;
}

function fieldMarkup(view: FieldView, links: Links): string {
  const { field, step, value, before, findings } = view;
  const { about, meaning, bits, target } = field;
  const type = field.type === field.name ? '' : ` <small>${escape(view.type)}</small>`;
  const said = [
    bits ? bitsMarkup(bits) : '',
    about ? `<span class="about">${escape(capital(about))}${meaning && ':'}</span> ` : '',
    links.to(escape(about ? meaning : capital(meaning)), target),
    before === undefined ? '' : `<div class="was"><b>was</b> ${escape(before)}</div>`,
    ...findings.map((finding) => findingMarkup(finding)),
  ];
  const shown = `${step ? `<small>${step} =</small> ` : ''}<samp>${escape(value)}</samp>`;
  const cells = [
    hex(field.offset),
    `<code ${chipStyle(view)}>${view.bytes.replace('...', '…')}</code>`,
    `<b>${escape(field.name)}</b>${type}`,
  ];
  const rest =
    value.length > VALUE_WIDTH
      ? `<td colspan="2" class="long">${shown}<br>${said.join('')}</td>`
      : `<td class="value">${shown}</td><td>${said.join('')}</td>`;
  return `<tr data-field="${view.index}" tabindex="0"><td>${cells.join('</td><td>')}</td>${rest}</tr>`;
}
