import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { projectOf } from '../../../../test/support/c-project.js';
import { lacks } from '../../../../test/support/needs.js';
import { randomDeclarations } from '../../../../test/support/random-c.js';
import { seeded } from '../../../../test/support/random.js';
import { runTool, scratch } from '../../../../test/support/run.js';
import { leavesOf } from './record.js';

const ROUNDS = Number(process.env.FS_ROUNDS ?? 4);
const HEADERS = ['stddef', 'stdint', 'stdbool', 'time', 'limits', 'sys/types', 'sys/time'];

/** gcc refuses this text unless it agrees on every size, alignment and offset. */
function assertionsFor({ names: [name], type }) {
  const offsets = leavesOf(type)
    .filter((leaf) => !leaf.bits)
    .slice(0, 40)
    .flatMap((leaf) => [
      `offsetof(${name}, ${leaf.name}) == ${leaf.offset}`,
      `sizeof(((${name} *)0)->${leaf.name}) == ${leaf.type.size}`,
    ]);
  return [`sizeof(${name}) == ${type.size}`, `_Alignof(${name}) == ${type.align}`, ...offsets]
    .map((claim) => `_Static_assert(${claim}, "");\n`)
    .join('');
}

/** offsetof cannot name a bit-field, so each is set to ones in a constant, for us to read back. */
function bitProbes(structs) {
  return structs.flatMap(({ names: [name], type }) =>
    type.members
      .filter((member) => member.bits)
      .map(({ name: field, offset, bits }) => ({
        code: `const ${name} probe_${name}_${field} = { .${field} = -1 };\n`,
        label: `${name}.${field}`,
        size: type.size,
        ones: ((1n << BigInt(bits.width)) - 1n) << BigInt(offset * 8 + bits.shift),
      })),
  );
}

describe.skipIf(lacks('gcc', 'objcopy'))('against gcc', () => {
  const cases = Array.from({ length: ROUNDS * 2 }, (_, at) => [at % 2 ? 'ilp32' : 'lp64', at >> 1]);
  it.each(cases)('agrees on every size and offset: %s, seed %i', (model, seed) => {
    const count = 40;
    const source = randomDeclarations(seeded(seed), count);
    const { structs, problems } = projectOf({ 'random.h': source }, model);
    expect(problems).toEqual([]);
    const named = structs.filter(({ names }) => /^T\d+$/.test(names[0]));
    expect(named).toHaveLength(count);

    const probes = bitProbes(named);
    const folder = scratch();
    const [file, object, data] = ['c', 'o', 'bin'].map((end) => join(folder, `random.${end}`));
    const code = probes.map(({ code }) =>
      code.replace(' =', ` __attribute__((section(".probes"), aligned(64))) =`),
    );
    const includes = HEADERS.map((name) => `#include <${name}.h>\n`);
    writeFileSync(file, [...includes, source, ...named.map(assertionsFor), ...code].join(''));
    const bits = model === 'lp64' ? '-m64' : '-m32';
    const gcc = runTool('gcc', [bits, '-w', '-fno-toplevel-reorder', '-c', file, '-o', object]);
    expect(gcc.stderr.split('\n').filter((line) => /error|_Static/.test(line))).toEqual([]);

    runTool('objcopy', ['-O', 'binary', '-j', '.probes', object, data]);
    const bytes = readFileSync(data);
    let at = 0;
    for (const { label, size, ones } of probes) {
      const held = Buffer.from(bytes.subarray(at, at + size)).reverse();
      expect(BigInt(`0x${held.toString('hex')}`), label).toBe(ones);
      at += Math.ceil(size / 64) * 64;
    }
  });
});
