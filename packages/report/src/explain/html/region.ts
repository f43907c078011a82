import { hex } from '@fs/core/base';
import type { Bit, Region } from '@fs/core/explain';
import type { Finding } from '@fs/core/parts';
import { rowText } from '../../hexdump/row.js';
import { escapeMarkup as escape } from '../../markup.js';
import { FIELD_FILLS, NEUTRAL_FILL } from '../looks.js';
import { runFacts } from '../outline.js';
import { type Line, type Listed, linesOf } from '../rows.js';
import { DARK } from '../svg/figures.js';
import * as say from '../wording.js';
import type { Links } from './links.js';

/** A dump of up to this many rows stays in view while its fields scroll by. */
const MAX_STICKY_ROWS = 14;
/** A region of up to this many rows and fields is kept on one printed page. */
const MAX_UNBROKEN = 20;

/** Letters that fit beside a row of the dump, and in the column of values. */
const NAMES_WIDTH = 42;
const VALUE_WIDTH = 20;

/** Colours are inline, because word processors drop a page's style sheet from what is pasted. */
function chipStyle({ tint }: Listed): string {
  return `style="background:${FIELD_FILLS[tint] ?? NEUTRAL_FILL};color:${DARK}"`;
}

export function factsMarkup(rows: readonly (readonly [string, string])[]): string {
  const items = rows.map(
    ([key, value]) => `<div><dt>${escape(key)}</dt><dd>${escape(value)}</dd></div>`,
  );
  return items.length > 0 ? `<dl>${items.join('')}</dl>` : '';
}

export function findingMarkup({ severity, code, message }: Finding, more = ''): string {
  return `<div class="finding ${severity}"><b>${severity}</b> ${escape(message)} <code>${code}</code>${more}</div>`;
}

export function regionMarkup(
  region: Region,
  isTitled: boolean,
  unit: string,
  links: Links,
): string {
  const { fields, lines } = linesOf(region);
  const findingsOf = say.findingsByField(region, fields);
  const isFaulty = (field: Listed): boolean =>
    findingsOf(field).some(({ severity }) => severity !== 'note');
  const where = say.whereOf(region, unit).map((part) => `<span>${part}</span>`);
  const rows = fields.map((field) => fieldMarkup(field, findingsOf(field), links));
  const isSticky = lines.length <= MAX_STICKY_ROWS && fields.length > 0;
  return [
    `<article class="region${lines.length + rows.length <= MAX_UNBROKEN ? ' short' : ''}" id="${links.idOf(region)}"><header>`,
    isTitled ? `<h3>${escape(say.titleOf(region))}</h3>` : '',
    `<p class="where">${where.join(' · ')}</p></header>`,
    ...region.notes.map((note) => `<p>${escape(note)}</p>`),
    ...findingsOf().map((finding) => findingMarkup(finding)),
    lines.length > 0
      ? `<pre${isSticky ? ' class="sticky"' : ''}>${lines.map((line) => lineMarkup(line, isFaulty)).join('\n')}</pre>`
      : '',
    rows.length > 0
      ? `<div class="scroll"><table class="fields"><thead><tr><th>Offset</th><th>Bytes</th><th>Field</th><th>Value</th><th>Meaning</th></tr></thead><tbody>\n${rows.join('\n')}</tbody></table></div>`
      : '',
    factsMarkup(runFacts(region)),
    '</article>',
  ].join('');
}

function lineMarkup(line: Line, isFaulty: (field: Listed) => boolean): string {
  if ('note' in line) return `${line.address}  <i>⋮ ${escape(line.note)}</i>`;
  const keys = line.owners.map((fields) => fields.map(({ index }) => index).join(' '));
  const body = rowText(line.cells, keys, (text, key, isHex) => {
    const field = line.owners[keys.indexOf(key)]?.at(-1);
    if (!field) return escape(text);
    const title = isHex ? ` title="${escape(field.name)}"` : '';
    const fault = isFaulty(field) ? ' class="fault"' : '';
    return `<span data-field="${key}"${fault}${title} ${chipStyle(field)}>${escape(text)}</span>`;
  });
  return `<i>${line.address}:</i> ${body}${namesMarkup(line.starting)}`;
}

/** The names of the fields that start in a row, as many as fit beside it. */
function namesMarkup(fields: readonly Listed[]): string {
  let room = NAMES_WIDTH;
  const fitting = fields.filter(({ name }) => (room -= name.length + 2) >= 0);
  const names = fitting.map(({ index, name }) => `<em data-field="${index}">${escape(name)}</em>`);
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

function fieldMarkup(field: Listed, findings: readonly Finding[], links: Links): string {
  const { about, meaning, before, bits, target } = field;
  const step = say.stepOf(field, field);
  const type = field.type === field.name ? '' : ` <small>${escape(say.typeText(field))}</small>`;
  const said = [
    bits ? bitsMarkup(bits) : '',
    about ? `<span class="about">${escape(say.capital(about))}${meaning && ':'}</span> ` : '',
    links.to(escape(about ? meaning : say.capital(meaning)), target),
    before ? `<div class="was"><b>was</b> ${escape(say.beforeText(before, field))}</div>` : '',
    ...findings.map((finding) => findingMarkup(finding)),
  ];
  const value = say.valueText(field, field);
  const shown = `${step ? `<small>${step} =</small> ` : ''}<samp>${escape(value)}</samp>`;
  const cells = [
    hex(field.offset),
    `<code ${chipStyle(field)}>${say.bytesText(field, field).replace('...', '…')}</code>`,
    `<b>${escape(field.name)}</b>${type}`,
  ];
  const rest =
    value.length > VALUE_WIDTH
      ? `<td colspan="2" class="long">${shown}<br>${said.join('')}</td>`
      : `<td class="value">${shown}</td><td>${said.join('')}</td>`;
  return `<tr data-field="${field.index}" tabindex="0"><td>${cells.join('</td><td>')}</td>${rest}</tr>`;
}
