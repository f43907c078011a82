import { mkdirSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { run, scratch } from './run.js';
import { sha256 } from './tree.js';

/** A scratch folder with some files, in which programs are run. */
export function workspace(files = {}) {
  const cwd = scratch();
  const write = (name, content) => {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  /** `line` is a program and its arguments, as an array or split at spaces. */
  const attempt = (line, options = {}) => {
    const [program, ...args] = Array.isArray(line) ? line : line.split(' ');
    return run(program, args, { cwd, ...options });
  };
  const snapshot = () =>
    readdirSync(cwd, { recursive: true })
      .sort()
      .map((name) => [
        name,
        statSync(join(cwd, name)).isFile() && sha256(readFileSync(join(cwd, name))),
      ]);
  return {
    cwd,
    write,
    attempt,
    read: (name) => readFileSync(join(cwd, name)),
    /** Returns the output of a command that must succeed in silence. */
    ok(line, options = {}) {
      const { status, stdout, stderr } = attempt(line, options);
      expect({ line, status, stderr }).toEqual({ line, status: 0, stderr: '' });
      return stdout;
    },
    /** The command must say one line, and leave every file as it was. */
    refuses(line, pattern, status = 1) {
      const before = snapshot();
      const result = attempt(line);
      expect(result.stderr, line).toMatch(/^[^\n]+\n$/);
      expect(result.stderr, line).toMatch(pattern);
      expect({ line, status: result.status, stdout: result.stdout }).toEqual({
        line,
        status,
        stdout: '',
      });
      expect(snapshot()).toEqual(before);
    },
  };
}
