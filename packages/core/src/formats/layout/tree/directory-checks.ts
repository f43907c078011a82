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
import { noteAddresses } from '../geometry/addresses.js';
import { cellOf } from '../mapping/cells.js';
import type { LayoutDirectories, SlotAt } from './directories.js';

/** Checks whatever in a directory repeats something else: its length, dots, header and count. */
export function checkDirectory(
  directories: LayoutDirectories,
  directory: NodeId,
  { parent, entry }: Place,
  report: Report,
): void {
  const { plan, bodies } = directories;
  checkLength(directories, directory, report);
  const { size, segments } = bodies.contentOf(directories.keeper.recordOf(directory));
  if (size < bodies.least) return;
  if (segments[0]) noteAddresses(directories.host.disk, segments[0], 'the directory', report);
  if (plan.dots !== 'none') {
    checkDot(directories, directory, '.', directory, report);
    if (parent !== undefined) checkDot(directories, directory, '..', parent, report);
  }
  checkHeader(directories, directory, parent, entry?.name, report);
  checkLive(directories, directory, report);
}

function checkLength(directories: LayoutDirectories, directory: NodeId, report: Report): void {
  const { plan, bodies, keeper } = directories;
  const cell = bodies.lengthCell;
  if (!cell) return;
  const record = keeper.recordOf(directory);
  const slots = bodies.slotsOf(record);
  const live = [...bodies.liveSlots(slots)].length;
  const isCut = plan.empty.length === 0 && live < slots.count;
  const length = bodies.toUnits(
    isCut ? plan.headerSize + live * plan.entry.size : bodies.lengthOf(record),
  );
  const fix = (): void => keeper.edit(directory, () => cell.set(directory, length));
  const wrong = (plan.length.fixed ? [record, directory] : [record]).find(
    (each) => cell.get(each) !== length,
  );
  if (wrong !== undefined) {
    const whose = plan.length.fixed ? 'every directory has' : 'this directory seems to have';
    const because = `but ${whose} ${length} ${plan.length.unit}`;
    report('size-mismatch', `${cell.name} is ${cell.get(wrong)}, ${because}`, {
      offset: cell.offsetOf(wrong),
      repair: 'Store that length',
      // A length that is too long makes the directory claim the blocks of others. But with no "."
      // it may lie in a file's blocks, and those have to be copied apart before any write.
      stage: plan.dots === 'none' || bodies.findDot(slots, '.') !== undefined ? 'geometry' : 'size',
      fix,
    });
  } else if (cell.get(directory) !== length) {
    const message = `${cell.name} is ${cell.get(directory)} in its entry, but ${length} in its "."`;
    report('copy-stale', message, { offset: cell.offsetOf(directory), fix });
  }
}

function checkDot(
  directories: LayoutDirectories,
  directory: NodeId,
  name: '.' | '..',
  target: NodeId,
  report: Report,
): void {
  const { plan, bodies, host } = directories;
  const slots = directories.slotsOf(directory);
  const found = bodies.findDot(slots, name);
  const at = { slots, slot: found ?? name.length - 1 };
  let message: string | undefined = `it has no "${name}"`;
  if (found !== undefined) message = faultOfDot(directories, at, name, target);
  else if (plan.dots === 'first') {
    message = `slot ${at.slot} should be "${name}", not ${quote(slots.get(at.slot, plan.name))}`;
  }
  if (message === undefined) return;
  const offset = slots.offsetOf(at.slot);
  report('dot-entry', message, {
    offset,
    blocks: [rangeOf(blockAt(host.geometry, offset))],
    fix() {
      // With its other dot in place this is a true directory, and the slot may hold a true file.
      const isGenuine = bodies.findDot(slots, name === '.' ? '..' : '.') !== undefined;
      if (isGenuine && plan.dots === 'first') rescueFile(directories, directory, at);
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
  const { bodies, keeper, host, nodes } = directories;
  const node = keeper.nodeAt(at.slots, at.slot);
  if (directories.leadsTo(at, target)) {
    return keeper.table || nodes.isMarked(node, 'dir')
      ? undefined
      : `"${name}" is not marked as a directory`;
  }
  const actual = keeper.table
    ? `i-node ${node}`
    : `${host.geometry.unit} ${bodies.mapping.first(node)}`;
  return `"${name}" leads to ${actual}, not ${directories.identityOf(target)}`;
}

function rescueFile(
  directories: LayoutDirectories,
  directory: NodeId,
  { slots, slot }: SlotAt,
): void {
  const { plan, keeper, nodes } = directories;
  const { store, base } = slots.placeOf(slot);
  const name = slots.get(slot, plan.name);
  const node = keeper.nodeAt(slots, slot);
  const isLive = pathProblem(name) === undefined && !plan.isEmpty(store, base);
  if (isLive && nodes.typeOf(node) === 'file') directories.link(directory, name, node);
}

function checkHeader(
  { plan: { header }, bodies, keeper }: LayoutDirectories,
  directory: NodeId,
  parent: NodeId | undefined,
  name: string | undefined,
  report: Report,
): void {
  if (!header) return;
  const content = bodies.contentOf(keeper.recordOf(directory));
  const evidence = <T>(field: Field<T>, value: T): Evidence => ({
    offset: content.slice(field.offset, 1)[0]?.offset,
    fix: () => field.write(content, 0, value),
  });
  for (const [field, node] of [
    [header.self, directory],
    [header.parent, parent],
  ] as const) {
    if (!field || node === undefined) continue;
    const [stored, block] = [field.read(content, 0), bodies.mapping.first(node)];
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
  const { plan, bodies, keeper, host } = directories;
  if (!plan.live) return;
  const { field, isInHeader } = plan.live;
  const record = keeper.recordOf(directory);
  // With no ".", the root has nowhere to keep it.
  if (!isInHeader && keeper.areasOf(record).length === 0) return;
  const content = bodies.contentOf(record);
  const cell = cellOf(host.records, field);
  const stored = isInHeader ? field.read(content, 0) : cell.get(record);
  const count = directories.countLive(directory);
  if (stored === count) return;
  report('free-count', `${field.name} is ${stored}, but its live entries make it ${count}`, {
    offset: isInHeader ? content.slice(field.offset, 1)[0]?.offset : cell.offsetOf(record),
    fix: () => directories.recount(directory),
  });
}
