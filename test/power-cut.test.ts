import { Volume, mountDevice } from '@fs/core/engine';
import { describe, expect, test } from 'vitest';
import { bytesSource } from '../packages/core/src/device/device.js';
import { formatVolume } from '../packages/core/src/volume/open.js';
import { GEOMETRIES } from './support/formats.js';
import { SimulatedHost } from './support/power-cut.js';
import { seeded } from './support/random.js';
import { complaintsOf, treeOf } from './support/tree.js';

const noise = (length, seed = length) => seeded(seed).bytes(length);

/** Enough content to go around the journal. */
const BULK = 270_000;

/** Each is one change, made on what those before it left. */
const OPERATIONS = [
  { name: 'write', run: (volume) => volume.writeFile('/a', noise(3000)) },
  { name: 'mkdir', needs: 'dir', run: (volume) => volume.mkdir('/d/e', { recursive: true }) },
  { name: 'copy', run: (volume) => volume.cp('/a', '/b') },
  { name: 'append', run: (volume) => volume.appendFile('/a', noise(1500)) },
  {
    name: 'replace',
    run: (volume) => volume.put('/b', { type: 'file', content: bytesSource(noise(2000)) }, true),
  },
  { name: 'truncate', run: (volume) => volume.truncate('/a', 700) },
  { name: 'symlink', needs: 'symlink', run: (volume) => volume.symlink('a', '/s') },
  { name: 'move', needs: 'dir', run: (volume) => volume.rename('/a', '/d/e/a') },
  { name: 'remove a tree', needs: 'dir', run: (volume) => volume.rm('/d', { recursive: true }) },
  { name: 'write in bulk', room: 2 * BULK, run: (volume) => volume.writeFile('/c', noise(BULK)) },
  { name: 'remove', run: (volume) => volume.rm('/b') },
];

const ALL = [...GEOMETRIES, { name: 'fat32', type: 'fat32', size: 34 << 20 }];

describe.each(ALL)('a power cut in $name', (geometry) => {
  const open = (device) =>
    new Volume(mountDevice(device, { format: geometry.format, type: geometry.type }));
  const stateOf = (device) => {
    const volume = open(device);
    return JSON.stringify([treeOf(volume), complaintsOf(volume.check())]);
  };

  /** Cuts the power after every step of `change`, and after every step of a recovery. */
  function expectAtomic(host, name, change, random) {
    const old = stateOf(host.image);
    host.moments = [];
    change(open(host.open()));
    const fresh = stateOf(host.image);
    expect(fresh, name).not.toBe(old);
    expect(JSON.parse(fresh)[1], name).toEqual([]);

    const crashes = host.moments.map((moment) => moment.cutPower(random));
    // Just before its journal goes, a change has the most to be withdrawn.
    const recovering = host.moments.at(-2).kill();
    expect(stateOf(recovering.view()), name).toBe(old);
    recovering.open();
    crashes.push(...recovering.moments.map((moment) => moment.cutPower(random)));
    const outcomes = crashes.map((crashed) => stateOf(crashed.open()));
    expect(new Set(outcomes), name).toEqual(new Set([old, fresh]));
  }

  test('leaves the old tree or the new one, and clean', () => {
    const random = seeded(1);
    const volume = formatVolume(geometry);
    const { types, maxFileSize } = volume.mount.fs.traits;
    const max = Math.min(maxFileSize, volume.info().freeBytes);
    const host = new SimulatedHost(bytesSource(volume.bytes));
    for (const { name, needs = 'file', room = 0, run } of OPERATIONS) {
      if (types.includes(needs) && room <= max) expectAtomic(host, name, run, random);
    }

    const { mount } = open(host.open());
    mount.change(() => mount.fs.space.take(2));
    if (complaintsOf(mount.check()).length > 0) {
      expectAtomic(host, 'repair', (damaged) => damaged.repair(), random);
    }
  });
});
