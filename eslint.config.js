import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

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

const layerRules = LAYERS.map((layer, index) => ({
  files: [`packages/core/src/${layer}/**/*.ts`],
  ignores: ['**/*.test.ts'],
  rules: {
    'no-restricted-globals': ['error', 'Buffer', 'process'],
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          { regex: '^node:', message: 'Only node/ may touch the host.' },
          {
            regex: `^(\\.\\./)+(${LAYERS.slice(index + 1).join('|')})/`,
            message: 'A folder imports only from the folders below it.',
          },
        ],
      },
    ],
  },
}));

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
    rules: {
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  layerRules,
);
