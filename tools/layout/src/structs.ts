import { addModelOption, print, printLine, readProject, warn } from '@fs/cli';
import { FsError, plural, printable } from '@fs/core/base';
import {
  type CMember,
  type DataModel,
  type Definition,
  describeProblem,
  findStruct,
  isStruct,
} from '@fs/infer';
import { plainTable } from '@fs/report';
import type { Command } from 'commander';

export function addStructsCommand(program: Command): void {
  const command = program
    .command('structs')
    .description('list the C structures in a folder, with offsets and padding')
    .argument('<folder>')
    .argument('[name...]', 'only these structures');
  addModelOption(command).action(listStructs);
}

async function listStructs(
  folder: string,
  names: string[],
  { model }: { model?: DataModel },
): Promise<void> {
  const project = await readProject(folder, model);
  const structs =
    names.length > 0 ? names.map((name) => findStruct(project, name)) : project.structs;
  structs.forEach((struct, index) => {
    if (index > 0) printLine();
    printStruct(struct);
  });
  if (names.length > 0) return;
  for (const problem of project.problems) warn(`fs-layout: ${describeProblem(problem)}`);
  if (project.problems.length > 0) process.exitCode = 1;
  else if (structs.length === 0)
    throw new FsError('ENOENT', 'its C files define no structure', { path: folder });
}

function printStruct({ names: [name, ...aliases], file, line, type }: Definition): void {
  const rows: [offset: number, size: number, member: string, type: string][] = [];
  let end = 0;
  let padding = 0;
  const padTo = (offset: number): void => {
    if (offset > end) rows.push([end, offset - end, '(padding)', '']);
    padding += Math.max(0, offset - end);
  };
  for (const member of membersOf(type.members)) {
    const { offset, bits } = member;
    const size = bits ? Math.ceil((bits.shift + bits.width) / 8) : member.type.size;
    padTo(offset);
    rows.push([
      offset,
      size,
      member.name,
      member.type.name + (bits ? ` : ${bits.width}, from bit ${bits.shift}` : ''),
    ]);
    end = Math.max(end, offset + size);
  }
  padTo(type.size);
  const also = aliases.length > 0 ? ` (also ${aliases.join(', ')})` : '';
  const padded = padding > 0 ? `, ${padding} of them padding` : '';
  printLine(printable(`${name}${also}, ${file}:${line}: ${plural(type.size, 'byte')}${padded}`));
  print(plainTable(rows, ['offset', 'size', 'member', 'type']));
}

/** The members of an anonymous struct or union count as those of the one around it. */
function membersOf(members: readonly CMember[], base = 0): CMember[] {
  return members.flatMap((member) => {
    const offset = base + member.offset;
    return member.name === '' && isStruct(member.type)
      ? membersOf(member.type.members, offset)
      : { ...member, offset };
  });
}
