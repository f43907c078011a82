import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import { builtinModules } from 'node:module';
import ts from 'typescript-eslint';
import { entryPoints } from './scripts/workspace.js';

/** The folders of @fs/core, lowest first. Each may import only from those before it. */
const LAYERS = [
  'base',
  'device',
  'record',
  'findings',
  'parts',
  'formats',
  'partitions',
  'fsck',
  'volume',
  'verify',
  'explain',
];

/** The packages that each one may use. The programs in tools/ may use all. */
const USES = {
  core: [],
  report: ['core'],
  infer: ['core'],
  host: ['core'],
  cli: ['core', 'host', 'infer', 'report'],
};

/** These run in a browser too. */
const PORTABLE = ['core', 'report', 'infer'];

const NO_HOST = {
  regex: `^(node:|(${builtinModules.join('|')})$)`,
  message: 'Only @fs/host, @fs/cli and the programs may use Node.',
};

function onlyEntryPointsOf(packages) {
  const allowed = Object.keys(entryPoints).filter((entry) =>
    packages.includes(entry.split('/')[1]),
  );
  const message = `Other packages are imported by these names only: ${allowed.join(', ') || 'none'}.`;
  return [
    {
      regex: `^@fs/(?!(${allowed.map((entry) => entry.slice('@fs/'.length)).join('|')})$)`,
      message,
    },
    { regex: String.raw`^(\.\./)+(.+/)?src/`, message },
  ];
}

function restrict(folder, patterns) {
  return {
    files: [`${folder}/**/*.ts`],
    ignores: ['**/*.test.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

const rulesOf = (name) => [
  ...onlyEntryPointsOf(USES[name]),
  ...(PORTABLE.includes(name) ? [NO_HOST] : []),
];

const layerRules = LAYERS.map((layer, index) =>
  restrict(`packages/core/src/${layer}`, [
    ...rulesOf('core'),
    {
      regex: String.raw`^(\.\./)+((${LAYERS.slice(index + 1).join('|')})/|engine\.js)`,
      message: 'A folder imports only from the folders below it.',
    },
    layer === 'formats'
      ? {
          regex: String.raw`^(\.\./)+(${LAYERS.slice(0, index).join('|')})/(?<!parts/(?=index\.js))`,
          message: 'A format imports from parts/index.js.',
        }
      : { regex: String.raw`^(\.\./)+formats/.+/`, message: 'An engine names no format.' },
  ]),
);

export default defineConfig(
  { ignores: ['**/dist', 'coverage', '**/*.generated.js'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['{packages,tools}/*/src/**/*.ts'],
    ignores: ['**/*.test.ts'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.js'] } })],
    },
    rules: {
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      // A registration loads its driver with import(), and the driver may use what registers it.
      'import-x/no-cycle': [
        'error',
        { allowUnsafeDynamicCyclicDependency: true, ignoreExternal: true },
      ],
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: PORTABLE.map((name) => `packages/${name}/src/**/*.ts`),
    ignores: ['**/*.test.ts'],
    rules: { 'no-restricted-globals': ['error', 'Buffer', 'process', 'require', 'global'] },
  },
  restrict('tools', onlyEntryPointsOf(Object.keys(USES))),
  Object.keys(USES).map((name) => restrict(`packages/${name}`, rulesOf(name))),
  layerRules,
);
