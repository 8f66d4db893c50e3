import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** The core's folders. Each imports only those before it. */
const CORE = ['bytes', 'data', 'decode', 'dotnet', 'size', 'formats', 'document'];
const HOSTS = ['worker', 'node', 'web', 'extension', 'webview', 'cli', 'library'];
const FORMAT_FOLDERS = readdirSync(join(import.meta.dirname, 'src/formats'), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name);

const NO_FORMAT_FOLDER = {
  regex: `/formats/(${FORMAT_FOLDERS.join('|')})(/|$)`,
  message: 'Ask the decoding what it can do, or go through formats/index.ts.',
};
const NO_NODE = { regex: '^node:|/node/', message: 'This also runs in a browser.' };

const NO_MARKUP = [
  { selector: 'Identifier[name=/^(inner|outer)HTML$/]', message: 'Text from a file is never markup.' },
  { selector: 'JSXIdentifier[name="dangerouslySetInnerHTML"]', message: 'Text from a file is never markup.' },
];
const FORMAT_NAME = '/^format(Id)?$/';
const NO_FORMAT_TEST = [
  'BinaryExpression[operator="instanceof"][right.name=/Decoding$/]',
  `BinaryExpression[operator=/^[!=]==$/][right.type="Literal"]:matches([left.name=${FORMAT_NAME}], [left.property.name=${FORMAT_NAME}], [left.expression.property.name=${FORMAT_NAME}])`,
  `SwitchStatement:matches([discriminant.name=${FORMAT_NAME}], [discriminant.property.name=${FORMAT_NAME}])`,
].map((selector) => ({ selector, message: 'Ask the decoding what it can do, not what it is.' }));

const NO_FOLDED_STATEMENT = [
  {
    selector: 'AssignmentExpression:not(ExpressionStatement > *, ForStatement > .init, ForStatement > .update)',
    message: 'Make the assignment a statement of its own.',
  },
  ...[
    'VariableDeclarator[id.type="ArrayPattern"][init.type="ArrayExpression"]',
    'AssignmentExpression[left.type="ArrayPattern"][right.type="ArrayExpression"]',
  ].map((selector) => ({ selector, message: 'Give each variable a statement of its own.' })),
];

const importRule = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });

/** The core knows no host, and each of its folders knows only those before it. */
function coreRules(folder, files = folder, ...patterns) {
  const later = [...CORE.slice(CORE.indexOf(folder) + 1), ...HOSTS].join('|');
  return {
    files: [`src/${files}/**`],
    rules: {
      ...importRule(
        {
          regex: '^(?!\\.|(fflate|saxes|web-tree-sitter)$)',
          message: 'The core imports neither VS Code, Node nor the DOM.',
        },
        // `../node` is decode/node.ts, not the folder of that name.
        { regex: `^(\\.\\./)+(?!node$)(${later})(/|$)`, message: 'Data flows one way: see docs/architecture.md.' },
        NO_FORMAT_FOLDER,
        ...patterns,
      ),
      'no-restricted-globals': ['error', 'Buffer', 'process', 'require', 'window', 'document', 'navigator', 'fetch'],
    },
  };
}

/** A format may build on another, through that one's index.ts alone. */
function formatRules(folder) {
  const others = FORMAT_FOLDERS.filter((other) => other !== folder).join('|');
  const regex = `^(\\.\\./)+(${others})/`;
  return coreRules('formats', `formats/${folder}`, { regex, message: "Import another format's index.ts." });
}

export default defineConfig(
  { ignores: ['dist', 'test/.output'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['src/**'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      // Decoders compare bytes with enums of record types all the time.
      '@typescript-eslint/no-unsafe-enum-comparison': 'off',
      // Records of callbacks are declared with method syntax, and are meant to be destructured.
      '@typescript-eslint/unbound-method': 'off',
      'no-nested-ternary': 'error',
      'no-sequences': ['error', { allowInParentheses: false }],
      'no-void': ['error', { allowAsStatement: true }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'no-restricted-syntax': ['error', ...NO_MARKUP, ...NO_FORMAT_TEST, ...NO_FOLDED_STATEMENT],
      ...importRule(NO_FORMAT_FOLDER),
    },
  },
  ...CORE.map((folder) => coreRules(folder)),
  ...FORMAT_FOLDERS.map(formatRules),
  {
    files: ['src/{worker,extension,web,library}/**'],
    rules: {
      ...importRule(NO_NODE, NO_FORMAT_FOLDER),
      'no-restricted-globals': ['error', 'Buffer', 'process', 'require', '__dirname'],
    },
  },
);
