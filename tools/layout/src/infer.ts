import { existsSync } from 'node:fs';
import {
  type ImageOptions,
  SHOW_STRUCT,
  addPlaceOptions,
  addSourceOptions,
  commandLine,
  printError,
  printLine,
  readProject,
  requireOtherFile,
  warn,
  writeResult,
} from '@fs/cli';
import { FsError, printable, withPath } from '@fs/core/base';
import { findFormat, locateVolume } from '@fs/core/engine';
import { Transaction } from '@fs/core/parts';
import { openImageFile } from '@fs/host';
import {
  type Inference,
  describeChoices,
  describeProblem,
  inferLayout,
  layoutText,
} from '@fs/infer';
import type { Command } from 'commander';

interface Options extends Pick<ImageOptions, 'src' | 'model' | 'offset' | 'partition'> {
  readonly output?: string;
  readonly force?: boolean;
}

export function addInferCommand(program: Command): void {
  const command = program
    .command('infer')
    .description('propose a layout, with the evidence for each choice')
    .argument('<image>')
    .option(
      '-o, --output <layout>',
      'save the layout, for --layout; by default it goes to standard output',
    )
    .option('-f, --force', 'replace a layout file that exists');
  addSourceOptions(addPlaceOptions(command)).action(infer);
}

async function infer(path: string, options: Options): Promise<void> {
  const { output, force, offset, partition } = options;
  const file = output === '-' ? undefined : output;
  requireOtherFile(file, [path]);
  if (file !== undefined && !force && existsSync(file)) {
    throw new FsError('EEXIST', 'it exists, and may hold your own changes; -f replaces it', {
      path: file,
    });
  }
  const { layout, choices } = await examine(path, options);
  if (!layout) {
    for (const line of describeChoices(choices)) printLine(line);
    const reason = 'a layout needs a root directory with "." and ".."';
    throw new FsError('EFORMAT', `${reason}; ${SHOW_STRUCT} shows what is there so far`, { path });
  }
  writeResult(file, layoutText(layout));
  // With the layout on standard output, the evidence must stay out of it.
  const say = file === undefined ? (line: string) => printError(`${line}\n`) : printLine;
  for (const line of describeChoices(choices)) say(line);
  if (file === undefined) return;
  // A layout does not say where in the image its volume is, so the command has to.
  const command = commandLine('fs-fsck', { layout: file, offset, partition }, path);
  printLine();
  printLine(printable(`Saved. Once it agrees with your code, use it: ${command}`));
}

async function examine(path: string, options: Options): Promise<Inference> {
  const { src, model, offset, partition } = options;
  const project = src === undefined ? undefined : await readProject(src, model);
  for (const problem of project?.problems ?? []) warn(`fs-layout: ${describeProblem(problem)}`);
  const image = openImageFile(path, { onNotice: warn });
  try {
    const { device } = locateVolume(image, { offset, partition });
    const known = findFormat(new Transaction(device));
    if (known)
      warn(
        `fs-layout: ${path}: it looks like the built-in format ${known.name}, which needs no layout`,
      );
    return inferLayout(device, project);
  } catch (error) {
    throw withPath(error, path);
  } finally {
    image.close();
  }
}
