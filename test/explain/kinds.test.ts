import { Mount } from '@fs/core/engine';
import { explainImage } from '@fs/core/explain';
import { field, record, recordArea, u32 } from '@fs/core/parts';
import { htmlReport, svgReport } from '@fs/report';
import { expect, test } from 'vitest';
import { expectValid, sampleVolume } from '../support/explain.js';

const Commit = record('commit', { sequence: field(u32, 'Its place in the log') });
const Header = record('extent header', { depth: field(u32, 'Levels under it') });

/** An xv6 volume whose format also declares a structure in the log, and one for each file. */
function withOwnKinds() {
  const { device, image, format, environment } = sampleVolume({ type: 'xv6' }).mount;
  const open = (...args) => {
    const fs = format.open(...args);
    const areas = [...fs.areas()];
    const log = areas.find(({ kind }) => kind === 'log');
    const commit = recordArea('log:transaction', 'transaction', log.offset + 2048, Commit, 1024);
    const header = recordArea('index:extent-node', 'extent node', device.size - 1024, Header);
    const ownAreas = fs.nodes.areasOf.bind(fs.nodes);
    fs.areas = () => [...areas, commit];
    fs.nodes.areasOf = (node) => [...ownAreas(node), header];
    return fs;
  };
  return { image, mount: new Mount(device, { format: { ...format, open }, image, environment }) };
}

const kindsIn = (select) =>
  explainImage(withOwnKinds(), { select }).regions.map(({ kind }) => kind);

test("a format's own kind is selected by its name, by its base kind or with its file", () => {
  expect(new Set(kindsIn(['log:transaction']))).toEqual(new Set(['log:transaction']));
  expect(kindsIn(['log'])).toEqual(expect.arrayContaining(['log', 'log:transaction']));
  expect(kindsIn(['/noise.bin'])).toContain('index:extent-node');
});

test('it is valid JSON, and is drawn as its base kind', () => {
  const report = explainImage(withOwnKinds(), { select: ['log'], overview: true });
  expectValid({ version: 1, ...report });
  expect(report.layout.map(({ kind }) => kind)).toContain('log:transaction');
  const svg = svgReport(report, 'a.img');
  const fillOf = (label) => new RegExp(`<title>${label}.*?fill="(.*?)"`).exec(svg)[1];
  expect(fillOf('transaction')).toBe(fillOf('log'));
  expect([...htmlReport(report, 'a.img')].join('')).toContain('Its place in the log');
});
