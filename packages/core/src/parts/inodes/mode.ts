/* `st_mode`: a node's type and its permissions in one field, as POSIX systems store them. */
import { formatMode } from '../../base/text.js';
import { asCustom } from '../../record/meaning.js';
import type { NodeType } from '../node.js';

export const TYPE_BITS = 0o170000;
export const PERMISSIONS = 0o7777;

export const MODE_TYPES: Readonly<Record<NodeType, number>> = {
  file: 0o100000,
  dir: 0o040000,
  'char-device': 0o020000,
  'block-device': 0o060000,
  fifo: 0o010000,
  socket: 0o140000,
  symlink: 0o120000,
};

const TYPE_BY_TOP_BITS = Array.from({ length: 16 }, (_, bits) =>
  (Object.keys(MODE_TYPES) as NodeType[]).find((type) => MODE_TYPES[type] >>> 12 === bits),
);

export function typeOfMode(mode: number): NodeType | undefined {
  return TYPE_BY_TOP_BITS[mode >>> 12];
}

export function isDevice(type: NodeType | undefined): boolean {
  return type === 'char-device' || type === 'block-device';
}

export const asMode = asCustom((mode) => {
  const permissions = formatMode(mode & PERMISSIONS);
  return mode === 0 ? 'unused' : `${typeOfMode(mode) ?? 'no type'}, ${permissions}`;
});
