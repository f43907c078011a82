import { join } from 'node:path';
import { createContext, runInContext } from 'node:vm';
import { build } from 'rolldown';
import { expect, test } from 'vitest';
import { entryPoints } from '../scripts/workspace.js';
import { ROOT } from './support/needs.js';

/** The packages that need nothing of Node, by the name that a script below knows them by. */
const PORTABLE = { core: '@fs/core', infer: '@fs/infer', report: '@fs/report' };

/** Bundles the packages for a browser, and runs them where only the web's own globals exist. */
async function loadInBareContext() {
  const source = Object.entries(PORTABLE)
    .map(([name, id]) => `export * as ${name} from ${JSON.stringify(entryPoints[id])};`)
    .join('\n');
  const entry = join(ROOT, 'portable.js');
  const warnings = [];
  const { output } = await build({
    input: entry,
    platform: 'browser',
    // cli-table3 tries this for coloured borders only. The workspace does not install it.
    external: ['@colors/colors/safe'],
    write: false,
    checks: { ineffectiveDynamicImport: false },
    onLog: (_level, { message }) => warnings.push(message),
    plugins: [
      {
        name: 'entry',
        resolveId: (id) => (id === entry ? id : undefined),
        load: (id) => (id === entry ? source : undefined),
      },
    ],
    output: { format: 'iife', name: 'toolkit', codeSplitting: false },
  });
  expect(warnings).toEqual([]);
  const context = createContext({ TextEncoder, TextDecoder, crypto });
  runInContext(output[0].code, context);
  return (script, ...args) =>
    runInContext(`(${script})(toolkit, ...${JSON.stringify(args)})`, context);
}

const inBrowser = await loadInBareContext();

/** Runs in both worlds, so it may use nothing from this file. */
function reportsOf({ core, report }, type) {
  const volume = core.formatVolume({ type, size: 2 ** 21, time: 1_700_000_000 });
  volume.writeFile('/é.txt', 'Bytes past ASCII: é漢\x7f\n');
  const explanation = core.explain(volume, { all: true });
  const forms = [
    report.textReport(explanation, 'a.img', report.paletteOf(true), 80),
    report.markdownReport(explanation, 'a.img'),
    report.htmlReport(explanation, 'a.img'),
    report.jsonReport(explanation),
    [report.svgReport(explanation, 'a.img'), report.infoText(volume.info())],
  ];
  const fill = (into) => into.fill(0xe9).length;
  const [rows] = report.plainDump(fill, { from: 0, to: 32, squeeze: false });
  return [...forms.flatMap((parts) => [...parts]), String.fromCharCode(...rows)].join('');
}

test.each(['contig', 'fat', 'ext2'])('%s is made and reported without Node', async (type) => {
  const onNode = { core: await import('@fs/core'), report: await import('@fs/report') };
  expect(inBrowser(reportsOf, type)).toBe(reportsOf(onNode, type));
});

/** Runs in both worlds, so it may use nothing from this file. */
function inferenceOf({ core, infer }) {
  const { bytes } = core.formatVolume({ type: 'contig', size: 2 ** 18, time: 1_700_000_000 });
  const read = (offset, into) => into.set(bytes.subarray(offset, offset + into.length));
  const { layout, choices } = infer.inferLayout({ size: bytes.length, read });
  return [...infer.describeChoices(choices), infer.layoutText(layout)].join('\n');
}

test('a layout is inferred without Node', async () => {
  const onNode = { core: await import('@fs/core'), infer: await import('@fs/infer') };
  expect(inBrowser(inferenceOf)).toBe(inferenceOf(onNode));
});
