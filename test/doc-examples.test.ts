import { cpSync, existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { ROOT, lacks } from './support/needs.js';
import { programPath, runTool, scratch } from './support/run.js';
import { sha256 } from './support/tree.js';

const { bin } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const inDocs = readdirSync(join(ROOT, 'docs'), { recursive: true }).filter((file) =>
  file.endsWith('.md'),
);
const PAGES = ['README.md', 'images/README.md', ...inDocs.map((file) => join('docs', file))].map(
  (page) => {
    const text = readFileSync(join(ROOT, page), 'utf8');
    return { page, text, examples: [...text.matchAll(/^```(sh|js)\n([^]*?)^```/gm)] };
  },
);

/** What a reader has: a copy of the clone's documents, the programs, and the package. */
function readersFolder() {
  const [cwd, programs] = [scratch(), scratch()];
  for (const entry of ['README.md', 'docs', 'images'])
    cpSync(join(ROOT, entry), join(cwd, entry), { recursive: true });
  for (const name of Object.keys(bin)) symlinkSync(programPath(name), join(programs, name));
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/fs-toolkit'));
  return {
    cwd,
    env: {
      PATH: [programs, dirname(process.execPath), process.env.PATH, '/usr/sbin'].join(delimiter),
    },
  };
}

function scriptOf([, language, code]) {
  if (language === 'js') return `node --input-type=module <<'END'\n${code}END\n`;
  return code.replace(
    /^(.*\S) +# exits (\d+).*$/gm,
    'status=0; $1 || status=$?; test $status = $2',
  );
}

// The students' guide has its reader edit a file, so test/layouts follows it step by step.
const RUNNABLE = PAGES.filter(
  ({ text, examples }) => examples.length > 0 && !text.includes('```diff'),
);

describe.skipIf(lacks('bash', 'gcc', 'sfdisk', 'tar'))('examples', () => {
  it.each(RUNNABLE)('in $page run as written', ({ examples }) => {
    const { status, stderr } = runTool(
      'bash',
      ['-exc', examples.map(scriptOf).join('')],
      readersFolder(),
    );
    expect(status, stderr).toBe(0);
  });
});

it.each(PAGES)('the links in $page lead somewhere', ({ page, text }) => {
  const anchorsOf = (path) =>
    [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...text.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(
    ([, file, anchor]) => {
      const path = file ? join(ROOT, dirname(page), file) : join(ROOT, page);
      return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

it('has the sample images that its script makes', () => {
  const folder = scratch();
  runTool(process.execPath, [join(ROOT, 'scripts/images.js'), folder]);
  const hashesIn = (each) =>
    readdirSync(each)
      .filter((file) => file.endsWith('.gz'))
      .map((file) => [file, sha256(gunzipSync(readFileSync(join(each, file))))]);
  expect(hashesIn(join(ROOT, 'images'))).toEqual(hashesIn(folder));
});
