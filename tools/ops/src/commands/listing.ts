import { print, printLine } from '@fs/cli';
import { formatMode, formatTime, plural, printable } from '@fs/core/base';
import {
  type Dentry,
  type Stats,
  type Volume,
  descendantsOf,
  pathOf,
  rootOf,
  statsOf,
} from '@fs/core/engine';
import { type Cell, factList, jsonText, plainTable } from '@fs/report';
import type { Operation } from '../operation.js';
import { isDirectory } from './targets.js';

export function timeText(seconds: number | undefined): string {
  return seconds === undefined ? '' : (formatTime(seconds) ?? String(seconds));
}

export function modeText(mode: number | undefined): string {
  return mode === undefined ? '' : formatMode(mode);
}

export function ownerText({ uid, gid }: Stats): string {
  return uid === undefined ? '' : `${uid}:${gid ?? 0}`;
}

/** A column appears only if the format has something to put in it. */
function entriesTable(
  entries: readonly Stats[],
  nameOf: (entry: Stats) => string,
  hasHead = true,
): string {
  const columns: [string, (entry: Stats) => Cell][] = [
    ['type', ({ type }) => type],
    ['i-node', ({ inode }) => inode ?? ''],
    ['mode', ({ mode }) => modeText(mode)],
    ['owner', ownerText],
    ['size', ({ size }) => size],
    ['modified', ({ modified }) => timeText(modified)],
    ['name', (entry) => nameOf(entry) + (entry.target === undefined ? '' : ` -> ${entry.target}`)],
  ];
  const shown = columns.filter(([, cellOf]) => entries.some((entry) => cellOf(entry) !== ''));
  const rows = entries.map((entry) => shown.map(([, cellOf]) => cellOf(entry)));
  return plainTable(rows, hasHead ? shown.map(([title]) => title) : undefined);
}

function directoryFacts(volume: Volume, directory: Dentry, children: number): string {
  const { fs } = volume.mount;
  const { path, inode, size, created, modified } = statsOf(fs, directory, pathOf(directory));
  const { headerSize } = fs.nodes.storageOf(directory.node);
  const numbered = (dentry: Dentry): string => {
    const number = statsOf(fs, dentry, '').inode;
    return number === undefined ? dentry.name : `${dentry.name} (i-node ${number})`;
  };
  const parent = directory.above ?? rootOf(fs);
  const slots = [...fs.directories.areasOf(directory.node)].filter(
    ({ kind, skip }) => kind === 'entry' && !skip,
  ).length;
  const rows: [string, string][] = [
    ['directory', inode === undefined ? path : `${path} (i-node ${inode})`],
    ['created', timeText(created)],
    ['modified', timeText(modified)],
    ['size', plural(size + headerSize, 'byte')],
    [
      'entries',
      slots === children ? `${children}` : `${children}, in ${plural(slots, 'used slot')}`,
    ],
    ['parent', numbered(parent)],
    ['grandparent', numbered(parent.above ?? parent)],
  ];
  return factList(rows.filter(([, value]) => value !== ''));
}

const dir: Operation = {
  name: 'dir',
  operands: '[path]',
  about: 'describe a directory and what it holds',
  flags: { '-R, --recursive': 'everything below it too', '--json': 'as JSON' },
  access: 'read',
  run(volume, { operands: [path = '.'], flags }) {
    const recursive = flags.recursive === true;
    const entries = volume.list(path, { recursive });
    if (flags.json) print(jsonText(entries));
    else if (recursive) print(entriesTable(entries, (entry) => entry.path));
    else {
      print(directoryFacts(volume, volume.find(path), entries.length));
      if (entries.length > 0) print(`\n${entriesTable(entries, ({ name }) => name)}`);
    }
  },
};

const ls: Operation = {
  name: 'ls',
  operands: '[path...]',
  about: 'list names, sorted',
  flags: {
    '-l, --long': 'with type, size and time',
    '-a, --all': 'also names that start with a dot',
  },
  access: 'read',
  run(volume, { operands, flags }) {
    for (const path of operands.length > 0 ? operands : ['.']) {
      let entries = [volume.lstat(path)];
      if (isDirectory(volume, path)) {
        if (operands.length > 1) printLine(`${printable(path)}:`);
        const dots = ['.', '..'].map((name) => ({ ...volume.stat(`${path}/${name}`), name }));
        const children = volume.list(path).sort((a, b) => (a.name < b.name ? -1 : 1));
        entries = flags.all
          ? [...dots, ...children]
          : children.filter(({ name }) => !name.startsWith('.'));
      }
      if (flags.long) print(entriesTable(entries, ({ name }) => name, false));
      else for (const { name } of entries) printLine(printable(name));
    }
  },
};

const tree: Operation = {
  name: 'tree',
  operands: '[path]',
  about: 'draw everything below a directory',
  access: 'read',
  run(volume, { operands: [path = '.'] }) {
    const { fs } = volume.mount;
    const top = volume.findDirectory(path);
    const below = [...descendantsOf(fs, top)];
    const lastChild = new Map(below.map(([dentry]) => [dentry.above, dentry]));
    const indents = new Map<Dentry | undefined, string>();
    printLine(printable(pathOf(top)));
    for (const [dentry, fullPath] of below) {
      const { name, type, size, target } = statsOf(fs, dentry, fullPath);
      const isLast = lastChild.get(dentry.above) === dentry;
      const indent = indents.get(dentry.above) ?? '';
      if (type === 'dir') indents.set(dentry, indent + (isLast ? '    ' : '│   '));
      const suffix =
        type === 'dir'
          ? '/'
          : type === 'file'
            ? ` (${plural(size, 'byte')})`
            : target === undefined
              ? ` (${type})`
              : ` -> ${target}`;
      printLine(`${indent}${isLast ? '└── ' : '├── '}${printable(name + suffix)}`);
    }
    printLine(
      `\n${plural(indents.size, 'directory', 'directories')}, ${plural(below.length - indents.size, 'file')}`,
    );
  },
};

export const LISTING = [dir, ls, tree];
