import { type Disk, type Report, plural, rangeOf, readBytes } from '../../parts/index.js';
import type { Xv6Geometry } from './geometry.js';
import { LOG_SIZE, LogHeader } from './records.js';

/** Lays a committed transaction over its home blocks, as the next boot would. */
export function readThroughLog(disk: Disk, geometry: Xv6Geometry, report: Report): void {
  const { blockSize, nlog, logstart, inodestart, dataEnd } = geometry;
  const offset = logstart * blockSize;
  const { n, block } = LogHeader.read(disk, offset);
  if (nlog === 0 || n === 0) return;
  const homes = block.slice(0, Math.max(0, n));
  const most = Math.min(LOG_SIZE, nlog - 1);
  const stray = homes.find(
    (home) => home < inodestart || home >= Math.min(dataEnd, Math.floor(disk.size / blockSize)),
  );
  const fix = (): void => emptyLog(disk, geometry);
  if (n < 0 || n > most)
    report('log-invalid', `the log header counts ${n} blocks, and the log holds ${most}`, {
      offset,
      fix,
    });
  else if (stray !== undefined)
    report('log-invalid', `the log header names block ${stray} as a home`, { offset, fix });
  else {
    homes.forEach((home, slot) =>
      disk.write(home * blockSize, readBytes(disk, offset + (1 + slot) * blockSize, blockSize)),
    );
    const twice = new Set(homes).size < n ? ', and names a home twice' : '';
    const message = `the log holds a committed change of ${plural(n, 'block')}${twice}; the volume is read as if it were installed`;
    report('log-pending', message, { offset, blocks: homes.map((home) => rangeOf(home)), fix });
  }
}

/** The slots are over their homes already, and are saved together with this. */
export function emptyLog(disk: Disk, { nlog, logstart, blockSize }: Xv6Geometry): void {
  const { n } = LogHeader.fields;
  if (nlog > 0 && n.read(disk, logstart * blockSize) !== 0) n.write(disk, logstart * blockSize, 0);
}
