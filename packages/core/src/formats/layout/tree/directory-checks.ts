import {
  type Evidence,
  type Field,
  type NodeId,
  type Place,
  type Report,
  blockAt,
  pathProblem,
  quote,
  rangeOf,
} from '../../../parts/index.js';
import { nodeField } from '../mapping/mapping.js';
import { noteAddresses } from '../superblock.js';
import type { LayoutDirectories, SlotAt } from './directories.js';

/** Checks whatever in a directory repeats something else: its length, dots, header and count. */
export function checkDirectory(
  directories: LayoutDirectories,
  directory: NodeId,
  { parent, entry }: Place,
  report: Report,
): void {
  const { spec, data } = directories;
  checkLength(directories, directory, report);
  const { size, segments } = data.contentOf(directories.nodeStore.recordOf(directory));
  if (size < data.least) return;
  if (segments[0]) noteAddresses(directories.host.disk, segments[0], 'the directory', report);
  if (spec.dots !== 'none') {
    checkDot(directories, directory, '.', directory, report);
    if (parent !== undefined) checkDot(directories, directory, '..', parent, report);
  }
  checkHeader(directories, directory, parent, entry?.name, report);
  checkLive(directories, directory, report);
}

function checkLength(directories: LayoutDirectories, directory: NodeId, report: Report): void {
  const { spec, data, nodeStore } = directories;
  const counter = data.lengthField;
  if (!counter) return;
  const record = nodeStore.recordOf(directory);
  const slots = data.slotsOf(record);
  const live = [...data.liveSlots(slots)].length;
  const isCut = spec.empty.length === 0 && live < slots.count;
  const length = data.toUnits(
    isCut ? spec.headerSize + live * spec.entry.size : data.lengthOf(record),
  );
  const fix = (): void => nodeStore.edit(directory, () => counter.set(directory, length));
  const wrong = (spec.length.fixed ? [record, directory] : [record]).find(
    (each) => counter.get(each) !== length,
  );
  if (wrong !== undefined) {
    const whose = spec.length.fixed ? 'every directory has' : 'this directory seems to have';
    const because = `but ${whose} ${length} ${spec.length.unit}`;
    report('size-mismatch', `${counter.name} is ${counter.get(wrong)}, ${because}`, {
      offset: counter.offsetOf(wrong),
      repair: 'Store that length',
      // A length that is too long makes the directory claim the blocks of others. But with no "."
      // it may lie in a file's blocks, and those have to be copied apart before any write.
      stage: spec.dots === 'none' || data.findDot(slots, '.') !== undefined ? 'geometry' : 'size',
      fix,
    });
  } else if (counter.get(directory) !== length) {
    const message = `${counter.name} is ${counter.get(directory)} in its entry, but ${length} in its "."`;
    report('copy-stale', message, { offset: counter.offsetOf(directory), fix });
  }
}

function checkDot(
  directories: LayoutDirectories,
  directory: NodeId,
  name: '.' | '..',
  target: NodeId,
  report: Report,
): void {
  const { spec, data, host } = directories;
  const slots = directories.slotsOf(directory);
  const found = data.findDot(slots, name);
  const at = { slots, slot: found ?? name.length - 1 };
  let message: string | undefined = `it has no "${name}"`;
  if (found !== undefined) message = faultOfDot(directories, at, name, target);
  else if (spec.dots === 'first') {
    message = `slot ${at.slot} should be "${name}", not ${quote(slots.get(at.slot, spec.name))}`;
  }
  if (message === undefined) return;
  const offset = slots.offsetOf(at.slot);
  report('dot-entry', message, {
    offset,
    blocks: [rangeOf(blockAt(host.geometry, offset))],
    fix() {
      // With its other dot in place this is a true directory, and the slot may hold a true file.
      const isGenuine = data.findDot(slots, name === '.' ? '..' : '.') !== undefined;
      if (isGenuine && spec.dots === 'first') rescueFile(directories, directory, at);
      directories.writeDot(directory, name, target);
    },
  });
}

function faultOfDot(
  directories: LayoutDirectories,
  at: SlotAt,
  name: string,
  target: NodeId,
): string | undefined {
  const { data, nodeStore, host, nodes } = directories;
  const node = nodeStore.nodeAt(at.slots, at.slot);
  if (directories.leadsTo(at, target)) {
    return nodeStore.table || nodes.isMarked(node, 'dir')
      ? undefined
      : `"${name}" is not marked as a directory`;
  }
  const actual = nodeStore.table
    ? `i-node ${node}`
    : `${host.geometry.unit} ${data.mapping.first(node)}`;
  return `"${name}" leads to ${actual}, not ${directories.identityOf(target)}`;
}

function rescueFile(
  directories: LayoutDirectories,
  directory: NodeId,
  { slots, slot }: SlotAt,
): void {
  const { spec, nodeStore, nodes } = directories;
  const { store, base } = slots.placeOf(slot);
  const name = slots.get(slot, spec.name);
  const node = nodeStore.nodeAt(slots, slot);
  const isLive = pathProblem(name) === undefined && !spec.isEmpty(store, base);
  if (isLive && nodes.typeOf(node) === 'file') directories.link(directory, name, node);
}

function checkHeader(
  { spec: { header }, data, nodeStore }: LayoutDirectories,
  directory: NodeId,
  parent: NodeId | undefined,
  name: string | undefined,
  report: Report,
): void {
  if (!header) return;
  const content = data.contentOf(nodeStore.recordOf(directory));
  const evidence = <T>(field: Field<T>, value: T): Evidence => ({
    offset: content.slice(field.offset, 1)[0]?.offset,
    fix: () => field.write(content, 0, value),
  });
  for (const [field, node] of [
    [header.self, directory],
    [header.parent, parent],
  ] as const) {
    if (!field || node === undefined) continue;
    const [stored, block] = [field.read(content, 0), data.mapping.first(node)];
    if (stored === block) continue;
    const message = `${field.name} in its header is ${stored}, not ${block}`;
    report('dot-entry', message, evidence(field, block));
  }
  if (!header.name || name === undefined) return;
  // The header's field may be the shorter one.
  const stored = header.name.read(content, 0);
  const isCut = !content.view(header.name.offset, header.name.type.size - 1).includes(0);
  if (stored === name || (isCut && name.startsWith(stored))) return;
  report('name-mismatch', `${header.name.name} in its header is "${stored}"`, {
    ...evidence(header.name, name),
    severity: 'warning',
  });
}

function checkLive(directories: LayoutDirectories, directory: NodeId, report: Report): void {
  const { spec, data, nodeStore, host } = directories;
  if (!spec.live) return;
  const { field, isInHeader } = spec.live;
  const record = nodeStore.recordOf(directory);
  // With no ".", the root has nowhere to keep it.
  if (!isInHeader && nodeStore.areasOf(record).length === 0) return;
  const content = data.contentOf(record);
  const counter = nodeField(host.records, field);
  const stored = isInHeader ? field.read(content, 0) : counter.get(record);
  const count = directories.countLive(directory);
  if (stored === count) return;
  report('free-count', `${field.name} is ${stored}, but its live entries make it ${count}`, {
    offset: isInHeader ? content.slice(field.offset, 1)[0]?.offset : counter.offsetOf(record),
    fix: () => directories.recount(directory),
  });
}
