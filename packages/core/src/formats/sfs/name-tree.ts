import {
  type Area,
  type Directories,
  type Entry,
  type NewNode,
  type NodeId,
  type Report,
  ignoreFaults,
  rangeOf,
} from '../../parts/index.js';
import type { SfsNodes } from './nodes.js';
import { NONE, ROOT, inodeOffset } from './records.js';

/** A field of a name record that leads to an entry. */
interface Link {
  readonly holder: NodeId;
  readonly field: 'child' | 'sibling';
}

/** A directory is its first child, and the siblings that follow that one. */
export class NameTree implements Directories {
  constructor(private readonly nodes: SfsNodes) {}

  list(directory: NodeId, report: Report): Entry[] {
    const entries: Entry[] = [];
    const seen = new Set<NodeId>();
    for (let link: Link = { holder: directory, field: 'child' }; ;) {
      const node = this.follow(link);
      if (node === NONE) return entries;
      if (node === ROOT || seen.has(node) || !this.nodes.typeOf(node)) {
        this.reportLink(link, node, seen.has(node), report);
        return entries;
      }
      seen.add(node);
      entries.push(this.entryOf(node));
      link = { holder: node, field: 'sibling' };
    }
  }

  create(parent: NodeId, name: string, node: NewNode): Entry {
    return this.link(parent, name, this.nodes.create(name, node));
  }

  link(parent: NodeId, name: string, node: NodeId): Entry {
    const link = this.linkAfter(parent, this.list(parent, ignoreFaults));
    this.nodes.writeName(node, { entryName: name, sibling: NONE });
    this.nodes.writeName(link.holder, { [link.field]: node });
    return this.entryOf(node);
  }

  remove(parent: NodeId, { node }: Entry): void {
    const entries = this.list(parent, ignoreFaults);
    const index = entries.findIndex((entry) => entry.node === node);
    if (index < 0) return;
    const link = this.linkAfter(parent, entries.slice(0, index));
    this.nodes.writeName(link.holder, {
      [link.field]: this.follow({ holder: node, field: 'sibling' }),
    });
  }

  move(from: NodeId, entry: Entry, to: NodeId, name: string): void {
    if (from === to) {
      this.nodes.writeName(entry.node, { entryName: name });
      return;
    }
    this.remove(from, entry);
    this.link(to, name, entry.node);
  }

  /** A directory has no slots. Its entries are the name records of its children. */
  areasOf(directory: NodeId): Area[] {
    return this.list(directory, ignoreFaults).flatMap(({ node, name }) =>
      this.nodes
        .areasOf(node)
        .slice(1)
        .map((area) => ({ ...area, label: `name record of ${name}` })),
    );
  }

  private entryOf(node: NodeId): Entry {
    const record = this.nodes.nameOf(node);
    return {
      name: record?.values.entryName ?? `#${node}`,
      node,
      offset: record?.offset ?? inodeOffset(node),
    };
  }

  private follow({ holder, field }: Link): NodeId {
    return this.nodes.nameOf(holder)?.values[field] ?? NONE;
  }

  /** The link that leads on from the last of `entries`. */
  private linkAfter(directory: NodeId, entries: readonly Entry[]): Link {
    const last = entries.at(-1);
    return last ? { holder: last.node, field: 'sibling' } : { holder: directory, field: 'child' };
  }

  private reportLink({ holder, field }: Link, node: NodeId, isLoop: boolean, report: Report): void {
    const name = this.nodes.nameOf(holder);
    const problem = isLoop
      ? 'comes earlier in the same list'
      : node === ROOT
        ? 'is the root'
        : 'is not in use';
    report(
      isLoop ? 'node-shared' : 'entry-dangling',
      `the ${field} of i-node ${holder} is i-node ${node}, which ${problem}`,
      {
        offset: name && name.offset + name.record.fields[field].offset,
        blocks: [rangeOf(this.nodes.recordBlockOf(holder))],
        stage: 'fields',
        repair: 'End the list there',
        fix: () => this.nodes.writeName(holder, { [field]: NONE }),
      },
    );
  }
}
