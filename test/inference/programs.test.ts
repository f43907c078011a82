import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT, lacks } from '../support/needs.js';
import { run, runTool, scratch } from '../support/run.js';

/** A folder with a team's source and its SampleVolume, in which a removed directory has leaked. */
function project() {
  const cwd = scratch();
  const source = readFileSync(join(ROOT, 'test/support/toy-fs.c'), 'utf8');
  writeFileSync(join(cwd, 'fs.c'), `/* ID 912345678 */\n#define EMPTY 1\n#define BUG 1\n${source}`);
  runTool('gcc', ['fs.c', '-o', 'toy'], { cwd });
  runTool(join(cwd, 'toy'), ['SampleVolume'], { cwd });
  const path = join(cwd, 'SampleVolume');
  const call = (line) => run(line.split(' ')[0], line.split(' ').slice(1), { cwd });
  return { cwd, path, call, bytes: readFileSync(path) };
}

describe.skipIf(lacks('gcc'))('a volume of no known format', () => {
  it('is checked with nothing else typed', () => {
    const { status, stdout, stderr } = project().call('fs-fsck SampleVolume');
    expect(status).toBe(4);
    expect(stdout).toMatch(
      /^error block-leaked: blocks \d+-\d+ are marked used, but owned by nothing\n/,
    );
    expect(stderr).toMatch(
      /^SampleVolume: .* is a guess; .* fs-layout infer SampleVolume -o layout.json\n$/,
    );
  });

  it('is read, and explained in the names of its sources', () => {
    const { call } = project();
    expect(call('fs-ops SampleVolume cat /small.txt').stdout).toBe('small.txt'.repeat(10));
    expect(call('fs-explain SampleVolume vcb --src .').stdout).toContain('rootStart (i32) = 6');
    expect(call('fs-ops SampleVolume dir --model ilp32').stderr).toContain('--model ilp32 -o');
  });

  it('says which finding rests on an uncertain choice', () => {
    const { call, path, bytes } = project();
    const counter = 512 + 32;
    bytes.writeInt32LE(bytes.readInt32LE(counter) + 7, counter);
    writeFileSync(path, bytes);
    const { stdout, stderr } = call('fs-fsck --format json SampleVolume');
    const caveats = JSON.parse(stdout).images[0].findings.map(({ code, message }) => [
      code,
      /uncertain.*/.exec(message)?.[0],
    ]);
    expect(caveats).toEqual([
      ['block-leaked', undefined],
      ['free-count', 'uncertain guess: free count)'],
    ]);
    expect(stderr).toContain('(uncertain: free count)');
  });

  it('is changed only through a saved layout', () => {
    const { call, cwd, path, bytes } = project();
    for (const [line, status] of [
      ['fs-fsck -y SampleVolume', 8],
      ['fs-ops SampleVolume mkdir /new', 1],
    ]) {
      const refused = call(line);
      expect(refused.status).toBe(status);
      expect(refused.stdout + refused.stderr).toContain(
        'nothing is written; save it with fs-layout infer',
      );
    }
    expect(readFileSync(path).equals(bytes)).toBe(true);

    const saved = call('fs-layout infer SampleVolume --src . -o my.json');
    expect(saved.stdout).toMatch(
      /empty slot +taken \(byte 40\) is 0\n.*"gone.txt" and "old", taken to be deleted/,
    );
    expect(saved.stdout + readFileSync(join(cwd, 'my.json'))).not.toContain('912345678');
    expect(call('fs-layout infer SampleVolume -o my.json').stderr).toContain('-f replaces it');
    expect(call('fs-fsck -y --layout my.json SampleVolume').status).toBe(1);
    expect(call('fs-ops --layout my.json SampleVolume mkdir /new').status).toBe(0);
    expect(call('fs-fsck SampleVolume').status).toBe(0);
  });

  it('is saved with a command that finds the volume again', () => {
    const { call, path, bytes } = project();
    writeFileSync(path, Buffer.concat([Buffer.alloc(4096), bytes]));
    const { stdout } = call('fs-layout infer SampleVolume --offset 4k -o my.json');
    const [command] = /fs-fsck .*/.exec(stdout);
    expect(call(command).stdout).toContain('block-leaked');
  });

  it('says what there is, where it has only a VCB', () => {
    const { call, path, bytes } = project();
    writeFileSync(path, bytes.fill(0, 1024));
    const checked = call('fs-fsck SampleVolume');
    expect(checked.status).toBe(8);
    expect(checked.stdout).toContain('no directory was found');
    const inferred = call('fs-layout infer SampleVolume --src .');
    expect(inferred.status).toBe(1);
    expect(inferred.stdout).toContain(
      'magic (byte 0), totalBlocks (byte 8) and blockSize (byte 12)',
    );
  });
});

describe('fs-layout structs', () => {
  it('shows offsets and padding, and names what it cannot size', () => {
    const cwd = scratch();
    writeFileSync(
      join(cwd, 'a.h'),
      'typedef struct e { char kind; long size; } E;\nstruct bad { blk_t b; };',
    );
    const { status, stdout, stderr } = run('fs-layout', ['structs', '.'], { cwd });
    expect(stdout.split('\n').map((line) => line.trim().replace(/ +/g, ' '))).toEqual([
      'E (also e), a.h:1: 16 bytes, 7 of them padding',
      'offset size member type',
      '0 1 kind char',
      '1 7 (padding)',
      '8 8 size long',
      '',
    ]);
    expect([status, stderr]).toEqual([1, 'fs-layout: a.h:2: bad: the type blk_t is not defined\n']);
    expect(run('fs-layout', ['structs', '.', 'E', '--model', 'ilp32'], { cwd }).stdout).toContain(
      '8 bytes',
    );
  });
});
