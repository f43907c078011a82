import { type ImageOptions, mountImage, warn } from '@fs/cli';
import { FsError, withPath } from '@fs/core/base';
import { formatNamed, readPartitionTable } from '@fs/core/engine';
import type { ProbedImage } from '@fs/core/explain';
import { type ImageFile, openImageFile } from '@fs/host';

/** Opens an image for `use`. That it holds no volume is no error: there is still much to show. */
export async function withImage<T>(
  path: string,
  options: ImageOptions,
  use: (probed: ProbedImage) => T | Promise<T>,
): Promise<T> {
  const image = openImageFile(path, { onNotice: warn });
  try {
    return await use(await probe(path, image, options));
  } catch (error) {
    throw withPath(error, path);
  } finally {
    image.close();
  }
}

async function probe(path: string, image: ImageFile, options: ImageOptions): Promise<ProbedImage> {
  try {
    return { image, mount: await mountImage(path, image, options) };
  } catch (error) {
    if (!(error instanceof FsError) || error.code !== 'EFORMAT') throw error;
    const { type, partition } = options;
    const chosen = readPartitionTable(image)?.partitions.find(({ number }) => number === partition);
    const offset = options.offset ?? chosen?.offset ?? 0;
    const format = type === undefined ? undefined : formatNamed(type);
    return { image, failure: { reason: error.reason, offset, format } };
  }
}
