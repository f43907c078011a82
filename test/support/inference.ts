import { openVolume } from '@fs/core';
import { layoutFormat } from '@fs/core/layout';
import { inferLayout } from '@fs/infer';
import { bytesSource } from '../../packages/core/src/device/device.js';
import { TREE_TOPICS } from '../../packages/infer/src/choices.js';
import { sha256, treeOf } from './tree.js';

/** A tree as sorted lines, from items with a path, a type and a file's `sha256` or `content`. */
export function treeLines(items) {
  return items
    .map(({ path, type, content, sha256: sum }) =>
      type === 'dir' ? `${path}/` : `${path} ${content ? sha256(content) : sum}`,
    )
    .sort();
}

export const readTree = (volume) => treeLines(treeOf(volume));

/** What a user gets from a volume's bytes alone: its tree, its errors and whether we are sure. */
export function guess(bytes, project) {
  const { layout, choices } = inferLayout(bytesSource(bytes), project);
  if (!layout) return { choices, isSure: false };
  const volume = openVolume(bytes, { format: layoutFormat(layout, { guess: true }) });
  return {
    layout,
    choices,
    tree: readTree(volume),
    errors: volume.check().filter(({ severity }) => severity === 'error'),
    isSure: choices.every(
      ({ topic, doubt }) => doubt === undefined || !TREE_TOPICS.includes(topic),
    ),
  };
}
