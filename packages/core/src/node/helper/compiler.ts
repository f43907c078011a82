/**
 * V8 11, in Node 20, has no tier between its quick compiler and its thorough one, and inlines so
 * much that compiling takes a third of a short build. With few cores, that time is the helper's.
 * Bytecode saved for other flags is refused, so whatever loads after this loads slowly.
 */
export function spareTheCores(cores: number): void {
  if (cores > 2 || !process.versions.v8.startsWith('11.')) return;
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  setFlagsFromString('--no-turbo-inlining');
  setFlagsFromString('--semi-space-growth-factor=1');
}
