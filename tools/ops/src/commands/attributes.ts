import { UsageError, countValue, ownerValue } from '@fs/cli';
import { FsError, listOf } from '@fs/core/base';
import type { Volume } from '@fs/core/engine';
import type { Attributes, NodeType } from '@fs/core/parts';
import type { Operation } from '../operation.js';

/** Sets attributes, and refuses those that the format would silently drop. */
function setOnEach(
  volume: Volume,
  paths: readonly string[],
  what: string,
  attributes: Attributes,
): void {
  volume.transaction(() => {
    for (const path of paths) {
      volume.setAttributes(path, attributes);
      const stored: Attributes = volume.stat(path);
      const textOf = (value: Attributes[keyof Attributes]): string =>
        typeof value === 'object' ? value.toSorted().join() : String(value);
      const isKept = (Object.keys(attributes) as (keyof Attributes)[]).every(
        (key) => textOf(stored[key]) === textOf(attributes[key]),
      );
      if (!isKept) throw new FsError('ENOTSUP', `${volume.type} cannot store ${what}`, { path });
    }
  });
}

const chmod: Operation = {
  name: 'chmod',
  operands: '<mode> <path...>',
  about: 'set permissions, in octal',
  access: 'write',
  run(volume, { operands: [mode = '', ...paths] }) {
    if (!/^0?[0-7]{3,4}$/.test(mode))
      throw new UsageError(`"${mode}" is not a mode in octal, such as 644`);
    setOnEach(volume, paths, `the mode ${mode}`, { mode: parseInt(mode, 8) });
  },
};

const chown: Operation = {
  name: 'chown',
  operands: '<uid:gid> <path...>',
  about: 'set the owner',
  access: 'write',
  run(volume, { operands: [owner = '', ...paths] }) {
    setOnEach(volume, paths, `the owner ${owner}`, ownerValue(owner));
  },
};

const attrib: Operation = {
  name: 'attrib',
  operands: '<flags> <path...>',
  about: 'set flags as stat lists them, such as hidden,system or none',
  access: 'write',
  run(volume, { operands: [flags = '', ...paths] }) {
    setOnEach(volume, paths, `the flags ${flags}`, {
      flags: flags === 'none' ? [] : flags.split(','),
    });
  },
};

const SPECIAL_TYPES = new Map<string, NodeType>([
  ['c', 'char-device'],
  ['b', 'block-device'],
  ['p', 'fifo'],
]);

const mknod: Operation = {
  name: 'mknod',
  operands: '<path> <c|b|p> [major] [minor]',
  about: 'make a device node or named pipe',
  access: 'write',
  run(volume, { operands: [path = '', letter = '', ...numbers] }) {
    const type = SPECIAL_TYPES.get(letter);
    if (!type)
      throw new UsageError(
        `the kind must be ${listOf([...SPECIAL_TYPES.keys()])}, not "${letter}"`,
      );
    if (numbers.length !== (type === 'fifo' ? 0 : 2))
      throw new UsageError('a device takes two numbers, and a pipe none');
    const [major, minor] = numbers.map(countValue);
    volume.transaction(() => {
      volume.put(path, { name: '', type, major, minor }, false);
      if (type !== 'fifo')
        setOnEach(volume, [path], `the device number ${numbers.join(', ')}`, { major, minor });
    });
  },
};

export const ATTRIBUTES = [chmod, chown, attrib, mknod];
