import { print } from '@fs/cli';
import { formatRanges } from '@fs/core/base';
import { type Dentry, blocksOf, manifestOf, pathOf, reverseMapOf, statsOf } from '@fs/core/engine';
import type { FileSystem } from '@fs/core/parts';
import { sha256 } from '@fs/host';
import { type Cell, factList, infoText, jsonText, plainTable } from '@fs/report';
import type { Operation } from '../operation.js';
import { modeText, ownerText, timeText } from './listing.js';

function describeNode(fs: FileSystem, dentry: Dentry) {
  const stats = statsOf(fs, dentry, pathOf(dentry));
  const { headerSize, payloadSize } = fs.nodes.storageOf(dentry.node);
  const { data, other } = blocksOf(fs, dentry);
  const storedSize = headerSize + stats.size;
  const parent = dentry.above ?? (dentry.parent === undefined ? undefined : dentry);
  return {
    ...stats,
    storedSize,
    parent: parent && { name: parent.name, inode: statsOf(fs, parent, '').inode },
    blocks: data,
    otherBlocks: other,
    bytesInLastBlock: data.length === 0 ? 0 : storedSize % payloadSize,
  };
}

type NodeFacts = ReturnType<typeof describeNode>;

function blocksText({ blocks, bytesInLastBlock }: NodeFacts): string {
  const partly = bytesInLastBlock > 0 ? ` (last partly used: ${bytesInLastBlock} bytes)` : '';
  return formatRanges(blocks, Infinity) + partly;
}

function nodesTable(nodes: readonly NodeFacts[]): string {
  const hasNumbers = nodes.some(({ inode }) => inode !== undefined);
  const rows = nodes.map((node): Cell[] => {
    const { inode, type, storedSize, parent, path } = node;
    const above =
      parent?.inode === undefined ? (parent?.name ?? '') : `${parent.inode} ${parent.name}`;
    return [...(hasNumbers ? [inode ?? ''] : []), type, storedSize, above, path, blocksText(node)];
  });
  return plainTable(rows, [
    ...(hasNumbers ? ['i-node'] : []),
    'type',
    'stored size',
    'parent',
    'path',
    'data blocks',
  ]);
}

const dumpe2fs: Operation = {
  name: 'dumpe2fs',
  aliases: ['info'],
  about: 'show the geometry, the counts, and every file with its blocks',
  flags: { '-s, --summary': 'leave out the files', '--json': 'as JSON' },
  access: 'read',
  run(volume, { flags }) {
    const { fs } = volume.mount;
    const info = volume.info();
    const live = reverseMapOf(fs).nodes.filter(({ node }) => !fs.table?.system?.has(node));
    const directories = live.filter(({ type }) => type === 'dir').length;
    const files = live.length - directories;
    if (fs.table) live.sort((a, b) => a.node - b.node);
    const nodes = flags.summary ? undefined : live.map((dentry) => describeNode(fs, dentry));
    if (flags.json) print(jsonText({ ...info, directories, files, nodes }));
    else {
      print(
        infoText(info, [
          ['directories', directories],
          ['files', files],
        ]),
      );
      if (nodes) print(`\n${nodesTable(nodes)}`);
    }
  },
};

const stat: Operation = {
  name: 'stat',
  operands: '<path>',
  about: 'show all that is stored about a path',
  flags: { '--json': 'as JSON' },
  access: 'read',
  run(volume, { operands: [path = ''], flags }) {
    const node = describeNode(volume.mount.fs, volume.find(path, false));
    if (flags.json) {
      print(jsonText(node));
      return;
    }
    const rows: Cell[][] = [
      ['path', node.path],
      ['type', node.type],
      ['target', node.target ?? ''],
      ['device', node.major === undefined ? '' : `${node.major}, ${node.minor ?? 0}`],
      ['size', node.size],
      ['i-node', node.inode ?? ''],
      ['links', node.links ?? ''],
      ['mode', modeText(node.mode)],
      ['owner', ownerText(node)],
      ['flags', node.flags?.join(', ') ?? ''],
      ['created', timeText(node.created)],
      ['modified', timeText(node.modified)],
      ['accessed', timeText(node.accessed)],
      ['data blocks', blocksText(node)],
      ['other blocks', formatRanges(node.otherBlocks, Infinity)],
    ];
    print(factList(rows.filter(([, value]) => value !== '')));
  },
};

const manifest: Operation = {
  name: 'manifest',
  about: 'print what fs-fsck --expect takes',
  access: 'read',
  run(volume) {
    volume.find('/');
    print(jsonText(manifestOf(volume.mount.fs, sha256)));
  },
};

export const FACTS = [stat, dumpe2fs, manifest];
