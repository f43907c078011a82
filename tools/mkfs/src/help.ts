/* The last part of the help. It needs every driver and the table library, so it loads on demand. */
import { DISK_OPTIONS, FORMATS, loadFormat } from '@fs/core/engine';
import { plainTable } from '@fs/report';

export async function formatOptionsHelp(): Promise<string> {
  const formats = await Promise.all(FORMATS.map(loadFormat));
  const rows = formats.flatMap(({ name, maker }) =>
    Object.entries(maker?.options ?? {}).map(([key, help]) => [`  ${name}`, key, help]),
  );
  const disk = Object.entries(DISK_OPTIONS).map(([key, help]) => ['  any', key, help]);
  return `\nKeys for -O:\n${plainTable([...rows, ...disk])}`;
}
