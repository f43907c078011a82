// Writes the library's declarations to dist/types. It is tsc with two additions: the workspace's
// package names mean nothing once published, and merged declarations count only if they are loaded.
import { writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import ts from 'typescript';
import { LIBRARY, entryPoints, readJson, root } from './workspace.js';

const rootDir = join(root, 'packages');
const outDir = join(root, 'dist/types');

/** How a module in `folder` imports the source file `file`. */
function specifierOf(folder, file) {
  const path = relative(folder, file).replaceAll(sep, '/');
  return `./${path.slice(0, -'.ts'.length)}.js`;
}

/** Turns `@fs/core` and its like into relative paths. */
const withRelativeImports = (context) => (file) => {
  const visit = (node) =>
    ts.isStringLiteral(node) && Object.hasOwn(entryPoints, node.text)
      ? ts.factory.createStringLiteral(specifierOf(dirname(file.fileName), entryPoints[node.text]))
      : ts.visitEachChild(node, visit, context);
  return visit(file);
};

/** Whether a file adds to another's types, as each format adds its codes to `FindingCode`. */
function mergesDeclarations({ isDeclarationFile, statements }) {
  return !isDeclarationFile && statements.some(ts.isModuleDeclaration);
}

export function writeTypes() {
  const { options } = ts.convertCompilerOptionsFromJson(readJson('tsconfig.json').compilerOptions);
  const program = ts.createProgram([LIBRARY], {
    ...options,
    // Found through node_modules, the packages would count as other people's and not be emitted.
    paths: Object.fromEntries(Object.entries(entryPoints).map(([name, file]) => [name, [file]])),
    noEmit: false,
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    stripInternal: true,
    rootDir,
    outDir,
  });
  const transformers = { afterDeclarations: [withRelativeImports] };
  const { diagnostics } = program.emit(undefined, undefined, undefined, true, transformers);
  if (diagnostics.length > 0) {
    throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  }
  const merged = program.getSourceFiles().filter(mergesDeclarations);
  const lines = [
    ...merged.map(({ fileName }) => `import '${specifierOf(rootDir, fileName)}';\n`),
    `export * from '${specifierOf(rootDir, LIBRARY)}';\n`,
  ];
  writeFileSync(join(outDir, 'index.d.ts'), lines.join(''));
}
