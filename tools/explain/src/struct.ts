import { onHost } from '@fs/core/node/errors';
import type { AnyRecord } from '@fs/core/record/record';
import { readSources } from '@fs/infer/c/folder';
import { findStruct } from '@fs/infer/c/project';
import { toRecord } from '@fs/infer/c/record';
import type { DataModel } from '@fs/infer/c/types';

/** A structure from C sources. The C reader is slow to load, so import this file on demand. */
export async function loadRecord(
  folder: string,
  name: string,
  model: DataModel | undefined,
): Promise<AnyRecord> {
  const project = await onHost(folder, () => readSources(folder, model));
  return toRecord(findStruct(project, name).type);
}
