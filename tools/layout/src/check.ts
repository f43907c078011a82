import {
  type ImageOptions,
  addPlaceOptions,
  openImage,
  print,
  printLine,
  readLayoutFile,
} from '@fs/cli';
import { FsError, plural, printable } from '@fs/core/base';
import { type Mount, buildVolume, reverseMapOf } from '@fs/core/engine';
import type { Format } from '@fs/core/parts';
import { plainTable } from '@fs/report';
import type { Command } from 'commander';

export function addCheckCommand(program: Command): void {
  addPlaceOptions(program.command('check'))
    .description('find the faults of a layout file, and show how a volume reads through it')
    .argument('<layout>')
    .argument('[image]')
    .action(checkLayout);
}

async function checkLayout(
  layout: string,
  image: string | undefined,
  options: ImageOptions,
): Promise<void> {
  const format = readLayoutFile(layout);
  printLine(printable(`${layout}: a valid layout`));
  const records = format.records.map(({ name, size }) => `${name} (${plural(size, 'byte')})`);
  print(
    plainTable([
      ['  records', records.join(', ')],
      ['  fs-mkfs', describeMaking(format)],
    ]),
  );
  if (image === undefined) return;
  const opened = await openImage(image, { ...options, layout });
  try {
    describeVolume(image, opened.mount);
  } finally {
    opened.close();
  }
}

/** Making a volume in memory is the surest test of whether the layout says enough to write. */
function describeMaking(format: Format): string {
  try {
    buildVolume({ format });
    return 'works, and so do writes and repair';
  } catch (error) {
    if (error instanceof FsError) return `does not work: ${error.message}`;
    throw error;
  }
}

function describeVolume(image: string, mount: Mount): void {
  const { fs } = mount;
  const errors = mount.check().filter(({ severity }) => severity === 'error');
  if (fs.nodes.typeOf(fs.root) !== 'dir') {
    const reason = `the layout finds no root directory (${errors.find(({ code }) => code === 'geometry-invalid')?.message ?? 'it is missing'})`;
    throw new FsError('EFORMAT', reason, { path: image });
  }
  const { nodes } = reverseMapOf(fs);
  const directories = nodes.filter(({ type }) => type === 'dir').length;
  const held = `${plural(directories, 'directory', 'directories')} and ${plural(nodes.length - directories, 'file')}`;
  printLine(printable(`${image}: ${held}`));
  for (const sentence of fs.describe?.arithmetic?.() ?? []) printLine(`  ${printable(sentence)}`);
  printLine(
    errors.length === 0
      ? '  The volume is consistent with the layout.'
      : `  fs-fsck --layout finds ${plural(errors.length, 'error')}, in the volume or in the layout.`,
  );
}
