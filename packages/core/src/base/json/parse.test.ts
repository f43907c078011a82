import Ajv from 'ajv';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FsError } from '../errors.js';
import { parseJsonFile } from './parse.js';

const ajv = new Ajv({ allErrors: true, verbose: true });
const anything = ajv.compile({});
const shape = ajv.compile({
  type: 'object',
  required: ['version', 'blockSize'],
  additionalProperties: false,
  properties: {
    version: { const: 1 },
    blockSize: { type: 'integer', minimum: 1, description: 'Bytes in a block. Often 512.' },
    orders: { type: 'array', items: { enum: ['lsb', 'msb'] } },
  },
});
const parse = (content, validate = anything) => parseJsonFile(content, 'a.json', validate);

describe('parseJsonFile', () => {
  const text = '{"name": "é😀"}\r\n';
  it.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16LE', Buffer.from(text, 'utf16le')],
    ['UTF-16LE with a mark', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(text, 'utf16le').swap16()],
    ['UTF-16BE with a mark', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['a Latin-1 comment', Buffer.concat([Buffer.from('// é\r', 'latin1'), Buffer.from(text)])],
  ])('reads %s', (_, bytes) => expect(parse(bytes)).toEqual({ name: 'é😀' }));

  it('takes comments, trailing commas and hexadecimal, and never rounds an integer', () => {
    expect(parse('/* a */ [0x1F, -0x2, "//", 18446744073709551615, {"a": 1,},] // b')).toEqual([
      31,
      -2,
      '//',
      '18446744073709551615',
      { a: 1 },
    ]);
  });

  it('keeps __proto__ as a key', () => {
    expect(Object.keys(parse('{"__proto__": {"a": 1}}'))).toEqual(['__proto__']);
  });

  it.each([
    ['', 'the file holds no JSON'],
    ['{\r\n "a": 1\r\n "b": 2}', 'line 3, column 2: expected "," or "}"'],
    ['{"a": [1, 2', 'line 1, column 7: this bracket is never closed'],
    ['{“a”: 1}', 'only straight double quotes'],
    ['{"a": 1, "a": 2}', 'column 10: the key "a" appears twice'],
    ['["C:\\dir"]', 'column 5: this backslash starts no escape'],
    ['[010]', 'found "010"'],
    ['{} /*', 'this comment is never closed'],
    ['['.repeat(100_000), 'nested more than 100 deep'],
    [Buffer.from('["é"]', 'latin1'), 'save the file as UTF-8'],
    [new Uint8Array(512), 'not a JSON file'],
  ])('names syntax error %#', (content, message) => expect(() => parse(content)).toThrow(message));

  it.each([
    [
      '{"version": 1,\n "blokSize": 1}',
      '2, column 2: blokSize: unknown key; did you mean "blockSize"?',
    ],
    ['{"version": 1}', '1, column 1: add the key "blockSize" (bytes in a block)'],
    ['{"new": 1, "version": 2}', '1, column 12: version: must be 1, not 2'],
    ['{"version": 1, "blockSize": 0}', '1, column 16: blockSize: must be at least 1, not 0'],
    [
      '{"version": 1, "blockSize": 1, "orders": ["lsb",\n"MSB"]}',
      '2, column 1: orders[1]: "MSB" is not a choice; did you mean "msb"?',
    ],
  ])('names schema error %#', (content, message) => {
    expect(() => parse(content, shape)).toThrow(`a.json: line ${message}`);
  });

  it('agrees with JSON.parse, and fails on damaged text with one line', () => {
    const edit = fc.tuple(fc.nat(), fc.string({ unit: 'binary', maxLength: 2 }));
    const exact = (_, value) => (Math.abs(value) >= 2 ** 53 ? 0 : value);
    const property = fc.property(fc.jsonValue(), edit, (value, [at, junk]) => {
      const json = JSON.stringify(value, exact, 1);
      expect(parse(json)).toEqual(JSON.parse(json));
      const cut = at % json.length;
      try {
        parse(json.slice(0, cut) + junk + json.slice(cut + 1), shape);
      } catch (error) {
        expect(error).toBeInstanceOf(FsError);
        expect(error.message).not.toMatch(/\p{Cc}/u);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
