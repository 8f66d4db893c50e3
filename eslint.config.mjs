import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** The core knows no host, and each of its layers knows only those before it. */
function coreLayer(name, laterLayers) {
  const folders = [...laterLayers, 'worker', 'node', 'web', 'extension', 'webview', 'cli', 'library'].join('|');
  return {
    files: [`src/${name}/**`],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '^(?!\\.|(fflate|saxes|web-tree-sitter)$)',
              message: 'The core imports neither VS Code, Node nor the DOM.',
            },
            { regex: `^(\\.\\./)+(${folders})/`, message: 'Data flows one way: see docs/architecture.md.' },
          ],
        },
      ],
      'no-restricted-globals': ['error', 'Buffer', 'process', 'require', 'window', 'document', 'navigator', 'fetch'],
    },
  };
}

export default defineConfig(
  { ignores: ['dist', 'test/.output'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['src/**'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'no-restricted-syntax': [
        'error',
        { selector: 'Identifier[name=/^(inner|outer)HTML$/]', message: 'Text from a file is never markup.' },
        { selector: 'JSXIdentifier[name="dangerouslySetInnerHTML"]', message: 'Text from a file is never markup.' },
      ],
    },
  },
  coreLayer('bytes', ['data', 'decode', 'dotnet', 'size', 'formats', 'document']),
  coreLayer('data', []),
  coreLayer('decode', []),
  coreLayer('dotnet', []),
  coreLayer('size', []),
  coreLayer('formats', []),
  coreLayer('document', []),
  {
    files: ['src/{worker,extension,web,library}/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: '^node:|/node/', message: 'This also runs in a browser.' }] },
      ],
      'no-restricted-globals': ['error', 'Buffer', 'process', 'require', '__dirname'],
    },
  },
);
