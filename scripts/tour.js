// `npm start`: a short tour with the real programs, in a folder that is removed afterwards.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const TOUR = [
  ['Format an image', 'fs-mkfs disk.img'],
  [
    'Put a file in',
    'fs-ops disk.img mkdir /docs',
    'fs-ops disk.img write /docs/hello.txt hello.txt',
  ],
  ['List it and read it back', 'fs-ops disk.img dir /docs', 'fs-ops disk.img cat /docs/hello.txt'],
  ['Check the image', 'fs-fsck disk.img'],
  ['See what the bytes mean', 'fs-explain disk.img superblock'],
];

const cwd = mkdtempSync(join(tmpdir(), 'fs-toolkit-tour-'));
try {
  writeFileSync(join(cwd, 'hello.txt'), 'Hello from inside the image.\n');
  for (const [title, ...lines] of TOUR) {
    console.log(`\n# ${title}`);
    for (const line of lines) {
      console.log(`$ ${line}`);
      const [program, ...args] = line.split(' ');
      const file = fileURLToPath(new URL(`../dist/bin/${program}.cjs`, import.meta.url));
      execFileSync(process.execPath, [file, ...args], { cwd, stdio: 'inherit' });
    }
  }
  console.log('\nTo have these programs everywhere: npm install -g .');
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
