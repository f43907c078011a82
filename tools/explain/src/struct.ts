import { readProject } from '@fs/cli';
import type { AnyRecord } from '@fs/core/parts';
import { type DataModel, findStruct, toRecord } from '@fs/infer';

/** A structure from C sources. The C reader is slow to load, so import this file on demand. */
export async function loadRecord(
  folder: string,
  name: string,
  model: DataModel | undefined,
): Promise<AnyRecord> {
  const project = await readProject(folder, model);
  return toRecord(findStruct(project, name).type);
}
