import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../../test/support/run.js';
import { readProject } from './c-sources.js';

describe('a folder of C sources', () => {
  const text = '// é\nstruct s {\n  int a; // one\n  long b;\n};\n';
  it.each([
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(text.replaceAll('\n', '\r'))],
    ['a BOM', Buffer.from(`\ufeff${text}`)],
    ['Latin-1', Buffer.from(text, 'latin1')],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16 with no BOM', Buffer.from(text, 'utf16le').swap16()],
  ])('may hold %s', async (_name, bytes) => {
    const folder = scratch();
    mkdirSync(join(folder, 'src'));
    writeFileSync(join(folder, 'src/a.h'), bytes);
    const { structs } = await readProject(folder);
    expect(structs).toMatchObject([{ file: 'src/a.h', line: 2, type: { size: 16 } }]);
  });

  it('must hold some C', async () => {
    await expect(readProject(scratch())).rejects.toThrow('no .c or .h file is there');
  });
});
