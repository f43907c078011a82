/*
 * Archives and streams: tar here, gzip in gzip.ts, and in spool.ts pipes that must be read at any
 * offset. All are untrusted. A tar is read where it lies, and its files are slices of it.
 */
import { FsError, LIMITS, decodeName, isZero, printable, roundUp } from '@fs/core/base';
import {
  type Attributes,
  type Item,
  type NodeType,
  type Source,
  readBytes,
  sliceDevice,
} from '@fs/core/parts';
import {
  BLOCK,
  Header,
  type Overrides,
  type Refuse,
  gnuSparseMap,
  hasValidChecksum,
  paxSparseMap,
  sparseContent,
} from './tar-records.js';

type Owner = Pick<Attributes, 'uid' | 'gid'>;

/** A name in the tree so far. Hard links are branches that share one `file`. */
interface Branch {
  file: { readonly node: Member['node']; linkKey?: string };
  readonly children?: Map<string, Branch>;
}

/** A folder that the archive holds files of, but does not list. */
function impliedFolder(): Branch {
  return { file: { node: { type: 'dir', mode: 0o755, uid: 0, gid: 0 } }, children: new Map() };
}

/** The tree that unpacking the archive would leave. `owner` takes the place of its own owners. */
export function readTar(archive: Source, path: string, owner?: Owner): Item {
  const refuse: Refuse = (problem) => {
    throw new FsError('EINVAL', printable(problem), { path });
  };
  const root = impliedFolder();
  let links = 0;
  for (const member of membersOf(archive, refuse)) {
    if (member.linksTo === undefined) {
      place(root, member.path, { node: member.node }, refuse);
      continue;
    }
    const linked = namesOf(member.linksTo, refuse).reduce<Branch | undefined>(
      (branch, name) => branch?.children?.get(name),
      root,
    );
    if (!linked || linked.children) {
      refuse(`holds "${member.path}", a hard link to "${member.linksTo}", which is no file in it`);
    }
    linked.file.linkKey ??= String(links++);
    place(root, member.path, linked.file, refuse);
  }
  return itemOf('', root, owner);
}

/** A leading slash is dropped, as tar drops it. */
function namesOf(path: string, refuse: Refuse): string[] {
  const names = path.split('/').filter((name) => name !== '' && name !== '.');
  if (names.includes('..')) refuse(`holds "${path}", and ".." could lead outside the tree`);
  if (names.length > LIMITS.depth) refuse(`holds folders more than ${LIMITS.depth} deep`);
  return names;
}

/** A later member replaces an earlier one, except that a folder keeps what is in it. */
function place(root: Branch, path: string, file: Branch['file'], refuse: Refuse): void {
  const names = namesOf(path, refuse);
  const last = names.pop();
  let parent = root;
  for (const name of names) {
    const child = parent.children?.get(name) ?? impliedFolder();
    if (!child.children) refuse(`holds "${path}", but its "${name}" is not a folder`);
    parent.children?.set(name, child);
    parent = child;
  }
  const isFolder = file.node.type === 'dir';
  const earlier = last === undefined ? root : parent.children?.get(last);
  if (isFolder && earlier?.children) earlier.file = file;
  else if (last === undefined) refuse('holds a file with no name');
  else parent.children?.set(last, isFolder ? { file, children: new Map() } : { file });
}

function itemOf(name: string, { file, children }: Branch, owner: Owner | undefined): Item {
  const item = { name, ...file.node, ...owner };
  if (!children) return file.linkKey === undefined ? item : { ...item, linkKey: file.linkKey };
  const items: Item[] = [];
  for (const [childName, child] of [...children].sort(([a], [b]) => (a < b ? -1 : 1))) {
    items.push(itemOf(childName, child, owner));
  }
  return { ...item, children: items };
}

interface Member {
  readonly path: string;
  /** For a hard link, the path of the earlier member that it repeats. */
  readonly linksTo?: string;
  readonly node: Omit<Item, 'name'>;
}

const TYPES: Readonly<Record<string, NodeType>> = {
  '': 'file',
  0: 'file',
  1: 'file',
  2: 'symlink',
  3: 'char-device',
  4: 'block-device',
  5: 'dir',
  6: 'fifo',
  7: 'file',
  D: 'dir',
  S: 'file',
};
/** Links, devices and folders have no data, whatever size their header gives. */
const WITHOUT_DATA = /[1-6]/;
/** Members that describe the next one, or the archive. */
const DESCRIBING = /[xXgLKV]/;
const MAX_DESCRIPTION = 16 * 2 ** 20;

const { fields } = Header;

