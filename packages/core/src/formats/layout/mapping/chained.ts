/* The mappings in which a node's first block leads to the others. */
import {
  Chain,
  type Codec,
  Contiguous,
  type Disk,
  FsError,
  type Geometry,
  JsonProblem,
  type Links,
  type NodeId,
  i64,
  largestOf,
  offsetOf,
  plural,
  storedLinks,
} from '../../../parts/index.js';
import { digits, listOfValues, marksOf } from '../language/integers.js';
import type { LinkedLayout } from '../layout.js';
import {
  type MappingFields,
  type MappingHost,
  type MappingSpec,
  type NodeBlocks,
  aroundChanges,
  measure,
  nodeField,
} from './mapping.js';

export function compileContiguous(fields: MappingFields, startName: string): MappingSpec {
  const start = fields.integer(startName, 'start', 'Its first block', true);
  const count = fields.count();
  return {
    fields: fields.taken,
    mayMove: true,
    open(host) {
      const anchor = fields.anchor(host, start);
      const counter = count && nodeField(host.records, count);
      const length: MappingHost['implied'] = counter
        ? {
            count: (node) => Math.max(0, counter.get(node)),
            setCount: (node, n) => counter.set(node, n),
          }
        : host.implied;
      return {
        map: new Contiguous(host.disk, host.geometry, host.space, { ...anchor, ...length }),
        capacity: count && largestOf(count.type),
        first: (node) => anchor.first(node),
        adopt(node, block, blocks) {
          anchor.setFirst(node, block);
          counter?.set(node, blocks);
        },
      };
    },
  };
}

export function compileFatChain(fields: MappingFields, startName: string): MappingSpec {
  if (!fields.scope.layout.fat) {
    throw fields.problem('kind', 'this needs a "fat" section, which says where it is');
  }
  const open = compileChain(fields, startName, false);
  return {
    fields: fields.taken,
    open(host) {
      if (!host.fatLinks) throw new FsError('EFORMAT', 'the FAT is missing');
      return open(host, host.fatLinks);
    },
  };
}

export function compileLinked(fields: MappingFields, layout: LinkedLayout): MappingSpec {
  const open = compileChain(fields, layout.start, true);
  const { link, endMarks } = compileLink(fields, layout);
  const partsOf = ({
    blockSize,
  }: Geometry): { at: number; payload: { at: number; size: number } } => {
    const at = layout.link.at + (layout.link.at < 0 ? blockSize : 0);
    const after = { at: at + link.size, size: blockSize - at - link.size };
    const payload = layout.payload ?? (at > after.size ? { at: 0, size: at } : after);
    const end = payload.at + payload.size;
    const isApart = end <= at || payload.at >= after.at;
    if (at >= 0 && after.size >= 0 && payload.size > 0 && end <= blockSize && isApart) {
      return { at, payload };
    }
    const reason = `the layout's link and payload do not fit side by side in ${blockSize} bytes`;
    throw new FsError('EFORMAT', reason);
  };
  const linksIn = (disk: Disk, geometry: Geometry): Links => {
    const { at } = partsOf(geometry);
    return storedLinks(disk, {
      link,
      first: geometry.firstData,
      end: geometry.end,
      endMarks,
      otherMarks: [],
      offsetOf: (block) => offsetOf(geometry, block) + at,
    });
  };
  return {
    fields: fields.taken,
    linksIn,
    open(host) {
      const { payload } = partsOf(host.geometry);
      const mapping = open(host, linksIn(host.disk, host.geometry));
      return { ...mapping, payloadOffset: payload.at, payloadSize: payload.size };
    },
  };
}

function compileLink(
  { scope, path: outer }: MappingFields,
  { link: { type, end = [0, -1] } }: LinkedLayout,
): { link: Codec<number>; endMarks: (number | 'self')[] } {
  const path = [...outer, 'link'];
  const size = Number(/^char\[(\d+)\]$/.exec(type)?.[1]);
  if (size > 20) throw new JsonProblem([...path, 'type'], 'a link has at most 20 digits');
  const whole = scope.item(size ? i64.name : type, [...path, 'type']).integer('value', path).type;
  // In digits, "0" is the number and not the character.
  const plain = (mark: number | string): number | string =>
    size && /^\d$/.test(String(mark)) ? Number(mark) : mark;
  return {
    link: size ? digits(size) : whole,
    endMarks: listOfValues(end).flatMap<number | 'self'>((mark) =>
      mark === 'self' ? mark : marksOf(plain(mark), whole, [...path, 'end']),
    ),
  };
}

function compileChain(
  fields: MappingFields,
  startName: string,
  isCounted: boolean,
): (host: MappingHost, links: Links) => NodeBlocks {
  const start = fields.integer(startName, 'start', 'Its first block', true);
  const count = fields.count();
  return (host, links) => {
    const anchor = fields.anchor(host, start);
    const counter = count && nodeField(host.records, count);
    // A block that was handed out twice holds another file's link, which this one never follows.
    const longest =
      counter && isCounted
        ? (node: NodeId) => Math.max(counter.get(node), host.implied.count(node))
        : undefined;
    const map = new Chain(host.geometry, host.space, links, { ...anchor, longest });
    const mapping: NodeBlocks = {
      map,
      first: (node) => anchor.first(node),
      adopt(node, block) {
        anchor.setFirst(node, block);
        counter?.set(node, measure(map, node).count);
      },
    };
    if (!counter) return mapping;
    const counted = aroundChanges(map, (node, change) => {
      change();
      counter.set(node, measure(map, node).count);
    });
    return {
      ...mapping,
      capacity: largestOf(count.type),
      map: {
        ...counted,
        reserve(node, from, to, visit) {
          map.reserve(node, from, to, visit);
          counter.set(node, Math.max(to, measure(map, node).count));
        },
      },
      check(node, report) {
        const blocks = measure(map, node).count;
        if (counter.get(node) === blocks) return;
        const has = `its chain has ${plural(blocks, host.geometry.unit)}`;
        report('size-mismatch', `${counter.name} is ${counter.get(node)}, but ${has}`, {
          offset: counter.offsetOf(node),
          repair: 'Store the true count',
          fix: () => counter.set(node, blocks),
        });
      },
    };
  };
}
