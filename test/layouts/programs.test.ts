import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT, lacks } from '../support/needs.js';
import { programPath, run, scratch } from '../support/run.js';

const SAMPLES = join(ROOT, 'images/layouts');

function codeBlocksOf(page) {
  const text = readFileSync(join(ROOT, 'docs', page), 'utf8');
  return [...text.matchAll(/^```(\w+)\n(.*?)\n```$/gms)].map(([, kind, body]) => ({
    kind,
    lines: body.split('\n'),
  }));
}

/** A shell in `cwd` that has the built programs on its path. */
function shellIn(cwd) {
  const bin = scratch();
  for (const name of ['fs-mkfs', 'fs-fsck', 'fs-ops', 'fs-explain', 'fs-layout']) {
    const script = `#!/bin/sh\nexec "${process.execPath}" "${programPath(name)}" "$@"\n`;
    writeFileSync(join(bin, name), script, { mode: 0o755 });
  }
  const env = {
    ...process.env,
    NODE_EXTRA_CA_CERTS: undefined,
    PATH: bin + delimiter + process.env.PATH,
  };
  return (line) => spawnSync('sh', ['-c', line], { cwd, env, encoding: 'utf8' });
}

describe.skipIf(lacks('gcc', 'sh'))('the docs', () => {
  it('lead a student to the planted bug and to a report', () => {
    const folder = scratch();
    cpSync(join(ROOT, 'images/student'), folder, { recursive: true });
    const shell = shellIn(folder);
    const failed = [];
    let output = '';
    for (const { kind, lines } of codeBlocksOf('guide-students.md')) {
      if (kind === 'sh') {
        for (const line of lines) {
          const { status, stdout } = shell(line);
          if (status !== 0) failed.push(`${line}: ${status}`);
          output = stdout;
        }
      } else if (kind === 'diff') {
        const [before, after] = lines.map((line) => line.slice(1));
        const source = join(folder, 'myfs.c');
        writeFileSync(source, readFileSync(source, 'utf8').replace(before, after));
      } else expect(output.split('\n')).toEqual(expect.arrayContaining(lines));
    }
    expect(failed).toEqual(['fs-fsck SampleVolume: 4']);
    expect(readFileSync(join(folder, 'report.html'), 'utf8')).toContain('rootStart');
  });

  it('show commands on a layout that work', () => {
    const folder = scratch();
    cpSync(SAMPLES, join(folder, 'images/layouts'), { recursive: true });
    const shell = shellIn(folder);
    const results = codeBlocksOf('layouts.md')[0].lines.map(shell);
    expect(results.map(({ status, stderr }) => [status, stderr])).toEqual(Array(4).fill([0, '']));
    expect(results.at(-1).stdout).toContain('my.img: 2 directories and 0 files');
  });
});

describe('fs-layout check', () => {
  const check = (folder, edit, ...more) => {
    const text = edit(readFileSync(join(SAMPLES, 'contig.json'), 'utf8'));
    writeFileSync(join(folder, 'my.json'), `\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    return run('fs-layout', ['check', 'my.json', ...more], { cwd: folder });
  };

  it('gives one line for a faulty layout', () => {
    const { status, stderr } = check(scratch(), (text) =>
      text.replace('"minBlocks"', '"minBlock"'),
    );
    expect(status).toBe(1);
    expect(stderr).toMatch(/^fs-layout: my.json: line \d+, column 5: .*"minBlocks"\?\n$/);
  });

  it('reads no more of a huge file than the limit', () => {
    const huge = join(scratch(), 'huge.img');
    writeFileSync(huge, '');
    truncateSync(huge, 2 ** 33);
    expect(run('fs-layout', ['check', huge]).stderr).toContain('too large for a JSON file');
  });

  it('says what fs-mkfs would need', () => {
    const { status, stdout } = check(scratch(), (text) => text.replace(', "value": 50', ''));
    expect(status).toBe(0);
    expect(stdout).toContain('what directoryLength holds');
  });

  it('fails where the layout finds no root', () => {
    const folder = scratch();
    run('fs-mkfs', ['-t', 'contig', '-s', '100k', join(folder, 'a.img')]);
    const { status, stderr } = check(
      folder,
      (text) => text.replace('"root": "rootDirectory"', '"root": "firstBlock"'),
      'a.img',
    );
    expect(status).toBe(1);
    expect(stderr).toContain('the root should be at block 14 (firstBlock)');
  });
});
