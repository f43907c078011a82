import { describe, expect, it } from 'vitest';
import { projectOf } from '../../../../test/support/c-project.js';
import { randomDeclarations } from '../../../../test/support/random-c.js';
import { seeded } from '../../../../test/support/random.js';
import { describeProblem, findStruct } from './project.js';
import { toRecord } from './record.js';

const sizes = ({ structs }) => Object.fromEntries(structs.map((s) => [s.names[0], s.type.size]));

describe('a project', () => {
  it('is read as a team writes it', () => {
    const project = projectOf({
      'fsLow.h': `#ifndef uint64_t
        typedef u_int64_t uint64_t;
        #endif
        uint64_t LBAread (void * buffer, uint64_t count, uint64_t position);`,
      'include/sizes.h': '#pragma once\n#define NAME \\\n 31 /* and\n a NUL */',
      'dir.h': `/* Name: A. Student, ID 912345678 */
        #ifndef DIR_H
        #define DIR_H
        #ifdef __cplusplus
        extern "C" {
        #endif
        #include <time.h>
        #include "Sizes.h"
        #include "fsLow.h"
        typedef struct entry_s { char name[NAME + 1]; uint64_t at; time_t made; bool isDir; } DE;
        #endif`,
      'init.c': `#include "dir.h"
        #include "dir.h"
        struct vcb { long magic; int blocks; DE *root; } theVcb;
        int init(void) { typedef struct { short count; DE slots[2]; } Header; return 0; }`,
    });
    expect(sizes(project)).toEqual({ DE: 56, vcb: 24, Header: 120 });
    expect(findStruct(project, 'struct entry_s')).toMatchObject({ file: 'dir.h', line: 10 });
    expect(JSON.stringify(project)).not.toMatch(/Student|912345678/);
  });

  it('sizes a header that leans on one that it does not include', () => {
    const files = {
      'a.h': 'struct a { char n[N]; blk b; };',
      'b.h': '#define N 6\ntypedef short blk;',
    };
    expect(projectOf(files)).toMatchObject({ structs: [{ type: { size: 8 } }], problems: [] });
  });

  it.each([
    ['an enum that defines TRUE', 'enum { FALSE, TRUE }; struct s { char a[TRUE + FALSE]; };', 1],
    ['a cast to a typedef', 'typedef unsigned char T; struct s { char a[(T)(261) + 1]; };', 6],
    ['an enum that declares no member', 'struct s { enum { A, B }; char c; };', 1],
    ['an empty argument before ##', '#define INT(a, b) int a##b\nstruct s { INT(, x); };', 4],
  ])('sizes a structure with %s', (_name, text, size) => {
    expect(sizes(projectOf({ 'a.h': text }))).toEqual({ s: size });
  });

  it('keeps namesakes apart', () => {
    const project = projectOf({ 'a.c': 'struct s { int a; };', 'b.c': 'struct s { long a; };' });
    expect(() => findStruct(project, 's')).toThrow('s differs between a.c:1 and b.c:1; say a.c:s');
    expect(findStruct(project, 'b.c:s').type.size).toBe(8);
    expect(() => findStruct(project, 't')).toThrow('no structure called t; choose s');
  });

  it.each([
    ['struct s {\n blk_t b; };', 'a.h:2: s: the type blk_t is not defined'],
    ['struct s {\n\n char n[LEN]; };', 'a.h:3: s: LEN is not defined'],
    ['struct s { struct t inner; };', 'a.h:1: s: struct t is not defined'],
    ['struct s { struct s again; };', 'a.h:1: s: it contains itself'],
    ['struct s { char n[1 / 0]; };', 'a.h:1: s: 1 / 0 is not an integer constant'],
    ['struct s { char n[sizeof("A. Student")]; };', 'a.h:1: s: only a type can be sized'],
    ['struct s { char n[-1]; };', 'a.h:1: s: an array cannot have -1 items'],
    ['struct s { int a\n int b; };', 'a.h:1: s: this declaration cannot be read'],
    ['struct s { char c : 9; };', 'a.h:1: s: char cannot have a bit-field of 9 bits'],
  ])('names what it cannot size: %j', (text, message) => {
    const project = projectOf({ 'a.h': `${text}\nstruct fine { int a; };` });
    expect(project.problems.map(describeProblem)).toEqual([message]);
    expect(sizes(project)).toEqual({ fine: 4 });
    expect(() => findStruct(project, 's')).toThrow(message);
  });

  it('stops macros and nesting that would never end', () => {
    const doubling = Array.from({ length: 60 }, (_, n) => `#define M${n + 1} M${n} M${n}\n`);
    const { problems } = projectOf({
      'bomb.c': `${doubling.join('')}M60`,
      'deep.c': `struct s { char a[${'('.repeat(20_000)}1${')'.repeat(20_000)}]; };`,
      'self.c': '#include "self.c"\n#define A A\nstruct t { A a; };',
    });
    expect(problems.map((problem) => problem.reason)).toEqual([
      'its macros expand to too much text',
      'it is nested too deeply',
      'the type A is not defined',
    ]);
  });

  it('survives damaged text', () => {
    const junk = [
      '{',
      '}',
      ';',
      '(',
      ')',
      '[',
      '#if',
      '\n#',
      '/*',
      '"',
      '\\\n',
      '\0',
      'struct ',
      ':',
    ];
    for (let seed = 0; seed < Number(process.env.FS_ROUNDS ?? 4) * 25; seed++) {
      const random = seeded(seed);
      let text = randomDeclarations(random, 4);
      for (let edits = random.between(1, 8); edits > 0; edits--) {
        const at = random.below(text.length);
        text = text.slice(0, at) + random.pick(junk) + text.slice(at + random.below(12));
      }
      for (const { type } of projectOf({ 'a.h': text }).structs) {
        const ends = toRecord(type).list.map((field) => field.offset + field.type.size);
        expect(Math.max(0, ...ends), `seed ${seed}`).toBeLessThanOrEqual(type.size);
      }
    }
  });
});

describe('a record', () => {
  it('has flat fields that do not overlap', () => {
    const project = projectOf({
      'a.h': `struct run { int at, count; };
        struct e { char name[6]; unsigned dir : 1, mode : 9; struct run runs[2];
          union { char tiny; long wide; }; int blocks[3]; };`,
    });
    const { list } = toRecord(findStruct(project, 'e').type);
    expect(list.map((field) => `${field.offset} ${field.name} ${field.type.name}`)).toEqual([
      '0 name char[6]',
      '6 dir, mode u16',
      '8 runs[0].at i32',
      '12 runs[0].count i32',
      '16 runs[1].at i32',
      '20 runs[1].count i32',
      '24 wide i64',
      '32 blocks i32[3]',
    ]);
    expect(list[1].meaning.describe(0, Uint8Array.of(0x0b, 0x02))).toBe('dir = 1, mode = 261');
  });
});
