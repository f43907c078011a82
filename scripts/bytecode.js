// Saves the bytecode of the functions that typical use runs. All of it would take longer to load.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const TYPES = ['xv6', 'fat32 -s 64M', 'ext2 -s 1M', 'chain', 'contig', 'inode'];
const REHEARSALS = [
  ...TYPES.flatMap((type) => [
    `fs-mkfs -f --no-sync -t ${type} -d files a.img`,
    'fs-ops --no-sync a.img shell',
    'fs-fsck a.img',
    'fs-explain a.img',
  ]),
  'fs-ops a.img write -f /d/f files/f',
  'fs-hexdump -c 1 a.img',
  'fs-mkfs 4 400 b.img',
];
const SHELL_SCRIPT =
  'mkdir /d\nwrite /d/f files/f\ndir /d\nread /d/f copy\ndel /f\nread -r / out\ninfo\n';

export function saveBytecode(root) {
  const cwd = mkdtempSync(join(tmpdir(), 'fs-toolkit-'));
  try {
    mkdirSync(join(cwd, 'files'));
    writeFileSync(join(cwd, 'files/f'), 'text');
    for (const line of REHEARSALS) {
      const [name, ...words] = line.split(' ');
      const args = [join(root, 'scripts/save-bytecode.cjs'), join(root, `dist/bin/${name}.cjs`)];
      const { status, stderr } = spawnSync(process.execPath, [...args, ...words], {
        cwd,
        input: SHELL_SCRIPT,
        env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined },
      });
      // The programs work without it, only slower.
      if (status !== 0) console.warn(`saving bytecode: "${line}" failed: ${stderr}`);
    }
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
