import { join } from 'node:path';
import { formatVolume } from '@fs/core';
import { expect, it } from 'vitest';
import { workspace } from '../../../../test/support/workspace.js';
import { Session } from '../session.js';
import { complete } from './completion.js';
import { Shell } from './shell.js';

it('completes commands, paths in the volume and paths on the host', async () => {
  const volume = formatVolume();
  volume.mkdir('/my docs');
  volume.writeFile('/my docs/note', '');
  const { cwd } = workspace({ i: volume.bytes, 'host.txt': '' });
  const shell = new Shell(new Session(join(cwd, 'i'), {}));
  expect(await complete(shell, 'cp2')).toEqual([['cp2fs ', 'cp2l '], 'cp2']);
  expect(await complete(shell, 'cat m')).toEqual([['my\\ docs/'], 'm']);
  expect(await complete(shell, 'cat "/my docs/')).toEqual([['"/my docs/note'], '"/my docs/']);
  expect(await complete(shell, `write -f /x ${cwd}/h`)).toEqual([[`${cwd}/host.txt`], `${cwd}/h`]);
  expect(await complete(shell, 'cat /missing/')).toEqual([[], '/missing/']);
});
