import { ZEROS, readBytes } from '@fs/core/parts';
import { describe, expect, test } from 'vitest';
import { SimulatedHost } from '../../../../test/support/power-cut.js';
import { seeded } from '../../../../test/support/random.js';
import { bytesSource } from '../../../core/src/device/device.js';
import { MemoryDevice } from '../../../core/src/device/memory.js';

const whole = (source) => Buffer.from(readBytes(source, 0, source.size));
const patch = (offset, bytes, unused = false) => ({
  offset,
  length: bytes.length,
  source: bytesSource(bytes),
  from: 0,
  unused,
});

/** An image, and a change that may grow or shrink it, zero parts and move its own bytes. */
function randomCase(seed) {
  const random = seeded(seed);
  const old = Buffer.from(random.bytes(random.between(2000, 20_000)));
  old.fill(0, 500, 1500);
  const size = random.pick([old.length, old.length, old.length + 3000, old.length - 900]);
  const plans = [];
  for (let offset = random.below(600); offset < size - 1;) {
    const length = random.between(1, Math.min(3000, size - offset));
    const source = random.pick([ZEROS, 'device', bytesSource(random.bytes(20_000))]);
    plans.push({ offset, length, source, from: random.below(1000), unused: false });
    offset += length + random.pick([0, random.below(4000)]);
  }
  const changeFor = (device) => ({
    size,
    patches: plans.map((each) => (each.source === 'device' ? { ...each, source: device } : each)),
  });
  const model = new MemoryDevice(Uint8Array.from(old));
  model.commit(changeFor(model));
  const commitOn = (host) => {
    const device = host.open();
    device.commit(changeFor(device));
  };
  return { random, old, fresh: Buffer.from(model.bytes), commitOn };
}

describe('a change through the journal', () => {
  test('is old or new after a power cut at any step of it, and of recovery', () => {
    const outcomes = { old: 0, fresh: 0, halfApplied: 0 };
    for (let seed = 0; seed < 60; seed++) {
      const { random, old, fresh, commitOn } = randomCase(seed);
      const host = new SimulatedHost(bytesSource(old));
      commitOn(host);
      expect(whole(host.moments.at(-1).cutPower(random).view()).equals(fresh)).toBe(true);

      for (const moment of host.moments) {
        for (const crashed of [moment.kill(), moment.cutPower(random), moment.cutPower(random)]) {
          const seen = whole(crashed.view());
          expect(crashed.moments).toEqual([]);
          expect(seen.equals(old) || seen.equals(fresh), `seed ${seed}`).toBe(true);
          outcomes[seen.equals(old) ? 'old' : 'fresh']++;
          if (!whole(crashed.image).equals(seen)) outcomes.halfApplied++;

          crashed.open();
          for (const again of [crashed, ...crashed.moments.map((each) => each.cutPower(random))]) {
            again.open();
            expect(whole(again.image).equals(seen), `seed ${seed}`).toBe(true);
            expect(again.journal).toBeUndefined();
          }
        }
      }
    }
    expect(Math.min(...Object.values(outcomes))).toBeGreaterThan(100);
  });

  test('is withdrawn when any one step fails', () => {
    for (let seed = 0; seed < 20; seed++) {
      const { old, commitOn } = randomCase(seed);
      const trial = new SimulatedHost(bytesSource(old));
      commitOn(trial);
      for (const failing of trial.moments.keys()) {
        const host = new SimulatedHost(bytesSource(old));
        host.failsAt = (step) => step === failing;
        expect(() => commitOn(host)).toThrow('the disk is full');
        expect(whole(host.image).equals(old)).toBe(true);
        expect(host.journal).toBeUndefined();
      }
    }
  });

  test('is withdrawn before the next read, if withdrawing it failed too', () => {
    const old = Buffer.alloc(9000, 1);
    const host = new SimulatedHost(bytesSource(old));
    const device = host.open();
    host.failsAt = () => host.image.steps.length > 0;
    const patches = [patch(0, Buffer.alloc(10, 2)), patch(5000, Buffer.alloc(10, 2))];
    expect(() => device.commit({ size: old.length, patches })).toThrow('the disk is full');
    host.failsAt = () => false;
    expect(whole(device).equals(old)).toBe(true);
  });

  test('writes unused bytes once, and zeros over zeros never', () => {
    const size = 64 << 20;
    const host = new SimulatedHost({ size, read: ZEROS.read });
    const zeros = (offset, unused) => ({
      offset,
      length: 20 << 20,
      source: ZEROS,
      from: 0,
      unused,
    });
    const content = seeded(1).bytes(3 << 20);
    const patches = [patch(0, content, true), zeros(4 << 20, true), zeros(30 << 20, false)];
    host.open().commit({ size, patches });
    expect(Buffer.compare(readBytes(host.image, 0, content.length), content)).toBe(0);
    expect(host.bytesWritten - content.length).toBeLessThan(100);
  });
});

describe('a journal that is refused', () => {
  const FAR = 9 << 20;

  function interrupted() {
    const host = new SimulatedHost(bytesSource(Buffer.alloc(10 << 20, 1)));
    host.open().commit({ size: 10 << 20, patches: [patch(FAR + 100, Buffer.alloc(50, 2))] });
    return host.moments.at(-2).kill();
  }

  const changed = /another program has changed the image/;
  test.each([
    ['a logged byte', ({ image }) => image.write(FAR + 110, Uint8Array.of(7)), changed],
    ['a byte beside one', ({ image }) => image.write(FAR + 900, Uint8Array.of(7)), changed],
    ["the image's head", ({ image }) => image.write(1024, Uint8Array.of(7)), changed],
    ["the image's size", ({ image }) => image.resize(11 << 20), changed],
    ['its body', ({ journal }) => journal.write(70, Uint8Array.of(7)), /is damaged/],
    ['its length', ({ journal }) => journal.resize(journal.size - 1), /is damaged/],
    ['its version', ({ journal }) => journal.write(8, Uint8Array.of(2)), /newer fs-toolkit/],
    ['its magic', ({ journal }) => journal.write(0, Buffer.from('notes')), /not written by/],
  ])('after a change to %s stays, and so does the image', (_what, meddle, message) => {
    const host = interrupted();
    meddle(host);
    const steps = host.moments.length;
    const refusal = expect.objectContaining({
      code: 'EJOURNAL',
      message: expect.stringMatching(message),
    });
    expect(() => host.view()).toThrow(refusal);
    expect(() => host.open()).toThrow(refusal);
    expect(host.moments).toHaveLength(steps);
  });
});
