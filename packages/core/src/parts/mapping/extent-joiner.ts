import type { ExtentVisitor } from './block-map.js';

/** Joins data blocks that follow one another, both on disk and in the file, into runs. */
export class ExtentJoiner {
  private start = 0;
  private count = 0;
  private logical = 0;

  constructor(private readonly visit: ExtentVisitor) {}

  add(start: number, count: number, logical: number): void {
    if (start !== this.start + this.count || logical !== this.logical + this.count) this.flush();
    if (this.count === 0) {
      this.start = start;
      this.logical = logical;
    }
    this.count += count;
  }

  flush(): void {
    if (this.count > 0) this.visit(this.start, this.count, this.logical, 'data');
    this.count = 0;
  }
}
