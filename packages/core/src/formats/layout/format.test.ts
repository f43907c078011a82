import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { seeded } from '../../../../../test/support/random.js';
import { FsError } from '../../base/errors.js';
import { formatVolume, openVolume } from '../../volume/open.js';
import { layoutFormat, parseLayout } from './format.js';

const NAMES = ['contig', 'fat-chain', 'unix'];
const textOf = (name) =>
  readFileSync(new URL(`../../../../../images/layouts/${name}.json`, import.meta.url), 'utf8');
const sample = (name, edit = () => {}) => {
  const layout = parseLayout(textOf(name));
  edit(layout);
  return layout;
};
const make = (layout, options) =>
  formatVolume({ format: layoutFormat(layout), size: 200_000, ...options });

describe('a faulty layout', () => {
  it.each([
    [
      '"blockSize": "blockSize"',
      '"blocksize": "blockSize"',
      'line 35, column 5: volume.blocksize: unknown key; did you mean "blockSize"?',
    ],
    [
      '"root": "rootStart"',
      '"root": "rootStrat"',
      'directories.root: VCB has no field "rootStrat"; did you mean "rootStart"?',
    ],
    ['"record": "Entry"', '"record": "entry"', 'there is no record "entry"; did you mean "Entry"?'],
    [
      '"kind": "chain"',
      '"kind": "list"',
      'free.kind: "list" is not a choice; use bitmap, bytemap, fat, chain or extents',
    ],
    ['"kind": "chain",', '', 'free: add the key "kind" (one of bitmap'],
    ['"head": "firstFree"', '"tail": "firstFree"', 'free: add the key "head" (the VCB\'s field'],
    ['"type": "u8"', '"type": "uint8_t"', 'there is no type "uint8_t"; did you mean "u8"?'],
    ['"type": "u8"', '"type": "int"', 'did you mean "i32"?'],
    ['"type": "u8"', '"type": "Entry"', 'Entry cannot contain itself'],
    ['"size": 72', '"size": 70', 'fields.modified: it ends at byte 72 of a record of 70'],
    ['"name": "name"', '"name": "start"', 'entry.name: start is no text'],
    ['"size": "size"', '"size": "name"', 'node.size: name is an array'],
    ['"0x80", "equals": 0', '"0x80", "equals": 1', 'no value can match under the mask 0x80'],
    ['"0x80", "equals": 0', '"0x80"', 'entry.empty: give either "equals" or "notEquals"'],
    ['"0xFFFFFFFF"', '"0xFFFFFFFFF"', "does not fit in the field's 32 bits"],
    ['"0xFFFFFFFF"', '"EOF"', 'fat.end: "EOF" is no number'],
    ['"14 * 72"', '"(14 * 72)"', 'is no quantity'],
    ['"version": 1', '"version": 2', 'version: must be 1, not 2'],
  ])('names the place and the fix: %s as %s', (from, to, message) => {
    const text = textOf('fat-chain').replace(from, to);
    expect(() => parseLayout(text, 'my.json')).toThrow(message);
    expect(() => parseLayout(text, 'my.json')).toThrow(/^my\.json: line \d+, column \d+: [^\n]+$/);
  });

  it('is refused as an object too', () => {
    expect(() => layoutFormat({ version: 1 })).toThrow('add the key "records"');
  });

  it('cannot multiply its fields without end', () => {
    const layout = sample('contig', ({ records }) => {
      const many = (type) =>
        Object.fromEntries([...'abcdefghij'].map((key) => [key, { at: 0, type }]));
      for (let level = 0; level < 12; level++) {
        records[`r${level}`] = { size: 1, fields: many(level < 11 ? `r${level + 1}` : 'u8') };
      }
      records.VCB.fields.bomb = { at: 0, type: 'r0' };
    });
    expect(() => layoutFormat(layout)).toThrow('over 4096 fields');
  });

  it('gives nothing but FsErrors, whatever is changed in it', () => {
    const random = seeded(1);
    const odd = [
      0,
      1,
      -1,
      3,
      65535,
      2 ** 32,
      '',
      '0x',
      'constructor',
      '__proto__',
      'u8[9]',
      'char',
      [],
      {},
      null,
    ];
    const places = (value) =>
      Object.entries(value ?? {}).flatMap(([key, child]) => [
        [value, key],
        ...(typeof child === 'object' ? places(child) : []),
      ]);
    const images = NAMES.map((name) => {
      const volume = make(sample(name));
      volume.mkdir('/d');
      volume.writeFile('/d/f', 'x'.repeat(12_000));
      return volume.bytes;
    });
    let accepted = 0;
    for (let round = 0; round < Number(process.env.FS_SEEDS ?? 40) * 20; round++) {
      const layout = sample(NAMES[round % 3]);
      const all = places(layout);
      const [owner, key] = random.pick(all);
      const [other, otherKey] = random.pick(
        all.filter(([at, name]) => typeof at[name] === typeof owner[key]),
      );
      owner[key] = random.pick([
        undefined,
        random.pick(odd),
        structuredClone(other[otherKey]),
        structuredClone(other[otherKey]),
      ]);
      const attempt = (action) => {
        try {
          return action();
        } catch (error) {
          if (error instanceof FsError) return undefined;
          throw new Error(`${key}: ${JSON.stringify(owner)}`, { cause: error });
        }
      };
      const format = attempt(() => layoutFormat(parseLayout(JSON.stringify(layout))));
      if (!format) continue;
      accepted++;
      attempt(() => openVolume(images[round % 3].slice(), { format }).repair());
      attempt(() => formatVolume({ format, size: 100_000 }).mkdir('/a/b', { recursive: true }));
    }
    expect(accepted).toBeGreaterThan(100);
  });
});