/** The members of a ustar, pax, GNU or V7 archive, in order. */
function* membersOf(archive: Source, refuse: Refuse): Generator<Member> {
  const header = new Uint8Array(BLOCK);
  const global: Overrides = new Map();
  let overrides: Overrides = new Map();
  for (let at = 0; at === 0 || at < archive.size;) {
    archive.read(at, header);
    const isWhole = at + BLOCK <= archive.size;
    if (isWhole && isZero(header)) return;
    if (!isWhole || !hasValidChecksum(header)) refuse(headerProblem(at, isWhole));

    const flag = fields.typeflag.get(header);
    const gnuMap = flag === 'S' ? gnuSparseMap(archive, at) : undefined;
    const start = at + BLOCK + (gnuMap?.storedSize ?? 0);
    const stated = DESCRIBING.test(flag) ? undefined : overrides.get('size');
    const size = WITHOUT_DATA.test(flag) ? 0 : Number(stated ?? fields.size.get(header));
    if (!Number.isSafeInteger(size) || size < 0) refuse(headerProblem(at, true));
    if (start + size > archive.size) refuse('is cut short');
    const data = sliceDevice(archive, start, size);

    if (DESCRIBING.test(flag)) {
      if (size > MAX_DESCRIPTION) refuse(headerProblem(at, true));
      for (const [key, value] of describe(flag, readBytes(data, 0, size), refuse)) {
        if (flag === 'g') global.set(key, value);
        overrides.set(key, value);
      }
    } else {
      const paxMap = paxSparseMap(overrides, data, refuse);
      const map = gnuMap ?? paxMap;
      const stored = paxMap ? sliceDevice(data, paxMap.storedSize, size - paxMap.storedSize) : data;
      const body = map ? sparseContent(map, stored, refuse) : { content: data };
      yield memberOf(header, overrides, body, refuse);
      overrides = new Map(global);
    }
    at = start + roundUp(size, BLOCK);
  }
}

function headerProblem(at: number, isWhole: boolean): string {
  if (at === 0) return 'is not a folder or a tar (plain or gzip)';
  return isWhole ? `has a damaged header at byte ${at}` : 'is cut short';
}

function describe(flag: string, bytes: Uint8Array, refuse: Refuse): Overrides {
  if (flag === 'V') return new Map();
  if (flag !== 'L' && flag !== 'K') return paxRecords(bytes, refuse);
  const end = bytes.includes(0) ? bytes.indexOf(0) : bytes.length;
  return new Map([[flag === 'L' ? 'path' : 'linkpath', decodeName(bytes, 0, end)]]);
}

/** Each record is `LENGTH key=value\n`, where the length counts all of it. */
function paxRecords(bytes: Uint8Array, refuse: Refuse): Overrides {
  const records: Overrides = new Map();
  for (let at = 0; at < bytes.length && bytes[at] !== 0;) {
    const space = bytes.indexOf(0x20, at);
    const equals = bytes.indexOf(0x3d, space);
    const end = space < 0 ? NaN : at + Number(decodeName(bytes, at, space));
    if (!(space < equals && equals < end) || bytes[end - 1] !== 0x0a) {
      refuse('has a damaged pax header');
    }
    const key = decodeName(bytes, space + 1, equals);
    // Other keys can hold binary data, such as extended attributes.
    if (/^(?:[a-z]+$|GNU\.sparse\.)/.test(key)) {
      addRecord(records, key, decodeName(bytes, equals + 1, end - 1));
    }
    at = end;
  }
  return records;
}

function addRecord(records: Overrides, key: string, value: string): void {
  // The oldest sparse form repeats these two keys. The next one lists their values.
  if (key === 'GNU.sparse.offset' || key === 'GNU.sparse.numbytes') {
    const earlier = records.get('GNU.sparse.map');
    records.set('GNU.sparse.map', earlier === undefined ? value : `${earlier},${value}`);
  } else if (value !== '') records.set(key, value);
}

function pathOf(header: Uint8Array, overrides: Overrides): string {
  const prefix = fields.magic.get(header) === 'ustar' ? fields.prefix.get(header) : '';
  const name = fields.name.get(header);
  const stated = overrides.get('GNU.sparse.name') ?? overrides.get('path');
  return stated ?? (prefix ? `${prefix}/${name}` : name);
}

function memberOf(
  header: Uint8Array,
  overrides: Overrides,
  body: Pick<Item, 'content' | 'data'>,
  refuse: Refuse,
): Member {
  const path = pathOf(header, overrides);
  const flag = fields.typeflag.get(header);
  const type = TYPES[flag] ?? refuse(`holds "${path}", a member of the unknown type "${flag}"`);
  const numberOf = (key: 'mode' | 'uid' | 'gid' | 'mtime' | 'devmajor' | 'devminor'): number => {
    const value = Math.floor(Number(overrides.get(key) ?? fields[key].get(header)));
    const isValid = Number.isSafeInteger(value) && (value >= 0 || key === 'mtime');
    return isValid ? value : refuse(`holds "${path}", whose ${key} is not a number`);
  };
  const common = {
    mode: numberOf('mode') & 0o7777,
    uid: numberOf('uid'),
    gid: numberOf('gid'),
    modified: numberOf('mtime'),
  };
  const target = overrides.get('linkpath') ?? fields.linkname.get(header);
  if (flag === '1') return { path, linksTo: target, node: { type } };
  // Before POSIX, a folder was a file whose name ends in a slash.
  if (type === 'file' && path.endsWith('/')) return { path, node: { type: 'dir', ...common } };
  if (type === 'file') return { path, node: { type, ...common, ...body } };
  if (type === 'symlink') return { path, node: { type, ...common, mode: 0o777, target } };
  if (type === 'dir' || type === 'fifo') return { path, node: { type, ...common } };
  const device = { major: numberOf('devmajor'), minor: numberOf('devminor') };
  return { path, node: { type, ...common, ...device } };
}
