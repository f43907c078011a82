// A host that remembers every write, so that a test can see what a power cut after each would leave.
import { ZEROS } from '@fs/core/parts';
import { viewThrough } from '../../packages/host/src/image/journal.js';
import { writable } from '../../packages/host/src/image/open.js';

const SECTOR = 512;

/** A file as an unchanging `base` and the steps since. Those before `flushed` are durable. */
class SimulatedFile {
  constructor(host, base, steps = []) {
    Object.assign(this, { host, base, steps, flushed: steps.length });
    this.size = steps.reduce(
      (size, step) => step.size ?? Math.max(size, step.offset + step.bytes.length),
      base.size,
    );
  }

  read(offset, into) {
    this.base.read(offset, into);
    for (const { size, offset: at, bytes } of this.steps) {
      if (size !== undefined) into.fill(0, Math.max(0, size - offset));
      else if (at < offset + into.length && offset < at + bytes.length) {
        const part = bytes.subarray(Math.max(0, offset - at), offset + into.length - at);
        into.set(part, Math.max(0, at - offset));
      }
    }
  }

  write(offset, bytes) {
    const add = (part) => {
      this.steps.push({ offset, bytes: Uint8Array.from(part) });
      this.size = Math.max(this.size, offset + part.length);
      this.host.bytesWritten += part.length;
    };
    this.host.perform(
      () => add(bytes),
      () => add(bytes.subarray(0, bytes.length >> 1)),
    );
  }

  resize(size) {
    this.host.perform(() => {
      this.steps.push({ size });
      this.size = size;
    });
  }

  flush() {
    this.host.perform(() => (this.flushed = this.steps.length));
  }

  close() {}

  /** The file as it is now, as a function from what survives of a step to a list of steps. */
  freeze() {
    const [durable, pending] = [this.steps.slice(0, this.flushed), this.steps.slice(this.flushed)];
    return (host, survive) =>
      new SimulatedFile(host, this.base, [...durable, ...pending.flatMap(survive)]);
  }
}

/** A step lost, whole, cut off at any byte, or with any of its sectors. */
function tear(step, random) {
  const fate = random.below(step.bytes ? 4 : 2);
  if (fate < 2) return fate ? [step] : [];
  const { offset, bytes } = step;
  if (fate === 2) return [{ offset, bytes: bytes.subarray(0, random.below(bytes.length)) }];
  const unit = Math.max(SECTOR, SECTOR * (bytes.length >> 12));
  return Array.from({ length: Math.ceil(bytes.length / unit) }, (_, index) => ({
    offset: offset + index * unit,
    bytes: bytes.subarray(index * unit, (index + 1) * unit),
  })).filter(() => random.chance(0.5));
}

/** An image and the place for its journal. */
export class SimulatedHost {
  /** One for each write, flush, creation and removal so far: the state right after it. */
  moments = [];
  bytesWritten = 0;
  /** Which of those steps fail, as on a full disk. */
  failsAt = () => false;
  #steps = 0;

  constructor(image) {
    this.image = new SimulatedFile(this, image);
    this.slot = {
      path: 'journal',
      open: () => this.journal,
      create: () => {
        this.perform(() => (this.journal = new SimulatedFile(this, ZEROS)));
        return this.journal;
      },
      remove: () => this.perform(() => (this.journal = undefined)),
    };
  }

  /** The image as a reader sees it. */
  view() {
    return this.journal ? viewThrough(this.image, this.journal, this.slot) : this.image;
  }

  /** The image as a writer opens it, which recovers it. */
  open() {
    return writable(this.image, this.slot, () => undefined);
  }

  perform(step, inPart = () => undefined) {
    if (this.failsAt(this.#steps++)) {
      inPart();
      throw new Error('the disk is full');
    }
    step();
    const [image, journal] = [this.image.freeze(), this.journal?.freeze()];
    const restart = (survive) => {
      const host = new SimulatedHost(ZEROS);
      return Object.assign(host, {
        image: image(host, survive),
        journal: journal?.(host, survive),
      });
    };
    this.moments.push({
      /** The host after a kill, which loses nothing that was written. */
      kill: () => restart((kept) => [kept]),
      /** The host after a power cut, which loses or tears what was not flushed. */
      cutPower: (random) => restart((pending) => tear(pending, random)),
    });
  }
}
