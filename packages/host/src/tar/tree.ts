import { FsError, LIMITS, printable } from '@fs/core/base';
import type { Attributes, Item, Source } from '@fs/core/parts';
import { type Member, type Refuse, membersOf } from './members.js';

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
