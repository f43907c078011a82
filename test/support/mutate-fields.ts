import { reverseMapOf } from '@fs/core/engine';
import { offsetOf } from '@fs/core/parts';

/** The structures of a sound volume, in families that are each as likely to be hit. */
export function targetsOf(fs) {
  const { claims, nodes } = reverseMapOf(fs);
  const fixed = fs.areas().filter(({ shape, isCopy }) => shape && !shape.ofNodes && !isCopy);
  const own = nodes.flatMap(({ node }) => fs.nodes.areasOf(node));
  const shallow = nodes.filter(({ depth }) => depth < 2);
  const slots = (found) =>
    found
      .filter(({ type }) => type === 'dir')
      .flatMap(({ node }) => [...fs.directories.areasOf(node)]);
  const indexes = claims.list
    .filter(({ role }) => role === 'index' || role === 'shared-record')
    .map(({ start }) => ({
      label: `block ${start}`,
      offset: offsetOf(fs.geometry, start),
      length: 96,
    }));
  const main = shallow.flatMap(({ node }) => fs.nodes.areasOf(node));
  const headers = slots(nodes).filter(({ kind }) => kind === 'node-header');
  return [fixed, own, main, main, slots(nodes), slots(nodes.slice(0, 1)), headers, indexes].filter(
    (family) => family.length > 0,
  );
}

function pickField(random, { offset, length, shape }) {
  if (!shape?.record) {
    const reach = random.chance(0.7) ? Math.min(length, 96) : length;
    return { name: 'word', offset: offset + 4 * random.below(reach / 4), size: 4 };
  }
  const base = offset + random.below(shape.count ?? 1) * shape.record.size;
  const { list } = shape.record;
  const pointers = list.find(({ type }) => type.element);
  const { name, offset: at, type } = pointers && random.chance(0.15) ? pointers : random.pick(list);
  const size = type.element?.size ?? (type.family === 'integer' ? Math.min(4, type.size) : 1);
  const index = random.chance(0.3) ? 0 : random.below(type.size / size);
  return {
    name: type.size > size ? `${name}[${index}]` : name,
    offset: base + at + index * size,
    size,
  };
}

/** Damages one field, or now and then a whole structure, and says what it did. */
export function mutateField(bytes, targets, random) {
  const area = random.pick(random.pick(targets));
  if (random.chance(0.06)) {
    const length = Math.min(area.length, 1024);
    const isWiped = random.chance(0.5);
    bytes.set(isWiped ? new Uint8Array(length) : random.bytes(length), area.offset);
    return `${area.label}: ${isWiped ? 'wiped' : 'noise'}`;
  }
  const { name, offset, size } = pickField(random, area);
  const image = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const old = image.readUIntLE(offset, size);
  const range = 256 ** size;
  const flipped = (old ^ (1 << random.below(8 * size))) >>> 0;
  const choices = [0, range - 1, old + 1, old - 1, flipped, flipped, random.below(range)];
  const value = (random.pick([...choices, random.below(40), random.below(600)]) + range) % range;
  image.writeUIntLE(value, offset, size);
  return `${area.label}: ${name} ${old} -> ${value}`;
}
