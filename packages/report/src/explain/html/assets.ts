/* The page's style sheet and script. */
import { FREE_FILL, NEUTRAL_FILL } from '../map.js';

export const STYLE = `
:root {
  color-scheme: light dark;
  --paper: #fff; --panel: #f7f8fa; --ink: #16191d; --soft: #59626d; --line: #dde1e6;
  --link: #0b5cad; --lit: #eaf3fd;
  --bad: #b3200e; --bad-wash: #fdeeeb; --unsure: #7d5200; --unsure-wash: #fff5dc;
  --good: #12673f; --good-wash: #e4f6ec;
  --mono: ui-monospace, 'SF Mono', 'Cascadia Mono', Menlo, Consolas, 'Liberation Mono', monospace;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --paper: #14171b; --panel: #1c2026; --ink: #e6e9ed; --soft: #9ea8b4; --line: #323841;
    --link: #7db9f7; --lit: #22303f;
    --bad: #ff9d8a; --bad-wash: #39201d; --unsure: #f0c566; --unsure-wash: #352c17;
    --good: #7fd6a6; --good-wash: #173023;
  }
  svg rect[fill='${FREE_FILL}'] { fill: #2a3038; }
  svg rect[fill='${FREE_FILL}'] ~ text { fill: var(--ink); }
  pre [style*='${NEUTRAL_FILL}'], code[style*='${NEUTRAL_FILL}'] { background: #323841 !important; color: var(--soft) !important; }
}
* { box-sizing: border-box; }
body {
  margin: 0 auto; max-width: 1300px; padding: 0 28px 64px; background: var(--paper); color: var(--ink);
  font: 15px/1.5 system-ui, 'Segoe UI', Roboto, 'Liberation Sans', Arial, sans-serif;
  display: grid; grid-template-columns: 210px minmax(0, 1fr); column-gap: 40px;
}
body > header { grid-column: 2; padding: 36px 0 0; }
h1 { margin: 0; font-size: 30px; line-height: 1.2; letter-spacing: -0.01em; }
h1, h2, h3, p, li, dd, nav a, .finding { overflow-wrap: anywhere; }
h2 { margin: 40px 0 14px; padding-bottom: 6px; border-bottom: 2px solid var(--ink); font-size: 20px; }
h2 span { margin-right: 10px; color: var(--soft); font-weight: 400; }
h3 { margin: 0; font-size: 15px; }
p { margin: 8px 0; }
a { color: var(--link); text-decoration: underline dotted 1px; text-underline-offset: 3px; }
a:hover { text-decoration-style: solid; }
code, pre { font: 13px/1.7 var(--mono); }
small, .about, .where, .summary, dt, th, pre i { color: var(--soft); }
:focus-visible { outline: 2px solid var(--link); outline-offset: -1px; }
.verdict { margin-left: 8px; padding: 2px 10px; border: 1px solid; border-radius: 99px; font-size: 13px; font-weight: 600; white-space: nowrap; }
.good { color: var(--good); background: var(--good-wash); }
.bad { color: var(--bad); background: var(--bad-wash); }
.unsure { color: var(--unsure); background: var(--unsure-wash); }

nav { grid-area: 1 / 1 / 3; align-self: start; position: sticky; top: 0; max-height: 100vh; overflow: auto; padding: 44px 0 20px; font-size: 14px; }
nav b { font-size: 12px; letter-spacing: 0.06em; text-transform: uppercase; color: var(--soft); }
nav ol { margin: 8px 0 0; padding-left: 26px; }
nav li { margin: 5px 0; }
nav li::marker { color: var(--soft); }
nav a { color: inherit; text-decoration: none; }
nav a:hover { color: var(--link); text-decoration: underline; }

main li { margin: 3px 0; }
main ol, main ul { padding-left: 24px; }
dl { display: flex; flex-wrap: wrap; gap: 8px 32px; margin: 14px 0; }
dt { font-size: 12px; }
dd { margin: 0; font-weight: 600; }
figure { margin: 12px 0; }
figcaption { color: var(--soft); font-size: 12px; }
svg { display: block; width: 100%; height: auto; }
svg g:hover > rect, svg :target rect, svg a:focus rect { stroke: var(--link); stroke-width: 2.5; }
svg a, svg a:hover { text-decoration: none; }
svg [id] { scroll-margin: 30vh; }

.scroll { overflow-x: auto; }
table { width: 100%; margin: 10px 0; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th { font-size: 12px; font-weight: 600; text-align: left; white-space: nowrap; }
th, td { padding: 4px 10px; border-bottom: 1px solid var(--line); vertical-align: baseline; }
td { overflow-wrap: break-word; }
.long { overflow-wrap: anywhere; }

.region { margin: 18px 0; border: 1px solid var(--line); border-radius: 8px; scroll-margin: 16px; }
.region:target { border-color: var(--link); box-shadow: 0 0 0 1px var(--link); }
.region > header { display: flex; flex-wrap: wrap; justify-content: space-between; align-items: baseline; gap: 0 24px; padding: 8px 14px; }
.region > p, .region > dl, .region > .finding { margin: 0 14px 10px; font-size: 14px; }
.region > dl { padding-top: 10px; border-top: 1px solid var(--line); }
.region > pre:last-child { border-bottom: 0; border-radius: 0 0 8px 8px; }
.where { margin: 0; font-size: 13px; }
.where span { white-space: nowrap; }
pre { margin: 0; padding: 10px 14px; overflow-x: auto; background: var(--panel); border-block: 1px solid var(--line); }
pre i, pre em { font-style: normal; }
pre em { color: var(--soft); font-size: 12px; }
pre span, .fields code { padding: 2px 0; border-radius: 3px; }
pre [data-field] { cursor: default; }
pre .fault { outline: 2px solid var(--bad); }
pre em.lit { color: var(--ink); font-weight: 700; }
pre span.lit { outline: 2px solid var(--ink); font-weight: 700; }
.fields { margin: 0; table-layout: fixed; min-width: 920px; }
.fields th:nth-child(1) { width: 9%; }
.fields th:nth-child(2) { width: 20%; }
.fields th:nth-child(3) { width: 18%; }
.fields th:nth-child(4) { width: 17.5%; }
.fields th, .fields td { padding-inline: 6px; }
.fields tr > :first-child { padding-left: 14px; }
.fields tbody tr:last-child td { border-bottom: 0; }
.fields td:first-child { color: var(--soft); font: 12px var(--mono); }
.fields samp, .value small { font: 12.5px/1.5 var(--mono); }
.fields code { padding-inline: 4px; font-size: 12px; }
.fields b { font-weight: 600; }
.fields small { font-size: 12px; }
.fields td > small { white-space: nowrap; }
.fields tr { scroll-margin: 40vh 0 10vh; }
tr.lit { background: var(--lit); }
tr.lit code { outline: 2px solid var(--ink); }
.bits { display: inline-flex; gap: 2px; width: 100%; flex-wrap: wrap; margin: 2px 0; text-align: center; font: 12px/1.4 var(--mono); }
.bits span { min-width: 27px; }
.bits b { display: block; border: 1px solid var(--soft); border-radius: 3px; }
.bits small { font-size: 10px; }
.bits .used b { background: var(--ink); color: var(--paper); }
.bits .spare b { border-style: dotted; color: var(--soft); }

.finding, .was { margin: 6px 0; padding: 5px 10px; border-left: 3px solid var(--tone, var(--soft)); border-radius: 0 4px 4px 0; background: var(--wash, var(--panel)); }
.error { --tone: var(--bad); --wash: var(--bad-wash); }
.warning, .was { --tone: var(--unsure); --wash: var(--unsure-wash); }
.finding > b, .was > b { margin-right: 4px; color: var(--tone, var(--soft)); font-size: 11px; font-weight: 700; letter-spacing: 0.05em; text-transform: uppercase; }
.finding code { padding: 0; color: var(--soft); font-size: 12px; white-space: nowrap; }
.finding p { margin: 2px 0 0; color: var(--soft); font-size: 13px; }

@media screen and (min-height: 700px) {
  .sticky { position: sticky; top: 0; z-index: 1; }
}
@media (max-width: 1100px), print {
  body { display: block; }
  nav { position: static; max-height: none; padding: 16px 0 0; }
  nav ol { columns: 3; }
  nav li { margin: 0 24px 3px 0; break-inside: avoid; }
}
@media screen and (max-width: 640px) {
  body { padding-inline: 12px; }
  nav ol { columns: 1; }
}
@page { margin: 15mm 14mm; @bottom-center { content: counter(page); font: 9pt sans-serif; color: #59626d; } }
@media print {
  :root { color-scheme: light; }
  body { max-width: none; padding: 0; zoom: 0.7; -webkit-print-color-adjust: exact; print-color-adjust: exact; }
  body > header { padding: 0; }
  h2 { margin-top: 24px; }
  th, td { padding-block: 2px; }
  table { font-size: 13px; }
  pre { line-height: 1.55; }
  pre span { padding: 1px 0; }
  .fields code { line-height: 1.5; }
  h2, h2 + p, .region > header { break-after: avoid; }
  tr, figure, .finding, .short, .sticky, dl { break-inside: avoid; }
  .scroll, pre { overflow: visible; }
  .region { -webkit-box-decoration-break: clone; box-decoration-break: clone; }
  a { color: inherit; text-decoration: none; }
}
`;

/** All that the page does with a script: it lights up a field and its bytes together. */
export const SCRIPT = `
const keysOf = (element) => element.dataset.field.split(' ');
function partners(target) {
  const source = target.closest('[data-field]');
  if (!source) return [];
  const keys = keysOf(source);
  return [...source.closest('.region').querySelectorAll('[data-field]')].filter((element) =>
    keysOf(element).some((key) => keys.includes(key)),
  );
}
let lit = [];
function light({ target }) {
  for (const element of lit) element.classList.remove('lit');
  lit = partners(target);
  for (const element of lit) element.classList.add('lit');
}
document.addEventListener('pointerover', light);
document.addEventListener('focusin', light);
document.addEventListener('click', ({ target }) => {
  if (!target.closest('pre') || !getSelection().isCollapsed) return;
  partners(target).find((element) => element.matches('tr'))?.focus();
});
`;

/** The page's policy lets a script with this SHA-256 run, and no other. A test keeps it in step. */
export const SCRIPT_HASH = 'MX2DNphyAcNDEMbSJRZqUuG1LZqhYD6qkt2LaQj2zV4=';
