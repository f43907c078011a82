import { type ImageOptions, type OpenedImage, openImage, warn, withProgress } from '@fs/cli';
import { Volume } from '@fs/core/engine';
import { type Device, isCutShort } from '@fs/core/parts';

/** One image, opened as far as each command needs, and the working directory in it. */
export class Session {
  /** Set while standard input holds the commands, so that none of them may read it. */
  ownsStandardInput = false;
  private current: { image: OpenedImage; volume: Volume; write: boolean } | undefined;
  private directory: readonly string[] = [];

  constructor(
    readonly path: string,
    readonly options: ImageOptions,
  ) {}

  get cwd(): string {
    return this.current?.volume.cwd() ?? `/${this.directory.join('/')}`;
  }

  async open(write: boolean): Promise<Volume> {
    if (this.current && (this.current.write || !write)) return this.current.volume;
    this.close();
    const wrap = (file: Device): Device => withProgress(file, 'writing');
    const image = await openImage(this.path, this.options, { write, wrap });
    // A write is refused, and says why itself.
    if (!write && isCutShort(image.mount.fs)) {
      warn(`fs-ops: ${this.path}: the image is cut short, so files may be missing; run fs-fsck`);
    }
    const volume = new Volume(image.mount);
    volume.paths.cwd = this.directory;
    this.current = { image, volume, write };
    return volume;
  }

  /** Lets other programs at the image. The next command opens it again. */
  close(): void {
    const { current } = this;
    this.current = undefined;
    if (!current) return;
    this.directory = current.volume.paths.cwd;
    current.image.close();
  }
}
