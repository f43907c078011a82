// Rebuilds the sample images: `npm run images`. The same source gives the same bytes.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { formatVolume } from '../dist/lib/index.js';

const TIME = Date.UTC(2025, 0, 1) / 1000;
const SIZES = { fat12: 1440 << 10, ext2: 1 << 20 };
const NUMBERS = Array.from({ length: 1200 }, (_, index) => `${index}\n`).join('');

function sampleOf(type) {
  const volume = formatVolume({ type, size: SIZES[type], time: TIME });
  const folder = type === 'flat' ? '' : '/docs';
  if (folder) volume.mkdir(folder);
  volume.writeFile('/hello.txt', 'Hello from inside the image.\n');
  volume.writeFile(`${folder}/numbers.txt`, NUMBERS);
  return volume;
}

/** What two common bugs leave: a removed directory that keeps its blocks, and a stale bitmap. */
function damagedSample() {
  const volume = sampleOf('contig');
  const bitmap = () => volume.bytes.subarray(1024, 1536);
  volume.mkdir('/old');
  const withDirectory = bitmap().slice();
  volume.writeFile('/late.txt', NUMBERS.slice(0, 1000));
  volume.rmdir('/old');
  bitmap().set(withDirectory);
  return volume;
}

const folder = process.argv[2] ?? fileURLToPath(new URL('../images', import.meta.url));
const samples = ['inode', 'contig', 'chain', 'sfs', 'flat', 'xv6', 'minix', 'fat12', 'ext2'].map(
  (type) => [type, sampleOf(type)],
);
mkdirSync(folder, { recursive: true });
for (const [name, { bytes }] of [...samples, ['contig-damaged', damagedSample()]]) {
  writeFileSync(join(folder, `${name}.img.gz`), gzipSync(bytes, { level: 9 }));
}