describe('what a layout leaves open', () => {
  it('reads without a free map, and says what a write would need', () => {
    const { bytes } = make(sample('contig'));
    const layout = sample('contig', (edited) => delete edited.free);
    const volume = openVolume(bytes, { format: layoutFormat(layout) });
    expect(volume.check()).toEqual([]);
    expect(() => volume.mkdir('/a')).toThrow('add "free"');
    expect(() => make(layout)).toThrow('add "free"');
  });

  it('never writes on a guess', () => {
    const { bytes } = make(sample('contig'));
    bytes[1030] = 0;
    const before = Buffer.from(bytes);
    const volume = openVolume(bytes, { format: layoutFormat(sample('contig'), { guess: true }) });
    expect(() => volume.mkdir('/a')).toThrow('the layout is a guess');
    expect(volume.repair()).toMatchObject({ repaired: [], remaining: [{ code: 'block-leaked' }] });
    expect(before.equals(volume.bytes)).toBe(true);
  });

  it('names the field that a new volume needs a value for', () => {
    const layout = sample(
      'contig',
      ({ records }) => delete records.VCB.fields.directoryLength.value,
    );
    expect(() => make(layout)).toThrow('what directoryLength holds in a new volume');
  });

  it('asks what marks a file, where the tests leave no safe value', () => {
    const layout = sample('contig', ({ entry, node }) => {
      entry.empty = { field: 'type', equals: 0 };
      node.directory.equals = 1;
      delete node.file;
    });
    expect(() => make(layout)).toThrow('add "file"');
  });

  it('refuses a size that its map or its links cannot cover', () => {
    const short = sample('fat-chain', ({ fat }) => (fat.blocks = 1));
    expect(() => make(short)).toThrow('the FAT is too short');
    const narrow = sample('fat-chain', ({ fat }) => Object.assign(fat, { type: 'u8', end: -2 }));
    expect(() => make(narrow)).toThrow('reach only block 253');
  });

  it('tells another format from a damaged signature', () => {
    const format = layoutFormat(sample('fat-chain'));
    expect(() => openVolume(make(sample('contig')).bytes, { format })).toThrow(
      'not a volume of this layout',
    );
    const { bytes } = make(sample('fat-chain'));
    bytes[512] ^= 1;
    expect(openVolume(bytes, { format }).repair()).toMatchObject({
      repaired: [{ code: 'geometry-invalid' }],
      remaining: [],
    });
  });
});

it('reaches into nested records, arrays and bit-fields', () => {
  const layout = sample('fat-chain', ({ records, entry, node }) => {
    records.Meta = { size: 24, fields: { words: { at: 0, type: 'i32[2]' } } };
    const { fields } = records.Entry;
    fields.meta = { at: 48, type: 'Meta' };
    fields.used = { at: 47, type: 'u8', mask: '0x80' };
    entry.empty = [
      { field: 'used', equals: 0 },
      { field: 'name[0]', equals: '0xE5' },
    ];
    node.size = 'meta.words[1]';
  });
  const volume = make(layout);
  volume.writeFile('/f', 'hello');
  expect(() => volume.writeFile('/\udce5', '')).toThrow('marks an empty slot');
  const plain = openVolume(volume.bytes, { format: layoutFormat(sample('fat-chain')) });
  expect(Buffer.from(plain.readFile('/f')).toString()).toBe('hello');
  expect(plain.check()).toEqual([]);
});
